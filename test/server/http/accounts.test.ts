import { readFileSync } from "node:fs";
import { join } from "node:path";
import pino from "pino";
import ssh2 from "ssh2";
import { describe, expect, test } from "vitest";
import { readMasterAddress } from "#server/settings/data-folder";
import { bearer, call, cookieIn, knock } from "../../support/http.ts";
import { segmentNamed } from "../../support/raw-slave.ts";
import { startTestMaster } from "../../support/running-master.ts";

const PASSWORD = "café au lait";

const signIn = (master, name, password, headers = {}) =>
  call(master, "sign-in", { method: "POST", json: { name, password }, headers });
const setPassword = (master, headers, name, json) =>
  call(master, `api/users/${name}/password`, { method: "PUT", headers, json });
const change = (master, name, json, token = master.token) =>
  call(master, `api/users/${name}`, { method: "PATCH", headers: bearer(token), json });
const switchGuests = (master, allowed) =>
  call(master, "api/guests", { method: "PUT", headers: bearer(master.token), json: { allowed } });
const statusOfMe = async (master, headers = {}) =>
  (await call(master, "api/me", { headers })).status;

async function withAlice(options = {}) {
  const master = await startTestMaster(options);
  const alice = bearer(master.invite("alice").token);
  expect((await setPassword(master, alice, "alice", { password: PASSWORD })).status).toBe(200);
  return { master, alice };
}

describe("passwords", () => {
  test("one signs in, however its accents were typed, and is in neither the file nor the log", async () => {
    let logged = "";
    const log = pino({ level: "debug" }, { write: (line) => (logged += line) });
    const { master } = await withAlice({ log });
    const response = await signIn(master, " Alice", PASSWORD.normalize("NFD"));
    expect(await response.json()).toEqual({ name: "alice", page: "../../?as=alice" });
    expect(await statusOfMe(master, { cookie: cookieIn(response) })).toBe(200);
    await signIn(master, PASSWORD, "swapped fields");
    await master.close();
    const stored = readFileSync(join(master.dataFolder, "main.sqlite"), "utf8");
    expect(stored.includes("scrypt$32768$")).toBe(true);
    for (const secret of [PASSWORD, cookieIn(response).split("=")[1], master.token]) {
      expect((stored + logged).includes(secret)).toBe(false);
    }
  });

  test("a wrong password, an unknown name and an account without one get the same answer", async () => {
    const { master } = await withAlice();
    const answers = new Set();
    for (const name of ["alice", "nobody", "operator"]) {
      const response = await signIn(master, name, "");
      answers.add(`${response.status} ${(await response.json()).message}`);
    }
    expect([...answers]).toEqual(["401 The name or the password is wrong."]);
  });

  test("a change needs the current one, and signs other browsers out", async () => {
    const { master } = await withAlice();
    const here = { cookie: cookieIn(await signIn(master, "alice", PASSWORD)) };
    const there = {
      cookie: cookieIn(await fetch(master.invite("alice").url, { redirect: "manual" })),
    };
    const json = { password: "something new" };
    expect((await setPassword(master, here, "alice", json)).status).toBe(403);
    expect((await setPassword(master, here, "operator", json)).status).toBe(403);
    expect((await setPassword(master, here, "alice", { ...json, current: PASSWORD })).status).toBe(
      200,
    );
    expect([await statusOfMe(master, here), await statusOfMe(master, there)]).toEqual([200, 401]);
  });

  test("a short one is refused, and a guest has none", async () => {
    const master = await startTestMaster({ guests: true });
    const short = await setPassword(master, bearer(master.token), "operator", { password: "1234" });
    expect((await short.json()).message).toContain("8 to 256");
    expect((await setPassword(master, {}, "guest", { password: PASSWORD })).status).toBe(403);
  });

  test("after ten failures, even at once, that address must wait; another need not", async () => {
    const { master } = await withAlice({ settings: { trustedProxies: ["127.0.0.1"] } });
    const from = (address) => ({ "x-forwarded-for": address });
    const guesses = Array.from({ length: 13 }, (_, guess) =>
      signIn(master, "alice", `${guess}`, from("192.0.2.1")),
    );
    const statuses = (await Promise.all(guesses)).map((response) => response.status);
    expect(statuses.sort()).toEqual([...Array(10).fill(401), 429, 429, 429]);
    const refused = await signIn(master, "alice", PASSWORD, from("192.0.2.1"));
    expect([refused.status, Number(refused.headers.get("retry-after")) > 0]).toEqual([429, true]);
    expect((await signIn(master, "alice", PASSWORD, from("192.0.2.2"))).status).toBe(200);
  });

  test("wrong links are counted too, and X-Forwarded-For is not believed by default", async () => {
    const master = await startTestMaster();
    const statuses = [];
    for (let guess = 0; guess <= 100; guess++) {
      const headers = { "x-forwarded-for": `192.0.2.${guess}` };
      statuses.push((await call(master, `sign-in?token=${guess}`, { headers })).status);
    }
    expect(statuses).toEqual([...Array(100).fill(401), 429]);
  });

  test("another site cannot sign a browser in", async () => {
    const master = await startTestMaster();
    for (const headers of [
      { origin: "https://elsewhere.example" },
      { origin: "null" },
      { "sec-fetch-site": "cross-site" },
    ]) {
      expect((await signIn(master, "alice", PASSWORD, headers)).status).toBe(403);
    }
  });
});

describe("SSH keys", () => {
  const pair = ssh2.utils.generateKeyPairSync("ecdsa", { bits: 256, comment: "laptop" });

  test("a key is added as it was saved, listed and removed", async () => {
    const master = await startTestMaster();
    const headers = bearer(master.invite("alice").token);
    const add = (key) =>
      call(master, "api/users/alice/keys", { method: "POST", headers, json: { key } });
    const { sshKeys } = await (await add(`\uFEFF${pair.public}\r\n`)).json();
    expect(sshKeys).toEqual([
      {
        fingerprint: expect.stringMatching(/^SHA256:\S{43}$/),
        type: "ecdsa-sha2-nistp256",
        comment: "laptop",
      },
    ]);
    expect((await add(pair.public)).status).toBe(409);
    const path = `api/users/alice/keys/${encodeURIComponent(sshKeys[0].fingerprint)}`;
    expect(
      (await (await call(master, path, { method: "DELETE", headers })).json()).sshKeys,
    ).toEqual([]);
  });

  test.each([
    ["a private key", pair.private, "private key"],
    ["two keys", `${pair.public}\n${pair.public}`, "more than one"],
    ["half a key", pair.public.slice(0, 60), "not an Ed25519"],
    ["nothing", "", "not an Ed25519"],
  ])("%s is refused", async (_name, key, cause) => {
    const master = await startTestMaster();
    const options = { method: "POST", headers: bearer(master.token), json: { key } };
    expect(
      (await (await call(master, "api/users/operator/keys", options)).json()).message,
    ).toContain(cause);
  });
});

describe("revoking and roles", () => {
  test("revoking ends the account's connections, frees its locks, and nothing old works again", async () => {
    const { master, alice } = await withAlice();
    const slave = await knock(master, alice).attached();
    const shared = segmentNamed(master.system, "SHARED");
    await slave.assign({ ...shared, lock: 1 });
    await change(master, "alice", { revoked: true });
    expect((await slave.closed).code).toBe(4001);
    expect(await (await knock(master, bearer(master.token)).attached()).assign(shared)).toBe(0);
    expect(() => master.invite("alice")).toThrow("alice is revoked");

    await change(master, "alice", { revoked: false });
    expect(await statusOfMe(master, alice)).toBe(401);
    expect((await signIn(master, "alice", PASSWORD)).status).toBe(401);
    expect(await statusOfMe(master, bearer(master.invite("alice").token))).toBe(200);
  });

  test("revoking ends an upload that is under way", async () => {
    const master = await startTestMaster();
    const headers = { ...bearer(master.invite("alice").token), "content-type": "text/plain" };
    const arrived = new Promise((resolve) => master.app.server.once("request", resolve));
    const body = new ReadableStream({ start: (stream) => stream.enqueue(new Uint8Array(9)) });
    const upload = call(master, "api/segments/CPM/files/LATE", {
      method: "PUT",
      headers,
      body,
      duplex: "half",
    });
    await arrived;
    await change(master, "alice", { revoked: true });
    await expect(upload).rejects.toThrow();
  });

  test("the last operator stays, and the data folder's token follows the operators", async () => {
    const master = await startTestMaster();
    for (const json of [{ revoked: true }, { role: "user" }]) {
      expect((await (await change(master, "operator", json)).json()).message).toContain(
        "last operator",
      );
    }
    master.invite("alice");
    await change(master, "alice", { role: "operator" });
    expect((await change(master, "operator", { revoked: true })).status).toBe(200);
    expect(await statusOfMe(master, bearer(master.token))).toBe(401);
    const headers = bearer(readMasterAddress(master.dataFolder).token);
    expect(await (await call(master, "api/me", { headers })).json()).toEqual({
      name: "alice",
      role: "operator",
    });
  });

  test("a new operator's slave has the rights at once, and a former one's reboots", async () => {
    const master = await startTestMaster();
    master.system.ensureHomes(master.system.operator);
    const slave = await knock(master, bearer(master.invite("alice").token)).attached();
    await change(master, "alice", { role: "operator" });
    expect(await slave.assign(segmentNamed(master.system, "OPERAT-C"))).toBe(0);
    await change(master, "alice", { role: "user" });
    expect(await slave.next()).toBe('{"type":"reset"}');
    expect((await slave.read(1, 0)).diskError).toBe(8);
  });
});

describe("guests", () => {
  test("turning them off ends their connections", async () => {
    const master = await startTestMaster();
    await switchGuests(master, true);
    const guest = await knock(master, {}).attached();
    await switchGuests(master, false);
    expect([(await guest.closed).code, await statusOfMe(master)]).toEqual([4001, 401]);
  });

  test("of the switch and the setting, the one changed last holds", async () => {
    let master = await startTestMaster({ guests: true });
    await switchGuests(master, false);
    const seen = [];
    for (const guests of [true, false, true]) {
      await master.close();
      master = await startTestMaster({ dataFolder: master.dataFolder, guests });
      seen.push(await statusOfMe(master));
    }
    expect(seen).toEqual([401, 401, 200]);
  });
});
