// The rows of docs/promises.md that no test of their own subject holds, with the figures given there.
import { once } from "node:events";
import { connect } from "node:net";
import pino from "pino";
import ssh2 from "ssh2";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { hashPassword } from "#server/accounts/passwords";
import { SignInGate } from "#server/accounts/sign-in-gate";
import { Doorway } from "#server/hosted/doorway";
import { ThreadPool } from "#server/threads/thread-pool";
import { Turns } from "#server/threads/turns";
import { MAX_LONG_REQUESTS, MAX_WAITING_REQUESTS } from "#server/http/limits";
import { attachRaw, sectorOf, segmentNamed } from "../support/raw-slave.ts";
import { startTestMaster } from "../support/running-master.ts";
import { accountOf, startSystem } from "../support/test-system.ts";

afterEach(() => vi.useRealTimers());

test("a damaged sector gives error 2 and is named in the log, and writing it mends it", async () => {
  const lines = [];
  const system = startSystem({ log: pino({}, { write: (line) => lines.push(line) }) });
  const segment = segmentNamed(system, "SHARED");
  const slave = await attachRaw(system);
  await slave.assign(segment);
  await slave.write(1, 100, sectorOf(1));
  const sector = segment.offset + 100;
  system.store.database.exec(
    `UPDATE sectors SET data = x'02' WHERE place = ${segment.drive * 65536 + sector}`,
  );
  expect((await slave.read(1, 100)).diskError).toBe(2);
  expect(lines.at(-1)).toContain(`Sector ${sector} of drive ${segment.drive} is damaged.`);
  await slave.write(1, 100, sectorOf(3));
  expect((await slave.read(1, 100)).data).toEqual(sectorOf(3));
});

test("Node's server is given the limits on connections and on the time to send a request", async () => {
  const { maxConnections, headersTimeout, requestTimeout } = (await startTestMaster()).app.server;
  expect([maxConnections, headersTimeout, requestTimeout]).toEqual([4096, 60_000, 30 * 60_000]);
});

test("a terminal's port takes 256 connections, and closes one that is not signed in within 60 s", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  const greeted = [];
  const doorway = new Doorway((socket, signedIn) => greeted.push({ socket, signedIn }));
  await once(doorway.server.listen(0, "127.0.0.1"), "listening");
  for (let count = 0; count < 2; count++) {
    const socket = connect(doorway.server.address().port, "127.0.0.1");
    onTestFinished(() => void socket.destroy());
    await once(doorway.server, "connection");
  }
  greeted[0].signedIn();
  const closedAfter = (milliseconds) => {
    vi.advanceTimersByTime(milliseconds);
    return greeted.map(({ socket }) => socket.destroyed);
  };
  expect([closedAfter(59_999), closedAfter(1)]).toEqual([
    [false, false],
    [false, true],
  ]);
  expect(doorway.server.maxConnections).toBe(256);
  greeted[0].socket.destroy();
  await doorway.close();
});

test("SSH hangs up after 20 tries", async () => {
  const master = await startTestMaster({ settings: { sshPort: 0 } });
  const { port } = new URL(master.terminals.urls.ssh);
  const { private: key } = ssh2.utils.generateKeyPairSync("ecdsa", { bits: 256 });
  let tries = 0;
  const client = new ssh2.Client().on("error", () => {});
  const authHandler = () => ++tries <= 30 && { type: "publickey", username: "operator", key };
  client.connect({ host: "127.0.0.1", port: Number(port), username: "operator", authHandler });
  await new Promise((resolve) => client.on("close", resolve));
  expect(tries).toBe(21);
});

test("an account has 16 SSH keys at most", () => {
  const system = startSystem();
  const add = (number) =>
    system.accounts.addSshKey(system.operator, {
      fingerprint: `F${number}`,
      type: "ssh-rsa",
      comment: "",
    });
  Array.from({ length: 16 }, (_, number) => add(number));
  expect(() => add(16)).toThrow("at most 16 keys");
});

test("a password is 8 to 256 characters", async () => {
  for (const length of [7, 257]) {
    await expect(hashPassword("x".repeat(length))).rejects.toThrow("8 to 256");
  }
  await expect(hashPassword("x".repeat(256))).resolves.toMatch(/^scrypt/);
});

/** Ada's password is stored at a cost so low that hundreds of tries take no time. */
function gateForAda() {
  const system = startSystem();
  const ada = accountOf(system, "ada");
  const bytes = Buffer.alloc(32).toString("base64");
  system.accounts.setPasswordHash(ada, `scrypt$2$1$1$${bytes}$${bytes}`);
  return {
    gate: new SignInGate(system.accounts),
    link: system.accounts.issueToken(ada, "invitation"),
  };
}

test("after 100 failures for a name it waits, from any address, but its link still works", async () => {
  const { gate, link } = gateForAda();
  for (let count = 0; count < 100; count++) {
    expect(await gate.byPassword("ada", "wrong", `address ${count}`)).toBeUndefined();
  }
  await expect(gate.byPassword("ada", "wrong", "another")).rejects.toThrow(
    "Try again in 10 minutes",
  );
  expect((await gate.byToken(link, "another")).name).toBe("ada");
});

test("64 passwords wait to be checked, and the next is turned away", async () => {
  const { gate } = gateForAda();
  const tries = Array.from({ length: 65 }, (_, count) =>
    gate.byPassword("ada", "wrong", `address ${count}`),
  );
  const refusals = (await Promise.allSettled(tries)).filter(({ reason }) => reason);
  expect(refusals.map(({ reason }) => reason.message)).toEqual([
    expect.stringContaining("Too many people"),
  ]);
});

test("2 long requests go at a time and 64 wait, in order, and the next is turned away", async () => {
  const turns = new Turns(MAX_LONG_REQUESTS, MAX_WAITING_REQUESTS);
  const started = [];
  const running = Array.from({ length: 66 }, (_, number) =>
    turns.run(async () => started.push(number)),
  );
  await expect(turns.take()).rejects.toThrow("64 long requests are waiting");
  await Promise.all(running);
  expect(started).toEqual(running.map((_, number) => number));
});

test("work that passes its thread's heap or time is refused by that limit, and the next is done", async () => {
  const pool = new ThreadPool("test/support/thread-work");
  await expect(pool.call("fillHeap", [])).rejects.toThrow("the limit, 256 MB");
  expect(await pool.call("double", [21])).toBe(42);
  const hasty = new ThreadPool("test/support/thread-work", 0.001);
  await expect(hasty.call("neverEnd", [])).rejects.toThrow("the limit, 0.001 minutes");
});
