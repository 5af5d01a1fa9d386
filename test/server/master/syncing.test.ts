// A commit is sent to the disk on another thread. Here each such sync ends when the test says.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { dirname, join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { connectInProcess } from "#server/system/in-process-channel";
import { afterCrash, systemOnFile } from "../../support/crashes.ts";
import {
  attachRaw,
  diskCommand,
  RawSlave,
  sectorOf,
  segmentNamed,
} from "../../support/raw-slave.ts";
import { temporaryFolder } from "../../support/running-master.ts";
import { accountOf, startSystem } from "../../support/test-system.ts";

const disk = {
  isSlow: false,
  isBroken: false,
  /** Syncs under way, oldest first. */
  waiting: [] as { descriptor: number; end: (error: Error | null) => void }[],
  blockingSyncs: 0,
};

beforeEach(() => {
  Object.assign(disk, { isSlow: false, isBroken: false, waiting: [] });
  vi.spyOn(fs, "fdatasync").mockImplementation((descriptor, end) =>
    disk.isSlow ? disk.waiting.push({ descriptor, end }) : process.nextTick(end, null),
  );
  vi.spyOn(fs, "fdatasyncSync").mockImplementation(() => {
    disk.blockingSyncs++;
    if (disk.isBroken) {
      throw new Error("EIO");
    }
  });
  syncBuiltinESMExports();
  return () => {
    vi.restoreAllMocks();
    syncBuiltinESMExports();
  };
});

async function settle() {
  await setImmediate();
  await setImmediate();
  await setImmediate();
}

async function endSync(error: Error | null = null) {
  disk.waiting.shift()!.end(error);
  await settle();
}

/** Alice's write of sevens to sector 50 has been committed, and its sync is under way. */
async function writeUnderWay(system = systemOnFile()) {
  const [alice, bob] = [await attachRaw(system, "alice"), await attachRaw(system, "bob")];
  await alice.assign(segmentNamed(system, "SHARED"));
  await bob.assign(segmentNamed(system, "SHARED"));
  /** What the master has sent from now on. */
  const sent = [];
  for (const { account, channel } of system.master.slots) {
    const send = channel.send;
    channel.send = (message) => {
      sent.push(
        `${account.name} ${typeof message === "string" ? JSON.parse(message).type : "answer"}`,
      );
      send(message);
    };
  }
  disk.isSlow = true;
  alice.post(diskCommand(1, 1, 50), sectorOf(7));
  await settle();
  expect([disk.waiting.length, sent]).toEqual([1, []]);
  disk.blockingSyncs = 0;
  return { system, alice, bob, sent };
}

describe("while a commit is on its way to the disk", () => {
  test("it is the log that is synchronised, even behind a symbolic link", async () => {
    const real = join(temporaryFolder(), "real.sqlite");
    const link = join(temporaryFolder(), "main.sqlite");
    startSystem({ path: real }).close();
    fs.symlinkSync(real, link);
    await writeUnderWay(startSystem({ path: link }));
    expect(fs.readdirSync(dirname(link))).toEqual(["main.sqlite"]);
    expect(fs.fstatSync(disk.waiting[0].descriptor).ino).toBe(fs.statSync(`${real}-wal`).ino);
  });

  test("nobody on that system is answered, and other systems go on", async () => {
    const other = await attachRaw(systemOnFile());
    const { bob, sent } = await writeUnderWay();
    bob.post(diskCommand(0, 1, 50));
    expect((await other.read(5, 0)).diskError).toBe(0);
    await settle();
    expect(sent).toEqual([]);
    await endSync();
    expect(sent).toEqual(["alice answer", "bob answer"]);
    expect((await bob.nextAnswer()).data).toEqual(sectorOf(7));
  });

  test("later writes share a sync of their own, and are answered in order", async () => {
    const { alice, bob, sent } = await writeUnderWay();
    alice.post(diskCommand(1, 1, 51), sectorOf(8));
    await settle();
    bob.post(diskCommand(1, 1, 52), sectorOf(9));
    alice.post(diskCommand(0, 1, 52));
    await settle();
    await endSync();
    expect([disk.waiting.length, sent]).toEqual([1, ["alice answer"]]);
    await endSync();
    expect(sent).toEqual(["alice answer", "alice answer", "bob answer", "alice answer"]);
    const answers = [await alice.nextAnswer(), await alice.nextAnswer(), await alice.nextAnswer()];
    expect(answers.map(({ serial }) => alice.serial - serial)).toEqual([2, 1, 0]);
    expect(answers[2].data).toEqual(sectorOf(9));
  });

  test("every other commit is still synchronised by SQLite", async () => {
    const { system } = await writeUnderWay();
    expect(system.store.database.pragma("synchronous", { simple: true })).toBe(2);
  });

  test.each([
    ["reboot", (master) => master.reboot(1), ["alice answer", "alice reset"]],
    ["disconnection", (master) => master.disconnect(1), ["alice answer"]],
    ["stop", (master) => master.close(), ["alice answer"]],
  ])("a %s waits for the disk, and follows the answer", async (_, interrupt, expected) => {
    const { system, sent } = await writeUnderWay();
    interrupt(system.master);
    expect([disk.blockingSyncs, sent]).toEqual([1, expected]);
    await endSync();
    expect(sent).toEqual(expected);
  });

  test("a slave that drops and sends the write again has it done once", async () => {
    const { system, alice, bob } = await writeUnderWay();
    await alice.leave(1006);
    bob.post(diskCommand(1, 1, 50), sectorOf(8));
    await settle();
    const back = await attachRaw(system, "alice", alice.resumeKey);
    back.serial = alice.serial - 1;
    back.post(diskCommand(1, 1, 50), sectorOf(7));
    await endSync();
    expect((await back.nextAnswer()).diskError).toBe(0);
    expect((await back.read(1, 50)).data).toEqual(sectorOf(8));
  });

  test("a master that is killed makes the commit durable before it answers again", async () => {
    const { system } = await writeUnderWay();
    afterCrash(system);
    expect(disk.blockingSyncs).toBe(1);
  });

  test("closing the system leaves the descriptor open until the sync has ended", async () => {
    const { system } = await writeUnderWay();
    const [{ descriptor, end }] = disk.waiting;
    system.close();
    expect(fs.fstatSync(descriptor).isFile()).toBe(true);
    end(null);
    expect(() => fs.fstatSync(descriptor)).toThrow("EBADF");
  });
});

describe("when the sync fails", () => {
  async function failedWrite() {
    const situation = await writeUnderWay();
    const { database } = situation.system.store;
    const pragma = database.pragma.bind(database);
    vi.spyOn(database, "pragma").mockImplementation((source, options) => {
      if (disk.isBroken && source.startsWith("wal_checkpoint")) {
        throw new Error("EIO");
      }
      return pragma(source, options);
    });
    Object.assign(disk, { isSlow: false, isBroken: true });
    await endSync(new Error("EIO"));
    const notice = JSON.parse(await situation.alice.next());
    expect([notice.type, (await situation.alice.nextAnswer()).diskError]).toEqual(["rekey", 3]);
    return { ...situation, newKey: notice.resume };
  }

  test("the write gets an error, as do later ones, while reads go on", async () => {
    const { system, bob } = await failedWrite();
    expect(system.master.isStoreFailing).toBe(true);
    expect(await bob.write(1, 51, sectorOf(8))).toBe(3);
    expect((await bob.read(1, 51)).data).toEqual(sectorOf(0x20));
    expect(() => system.store.setProperty("anything", "else")).toThrow("readonly");
  });

  test("a crash then reboots the slave", async () => {
    const { system, newKey } = await failedWrite();
    const after = afterCrash(system);
    const back = new RawSlave(connectInProcess(after, accountOf(after, "alice")), newKey);
    expect((await back.closed).code).toBe(4004);
  });

  test("no later write depends on the log that may have a gap", async () => {
    const { system, bob } = await failedWrite();
    disk.isBroken = false;
    expect([await bob.write(1, 51, sectorOf(8)), system.master.isStoreFailing]).toEqual([0, false]);
    const path = join(temporaryFolder(), "main.sqlite");
    fs.copyFileSync(system.store.database.name, path);
    const withoutLog = startSystem({ path });
    const { drive, offset } = segmentNamed(withoutLog, "SHARED");
    expect(withoutLog.store.drives.read(drive, offset + 50)).toEqual(sectorOf(7));
  });

  test("the same holds if it is a reboot that waited for it", async () => {
    const { system, alice } = await writeUnderWay();
    disk.isBroken = true;
    system.master.reboot(2);
    await alice.next();
    expect((await alice.nextAnswer()).diskError).toBe(3);
  });
});

describe("a batch of nothing but sector writes", () => {
  const busyAfterCrash = (system) =>
    afterCrash(system)
      .master.state.diskTables.assignmentsOn(segmentNamed(system, "SHARED"))
      .map(({ busySectors }) => [...busySectors].length);

  async function aliceOnShared() {
    const system = systemOnFile();
    const alice = await attachRaw(system, "alice");
    await alice.assign(segmentNamed(system, "SHARED"));
    return { system, alice };
  }

  test("stores the sectors that have become busy, or free", async () => {
    const { system, alice } = await aliceOnShared();
    await alice.write(1, 50, sectorOf(1));
    await alice.write(1, 50, sectorOf(2));
    await alice.write(1, 60, sectorOf(3));
    expect(busyAfterCrash(system)).toEqual([2]);
    await alice.write(1, 0, sectorOf(0x20));
    expect(busyAfterCrash(system)).toEqual([0]);
  });

  test("stores the reboot that a write without its data brings", async () => {
    const { system, alice } = await aliceOnShared();
    alice.post(diskCommand(1, 1, 50));
    expect(JSON.parse(await alice.next()).type).toBe("reset");
    expect(busyAfterCrash(system)).toEqual([]);
  });
});
