import fs, { cpSync, existsSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { BackupSchedule } from "#server/backups/schedule";
import { command, mdzos, serve, startMdzos } from "../../support/command-line.ts";
import { bearer, call } from "../../support/http.ts";
import { startTestMaster, temporaryFolder } from "../../support/running-master.ts";

const SYSTEM1_START = 5 * 65536 + 2048;
const newPath = (name = "backup") => join(temporaryFolder(), name);
const change = (path, sql) => new Sqlite(path).exec(sql).close();
const draftsIn = (folder) => readdirSync(folder).filter((name) => name.endsWith(".part"));

/** Each system's accounts but its operator, as a master finds them. */
async function membersIn(dataFolder) {
  const { systems, close } = await startTestMaster({ dataFolder });
  const members = [...systems.running].map(([name, { accounts }]) => [
    name,
    accounts
      .list()
      .slice(1)
      .map((account) => account.name),
  ]);
  await close();
  return Object.fromEntries(members);
}

async function startWithClub(options = {}) {
  const master = await startTestMaster(options);
  master.system.accounts.add("ada", "user");
  master.systems.create("club").accounts.add("bob", "user");
  return { ...master, run: (...words) => command(master.dataFolder, ...words) };
}

describe("a server with two systems", () => {
  test.each(["running", "stopped"])("is backed up whole while %s", async (state) => {
    const master = await startWithClub();
    if (state === "stopped") {
      await master.close();
    }
    const [backup, all, one] = [newPath(), newPath("all"), newPath("one")];
    expect((await master.run("backup", backup)).stdout).toContain("systems main, club");
    expect(statSync(backup).mode & 0o777).toBe(0o600);
    expect((await command(all, "restore", backup)).stdout).toContain("as main, club");
    expect(await membersIn(all)).toEqual({ main: ["ada"], club: ["bob"] });
    await command(one, "restore", backup, "--system", "club");
    expect(await membersIn(one)).toEqual({ main: [], club: ["bob"] });
    expect([...draftsIn(master.dataFolder), ...draftsIn(all)]).toEqual([]);
  });

  test("restores the second one's backup as itself, and asks which one a nameless backup is", async () => {
    const master = await startWithClub();
    const backup = newPath();
    await master.run("backup", backup, "--system", "club");
    master.systems.named("club").accounts.add("later", "user");
    await master.close();
    expect((await master.run("restore", backup)).stdout).toContain("as club");
    expect(await membersIn(master.dataFolder)).toEqual({ main: ["ada"], club: ["bob"] });

    change(backup, "DELETE FROM properties WHERE name = 'system-name' OR name LIKE 'backup-%'");
    expect(await master.run("restore", backup)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("--system"),
    });
  });

  test("gives the second one's operator no other system", async () => {
    const master = await startWithClub();
    const club = master.systems.named("club");
    const headers = bearer(club.accounts.issueToken(club.operator, "invitation"));
    const [backup, data] = [newPath(), newPath("data")];
    const answer = await fetch(`${master.url}systems/club/api/backup`, { headers });
    writeFileSync(backup, Buffer.from(await answer.arrayBuffer()));
    await command(data, "restore", backup);
    expect(await membersIn(data)).toEqual({ main: [], club: ["bob"] });
  });

  test("says so if one cannot be read", async () => {
    const master = await startWithClub();
    writeFileSync(
      join(master.dataFolder, "systems/ruin.sqlite"),
      "not a database, only some words",
    );
    expect((await master.run("backup", newPath())).stderr).toContain("ruin could not be read");
  });
});

describe("restore", () => {
  test("takes what a crashed master left in its log, and keeps the old system's too", async () => {
    const master = await startWithClub();
    const [crashed, other] = [newPath("crashed"), newPath("other")];
    cpSync(master.dataFolder, crashed, { recursive: true });
    master.system.accounts.add("eve", "user");
    cpSync(master.dataFolder, other, { recursive: true });
    expect(statSync(join(crashed, "main.sqlite-wal")).size).toBeGreaterThan(0);

    const { stdout } = await command(other, "restore", join(crashed, "main.sqlite"));
    expect((await membersIn(other)).main).toEqual(["ada"]);
    const kept = /kept as (.*)\./.exec(stdout)[1];
    expect(existsSync(`${kept}-wal`)).toBe(false);
    await command(other, "restore", kept);
    expect((await membersIn(other)).main).toEqual(["ada", "eve"]);
  });

  test.each([
    [
      "a sector",
      `UPDATE sectors SET data = x'00' WHERE place = ${SYSTEM1_START}`,
      "Damaged sectors",
    ],
    ["a lost sector", `DELETE FROM sectors WHERE place = ${SYSTEM1_START}`, "has changed"],
    ["an account", "UPDATE accounts SET name = 'adb' WHERE name = 'ada'", "has changed"],
  ])("refuses a backup with damage to %s, unless it is forced", async (_, sql, words) => {
    const master = await startWithClub();
    const [backup, data] = [newPath(), newPath("data")];
    await master.run("backup", backup);
    change(backup, sql);
    expect(await command(data, "restore", backup)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(words),
    });
    expect(readdirSync(data)).toEqual(["master.lock"]);
    expect((await command(data, "restore", backup, "--force")).code).toBe(0);
  });

  test("has a whole system in place before and after each change that it makes to the folder", async () => {
    const master = await startWithClub();
    const backup = newPath();
    await master.run("backup", backup, "--system", "main");
    master.system.accounts.add("eve", "user");
    const data = newPath("data");
    cpSync(master.dataFolder, data, { recursive: true });

    // What a kill at that moment would leave.
    const moments = [];
    const spies = ["renameSync", "linkSync", "rmSync"].map((name) => {
      const original = fs[name];
      return vi.spyOn(fs, name).mockImplementation((...parameters) => {
        original(...parameters);
        moments.push(newPath("moment"));
        fs.mkdirSync(moments.at(-1));
        readdirSync(data)
          .filter((file) => file.startsWith("main.sqlite"))
          .forEach((file) => fs.copyFileSync(join(data, file), join(moments.at(-1), file)));
      });
    });
    syncBuiltinESMExports();
    await command(data, "restore", backup);
    spies.forEach((spy) => spy.mockRestore());
    syncBuiltinESMExports();

    const found = new Set();
    for (const moment of moments) {
      found.add(String((await membersIn(moment)).main));
    }
    expect([...found]).toEqual(["ada,eve", "ada"]);
  });
});

test("an interrupted backup leaves nothing, and the next sweeps up after one that was killed", async () => {
  const master = await startTestMaster();
  await master.close();
  const folder = temporaryFolder();
  const words = ["backup", join(folder, "backup"), "--data", master.dataFolder];
  for (const [signal, left] of [
    ["SIGINT", 0],
    ["SIGKILL", 1],
  ]) {
    const { child, ended } = startMdzos(words);
    await vi.waitUntil(() => draftsIn(folder).length > 0, { interval: 1, timeout: 100_000 });
    child.kill(signal);
    await ended;
    expect(draftsIn(folder)).toHaveLength(left);
  }
  expect((await mdzos(words)).code).toBe(0);
  expect(readdirSync(folder)).toEqual(["backup"]);
});

test("deleting the lock file lets in neither a second master nor a restore", async () => {
  const { data } = await serve();
  const backup = newPath();
  await command(data, "backup", backup);
  rmSync(join(data, "master.lock"));
  expect((await command(data, "restore", backup)).stderr).toContain("Stop it first");
  rmSync(join(data, "master.json"));
  for (let count = 0; count < 2; count++) {
    await expect(startTestMaster({ dataFolder: data })).rejects.toThrow("in use by another master");
  }
});

describe("scheduled backups", () => {
  async function startScheduled(backups, dataFolder) {
    const master = await startTestMaster({ dataFolder, settings: { backups } });
    const ask = async (method = "GET") =>
      (await call(master, "api/backups", { method, headers: bearer(master.token) })).json();
    const until = (isDone) => vi.waitUntil(async () => isDone(await ask()), { timeout: 100_000 });
    return { ...master, ask, until };
  }

  test("are made when due, and only the newest are kept, beside whatever else is there", async () => {
    const folder = temporaryFolder();
    const old = ["mdzos-20200101000000000.sqlite", "mdzos-20200102000000000.sqlite"];
    [...old, "notes.sqlite"].forEach((name) => writeFileSync(join(folder, name), ""));
    const backups = { folder, hours: 1, keep: 2 };
    const master = await startScheduled(backups);
    await master.until(({ kept }) => kept.length === 2 && kept[0].bytes > 0);
    const { kept, problem } = await master.ask();
    expect([problem, kept[0].sound]).toEqual([null, true]);
    expect(readdirSync(folder).sort()).toEqual([old[1], kept[0].name, "notes.sqlite"]);
    expect((await command(newPath("data"), "restore", join(folder, kept[0].name))).code).toBe(0);

    await master.close();

    const [looks, attempts] = ["list", "backUpNow"].map((name) =>
      vi.spyOn(BackupSchedule.prototype, name),
    );
    onTestFinished(() => vi.restoreAllMocks());
    const again = await startScheduled(backups, master.dataFolder);
    await vi.waitUntil(() => looks.mock.calls.length >= 2, { timeout: 100_000 });
    expect(attempts).not.toHaveBeenCalled();
    await again.close();
    const often = await startScheduled({ ...backups, hours: 1 / 36_000 }, master.dataFolder);
    await often.until((now) => now.kept.every(({ created }) => created > kept[0].created));
  });

  test("with damage are marked, and push out no sound one", async () => {
    const master = await startScheduled({ folder: "backups", hours: 24, keep: 1 });
    await master.until(({ kept }) => kept.length === 1);
    await master.ask("POST");
    master.system.store.database.exec(
      `UPDATE sectors SET checksum = 0 WHERE place = ${SYSTEM1_START}`,
    );
    await master.ask("POST");
    const { kept, problem } = await master.ask("POST");
    expect(kept.map(({ sound }) => sound)).toEqual([false, true]);
    expect(problem).toContain("Damaged sectors");
  });

  test("that fail say why", async () => {
    const folder = newPath("a-file");
    writeFileSync(folder, "");
    const master = await startScheduled({ folder, hours: 24, keep: 1 });
    expect((await master.ask("POST")).problem).toMatch(/^The last backup failed: .*a-file/);
  });
});
