// The real ssh and telnet clients, against a master on loopback.
import { execFile, execFileSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { getPriority } from "node:os";
import { join } from "node:path";
import headless from "@xterm/headless";
import ssh2 from "ssh2";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { hashPassword } from "#server/accounts/passwords";
import { parseSshKey } from "#server/accounts/ssh-keys";
import { MAX_CONNECTIONS_PER_ADDRESS } from "#server/hosted/doorway";
import { converse, findProgram } from "../support/programs.ts";
import { startTestMaster, temporaryFolder } from "../support/running-master.ts";
import { Tab } from "../support/saved-boards.ts";
import { accountOf, z80 } from "../support/test-system.ts";

const SSH = findProgram("ssh");
const TELNET = findProgram("telnet");
/** Gives telnet a terminal, without which it holds its own prompt back. */
const SCRIPT = findProgram("script");
const PASSWORD = "sésame ouvre-toi";
const passwordHash = await hashPassword(PASSWORD);

async function startClub(options = {}) {
  const master = await startTestMaster({
    systemOptions: { turnkey: "" },
    settings: { sshPort: 0, telnetPort: 0 },
    ...options,
  });
  const alice = accountOf(master.system, "alice");
  master.system.accounts.setPasswordHash(alice, passwordHash);
  const portOf = (protocol) => new URL(master.terminals.urls[protocol]).port;
  return { ...master, alice, sshPort: portOf("ssh"), telnetPort: portOf("telnet") };
}

const until = (condition) => vi.waitUntil(condition, { timeout: 100_000 });

async function screenOf(output: string) {
  const screen = new headless.Terminal({ cols: 80, rows: 24, allowProposedApi: true });
  await new Promise<void>((resolve) => screen.write(output, resolve));
  const { active } = screen.buffer;
  const lineAt = (row) => active.getLine(active.baseY + row).translateToString(true);
  return {
    text: Array.from({ length: 24 }, (_, row) => lineAt(row)).join("\n"),
    beforeCursor: lineAt(active.cursorY).slice(0, active.cursorX),
  };
}

test("both are off unless they are given a port", async () => {
  expect((await startTestMaster()).terminals.urls).toEqual({});
});

describe.skipIf(!SSH)("ssh", () => {
  function ssh(club, user, parameters: string[], password = "") {
    const { options, env } = clientSettings(club, password);
    return converse(
      SSH!,
      [...options, "-p", club.sshPort, "-l", user, "127.0.0.1", ...parameters],
      env,
    );
  }

  /** Runs sftp or scp to its end, in that folder. */
  function transfer(club, program, parameters: string[], cwd, input = "") {
    const { options, env } = clientSettings(club, PASSWORD);
    const all = [...options, "-o", "BatchMode=no", "-P", club.sshPort, ...parameters];
    return new Promise<{ code; output }>((resolve) => {
      const child = execFile(
        program,
        all,
        { cwd, env: { ...process.env, ...env } },
        (error, out, errors) => resolve({ code: error?.code ?? 0, output: out + errors }),
      );
      child.stdin!.end(input);
    });
  }

  test("sftp and scp move files, with the account's own rights", async () => {
    const club = await startClub();
    const { system } = club;
    system.createSegment({ name: "SHELF", kind: "cpm", sectors: 256, access: "library" });
    system.createSegment({ name: "SECRET", kind: "cpm", sectors: 256, access: "private" });
    const folder = temporaryFolder();
    const big = Buffer.from(Array.from({ length: 700 * 1024 }, (_, index) => (index * 7) % 251));
    writeFileSync(join(folder, "big.com"), big);
    writeFileSync(join(folder, "note.txt"), "one\n");
    const sftp = (...lines) =>
      transfer(club, "sftp", ["-b", "-", "alice@127.0.0.1"], folder, `${lines.join("\n")}\n`);

    const first = await sftp(
      "ls",
      "cd CPM",
      "put big.com",
      "put note.txt USER3",
      "ls -l",
      "get *.COM",
    );
    expect(first).toMatchObject({
      code: 0,
      output: expect.stringMatching(/SHELF.*716800 .*BIG.COM/s),
    });
    expect(first.output).not.toContain("SECRET");
    expect(readFileSync(join(folder, "BIG.COM")).equals(big)).toBe(true);
    const files = system.files(system.operator, "CPM");
    expect(Buffer.from(files.get("NOTE.TXT", 3)).toString()).toMatch(/^one\r\n\x1a/);

    for (const refused of [
      "put note.txt SHELF",
      "put note.txt SECRET/A",
      "ls SECRET/../SECRET/*",
      "reput big.com CPM/USER3/NOTE.TXT",
    ]) {
      expect((await sftp(refused)).code, refused).toBe(1);
    }
    expect((await sftp("rm CPM/BIG.COM")).code).toBe(0);
    expect(await transfer(club, "scp", ["note.txt", "alice@127.0.0.1:CPM"], folder)).toEqual({
      code: 0,
      output: "",
    });
    expect(files.list().map(({ name, bytes }) => [name, bytes])).toEqual([
      ["NOTE.TXT", 128],
      ["NOTE.TXT", 128],
    ]);
    expect(system.audit.list({ search: "SFTP", limit: 9 })).toHaveLength(4);
  });

  function clientSettings(club, password) {
    const askPassword = join(temporaryFolder(), "ask");
    writeFileSync(askPassword, '#!/bin/sh\nprintf "%s\\n" "$PASSWORD"\n', { mode: 0o700 });
    const options = [
      `UserKnownHostsFile=${join(club.dataFolder, "known-hosts")}`,
      "StrictHostKeyChecking=accept-new",
      "HostKeyAlias=club",
      "IdentitiesOnly=yes",
      "IdentityFile=none",
      "NumberOfPasswordPrompts=1",
      "LogLevel=ERROR",
    ].flatMap((option) => ["-o", option]);
    const env = { SSH_ASKPASS: askPassword, SSH_ASKPASS_REQUIRE: "force", PASSWORD: password };
    return { options: ["-F", "none", ...options], env };
  }

  function newKey(type = "ed25519") {
    const path = join(temporaryFolder(), "key");
    execFileSync("ssh-keygen", ["-q", "-t", type, "-N", "", "-f", path]);
    return path;
  }

  async function keyFor(club, type?: string) {
    const path = newKey(type);
    club.system.accounts.addSshKey(
      club.alice,
      await parseSshKey(readFileSync(`${path}.pub`, "utf8")),
    );
    return path;
  }

  test("a new password ends the calls that the old one let in, and not those of a key", async () => {
    const club = await startClub();
    const byPassword = ssh(club, "alice", ["-tt"], PASSWORD);
    const byKey = ssh(club, "alice", ["-tt", "-i", await keyFor(club)]);
    await Promise.all([byPassword.untilShown("1>"), byKey.untilShown("1>")]);
    club.system.accounts.setPasswordHash(club.alice, null);
    expect(await byPassword.ended).toBe(1);
    await byKey.answer("", "LI 5,SLV\r");
    await byKey.untilShown("SLVEXEC");
  });

  test("a password gives a board, and quitting frees its slot", async () => {
    const club = await startClub();
    const client = ssh(club, "alice", ["-tt"], PASSWORD);
    await client.answer("1>", "LI 5,SLV\r");
    await client.answer("SLVEXEC", "\x1dq");
    expect([await client.ended, club.system.master.slots]).toEqual([0, []]);
    expect(club.system.audit.list({ limit: 2 })).toMatchObject([
      { kind: "sign-in", account: "alice", action: "Sign in by SSH" },
    ]);
  });

  test.each(["ed25519", "rsa", "ecdsa"])(
    "an %s key signs in, and piped lines run to their end",
    async (type) => {
      const club = await startClub();
      const client = ssh(club, "alice+main", ["-T", "-i", await keyFor(club, type)]);
      client.child.stdin.end("BOOTCPM\nSAVE 1 PIPED.COM\nDIR\n");
      expect([await client.ended, client.output()]).toEqual([
        0,
        expect.stringMatching(/PIPED +COM/),
      ]);
    },
  );

  test("a wrong password, a stranger's key, another's name and a guest are all refused", async () => {
    const club = await startClub();
    const clients = [
      ssh(club, "alice", [], "not the password"),
      ssh(club, "alice", ["-o", "BatchMode=yes", "-i", newKey()]),
      ssh(club, "operator", ["-o", "BatchMode=yes", "-i", await keyFor(club)]),
      ssh(club, "alice+elsewhere", [], PASSWORD),
      ssh(club, "guest", ["-o", "BatchMode=yes"]),
    ];
    for (const client of clients) {
      expect([await client.ended, client.output()]).toEqual([
        255,
        expect.stringContaining("Permission denied"),
      ]);
    }
  });

  test("knowing the public key is not enough", async () => {
    const club = await startClub();
    const publicKey = ssh2.utils.parseKey(readFileSync(`${await keyFor(club)}.pub`));
    class WrongSigner extends ssh2.BaseAgent {
      getIdentities = (done) => done(null, [publicKey]);
      sign = (_key, _data, _options, done) => done(null, Buffer.alloc(64));
    }
    const client = new ssh2.Client().connect({
      host: "127.0.0.1",
      port: club.sshPort,
      username: "alice",
      agent: new WrongSigner(),
    });
    onTestFinished(() => void client.end());
    await expect(once(client, "ready")).rejects.toThrow("authentication methods failed");
  });

  test("a command is not run, and the host key is the same after a restart", async () => {
    const first = await startClub();
    const key = await keyFor(first);
    expect(await ssh(first, "alice", ["-i", key, "id"]).ended).toBe(1);
    await first.close();
    const client = ssh(await startClub({ dataFolder: first.dataFolder }), "alice", [
      "-i",
      key,
      "id",
    ]);
    expect([await client.ended, client.output()]).toEqual([
      1,
      expect.stringContaining("takes no command"),
    ]);
  });

  test("a board that was left running, or hung up on, is picked up with its screen", async () => {
    const club = await startClub();
    const parameters = ["-tt", "-i", await keyFor(club)];
    const first = ssh(club, "alice", parameters);
    await first.answer("1>", "BOOTCPM\r");
    await first.answer("A>", "SAVE 1 HALF");
    await first.answer("HALF", "\x1dd");
    expect([await first.ended, first.output()]).toEqual([0, expect.stringContaining("pick it up")]);

    const second = ssh(club, "alice", parameters);
    await second.untilShown("HALF");
    expect((await screenOf(second.output())).beforeCursor).toBe("A>SAVE 1 HALF");
    second.child.stdin.write("WAY");
    await second.untilShown("Y");
    second.child.kill("SIGKILL");
    await second.ended;

    const third = ssh(club, "alice", parameters);
    await third.answer("HALFWAY", "\r");
    await third.answer("A>", "DIR\r");
    await third.untilShown("HALFWAY");
    expect(club.system.master.slots.length).toBe(1);
  });

  test("a board that was left running outlives the master", async () => {
    const club = await startClub();
    const parameters = ["-tt", "-i", await keyFor(club)];
    const first = ssh(club, "alice", parameters);
    await first.answer("1>", "BOOTCPM\r");
    await first.answer("A>", "SAVE 1 HALF");
    await first.answer("HALF", "\x1dd");
    await first.ended;
    await club.close();

    const second = ssh(await startClub({ dataFolder: club.dataFolder }), "alice", parameters);
    await second.answer("HALF", "WAY\rDIR\r");
    await second.untilShown("A: HALFWAY");
  });

  test("a board from another terminal is offered, and taken up", async () => {
    const club = await startClub();
    const tab = await Tab.open(() => club.system, club.alice, {});
    await tab.enter("BOOTCPM\nSAVE 1 HALF");
    const client = ssh(club, "alice", ["-tt", "-i", await keyFor(club)]);
    await client.answer("go on where you left off (CP/M", "\x1dg");
    await client.answer("HALF", "WAY\rDIR\r");
    await client.untilShown("A: HALFWAY");
    expect([tab.saved.saving, club.system.master.slots.length]).toEqual(["moved", 1]);
  });

  test("MULTIDOS draws its blocks, gives the terminal back when left, and is picked up", async () => {
    const club = await startClub();
    const parameters = ["-tt", "-i", await keyFor(club)];
    const first = ssh(club, "alice", parameters);
    await first.answer("1>", "MULTIDOS,5\r");
    await first.answer("EXIT", "BASIC\r");
    await first.answer("READY", "CLS:SET(0,0):SET(1,2):PRINT@1,6*7\r");
    await until(async () => (await screenOf(first.output())).text.startsWith("🬟 42"));
    first.child.stdin.write("\x1dd");
    await first.ended;
    expect((await screenOf(first.output())).text).toContain("1>MULTIDOS,5");

    const second = ssh(club, "alice", parameters);
    await until(async () => (await screenOf(second.output())).text.startsWith("🬟 42"));
    second.child.stdin.write("\x1dq");
    await second.ended;
    expect((await screenOf(second.output())).text).toContain("1>MULTIDOS,5");
  });

  test("a program that never stops leaves the master and other boards working", async () => {
    const club = await startClub({ guests: true });
    const { system } = club;
    system.ensureHomes(club.alice);
    system
      .files(club.alice, "ALICE-C")
      .put("SPIN.COM", z80(" ld e,'!'\n ld c,2\n call 5\nspin: inc hl\n jr spin"), {});
    const spinner = ssh(club, "alice", ["-tt", "-i", await keyFor(club)]);
    await spinner.answer("1>", "BOOTCPM\r");
    await spinner.answer("A>", "SPIN\r");
    await spinner.untilShown("!");
    if (process.platform === "linux") {
      const niceness = (task) =>
        readFileSync(`/proc/self/task/${task}/stat`, "utf8").split(") ")[1].split(" ")[16];
      expect(readdirSync("/proc/self/task").map(niceness)).toContain(
        String(Math.max(getPriority(), 5)),
      );
    }

    const guest = ssh(club, "guest", ["-tt"]);
    await guest.answer("1>", "LI 5,SLV\r");
    await guest.untilShown("SLVEXEC");
    guest.child.kill("SIGKILL");
    await until(() => system.master.slots.length === 1);

    system.accounts.update(club.alice, { revoked: true });
    await spinner.untilShown("may no longer use");
    expect(await spinner.ended).toBe(1);
  });
});

describe.skipIf(!TELNET || !SCRIPT)("telnet", () => {
  const telnet = (club) =>
    converse(SCRIPT!, ["-qc", `${TELNET} 127.0.0.1 ${club.telnetPort}`, "/dev/null"], {
      HOME: temporaryFolder(),
    });

  test("a password is not echoed, Return counts once, and Break reaches the board", async () => {
    const club = await startClub();
    const client = telnet(club);
    await client.answer("Name: ", "alicx\x7fe\r");
    await client.answer("Password: ", `${PASSWORD}\r`);
    await client.answer("1>", "BOOTCPM\r");
    await client.answer("A>", "DIR\r");
    await client.untilShown("NO FILE");
    await client.answer("A>", "\x1d");
    await client.answer("telnet>", "send brk\n");
    await client.answer("^C", "");
    await client.answer("A>", "\x1cq");
    await client.ended;
    expect(client.output()).not.toContain("ouvre");
    expect(client.output().match(/A>/g)).toHaveLength(3);
    expect(club.system.master.slots).toEqual([]);
  });

  test("a Synch eats no key, and a new password ends the call", async () => {
    const club = await startClub();
    const client = telnet(club);
    await client.answer("Name: ", "alice\r");
    await client.answer("Password: ", `${PASSWORD}\r`);
    await client.answer("1>", "\x1d");
    await client.answer("telnet>", "send synch\nLI 5,SLV\r");
    await client.untilShown("SLVEXEC");
    club.system.accounts.setPasswordHash(club.alice, null);
    await client.untilShown("This sign-in has ended");
    await client.ended;
    expect(club.system.master.slots).toEqual([]);
  });

  test("three wrong passwords end the call", async () => {
    const client = telnet(await startClub());
    for (let attempt = 0; attempt < 3; attempt++) {
      await client.answer("Name: ", "alice\r");
      await client.answer("Password: ", "wrong\r");
    }
    await client.untilShown("Connection closed");
  });

  test("a stopping master says so, and keeps no slot for a hosted board", async () => {
    const club = await startClub({ guests: true });
    const client = telnet(club);
    await client.answer("Name: ", "guest\r");
    await client.untilShown("1>");
    await club.close();
    await client.untilShown("The master is stopping.");
    expect(
      (await startTestMaster({ dataFolder: club.dataFolder, guests: true })).system.master.slots,
    ).toEqual([]);
  });
});

test("one address has only so many connections", async () => {
  const club = await startClub();
  const greetings = [];
  for (let count = 0; count <= MAX_CONNECTIONS_PER_ADDRESS; count++) {
    const socket = connect(Number(club.sshPort), "127.0.0.1");
    onTestFinished(() => void socket.destroy());
    greetings.push(String((await once(socket, "data"))[0]).slice(0, 13));
  }
  expect(greetings).toEqual([
    ...Array(MAX_CONNECTIONS_PER_ADDRESS).fill("SSH-2.0-mdzos"),
    "There are too",
  ]);
});
