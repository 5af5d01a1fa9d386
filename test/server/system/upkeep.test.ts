import { describe, expect, onTestFinished, test, vi } from "vitest";
import { DiskOperation } from "#protocol";
import { MOST_SNAPSHOTS } from "#server/master/disks/snapshots";
import { changeSegment, deleteSegment } from "#server/master/segments/changing";
import { checkSystem } from "#server/system/check";
import { ejectFloppy, mountFloppy, protectFloppy } from "#server/system/floppies";
import { restoreAsNew, restoreSnapshot, snapshotsOpenTo } from "#server/system/restoring";
import { scheduleSnapshots } from "#server/system/snapshot-schedule";
import { filesOfSnapshot } from "#server/system/transfers";
import { filesIn, hex, pattern } from "../../disk-store/formats/images/disks.ts";
import { attachRaw, diskCommand, sectorOf, word } from "../../support/raw-slave.ts";
import { accountOf, startSystem } from "../../support/test-system.ts";

/** A system with a segment WORK that holds the file A. */
function setUp(kind = "cpm", options = {}) {
  const none = { cpm: 0, microdoz: 0 };
  const system = startSystem({
    hardDrives: [10],
    sharedSectors: none,
    homeSectors: none,
    ...options,
  });
  const create = (name, more = {}) =>
    system.createSegment({ name, kind, sectors: 256, access: "open", ...more });
  const segment = create("WORK");
  const files = (name = "WORK") => system.files(system.operator, name);
  const put = (name, data, where = "WORK") =>
    files(where).put(name, data, { replace: true, binary: true });
  put("A", pattern(1024));
  const { master } = system;
  const { state } = master;
  const contents = (name = "WORK") => filesIn(kind, files(name).volume);
  return {
    system,
    master,
    state,
    snapshots: state.snapshots,
    segment,
    create,
    files,
    put,
    contents,
  };
}

const ONLY_A = { "0:A": hex(pattern(1024)) };

describe.each(["cpm", "microdoz"])("a %s segment", (kind) => {
  test("grows in place, or moves, and keeps its files and its snapshots", () => {
    const { system, master, snapshots, segment, create, put, contents } = setUp(kind);
    const snapshot = snapshots.take(segment, "manual", "");
    expect(changeSegment(master, "WORK", { sectors: 512 }).offset).toBe(segment.offset);
    const next = create("NEXT");
    put("B", pattern(512, 2), "NEXT");
    expect(changeSegment(master, "work", { sectors: 8192, name: "big" })).toMatchObject({
      name: "BIG",
      offset: next.offset + 256,
      sectors: 8192,
    });
    expect([contents("BIG"), contents("NEXT")]).toEqual([ONLY_A, { "0:B": hex(pattern(512, 2)) }]);
    put("LARGE", pattern(600_064), "BIG");
    restoreSnapshot(
      master,
      snapshots.list().find(({ id }) => id === snapshot.id),
    );
    expect([contents("BIG"), checkSystem(system.store).problems]).toEqual([ONLY_A, []]);
  });

  test("has a deleted or replaced file back from the snapshot that was taken unasked", () => {
    const { state, snapshots, files, put, contents } = setUp(kind);
    put("B", pattern(512, 2));
    put("A", pattern(512, 3));
    files().delete("b");
    expect(snapshots.list().map(({ label }) => label)).toEqual(["before A was replaced"]);
    const [snapshot] = snapshots.list();
    files().restore(snapshot, "B");
    files().restore(snapshot, "A");
    expect(contents()).toEqual({ ...ONLY_A, "0:B": hex(pattern(512, 2)) });
    expect(hex(filesOfSnapshot(state, snapshots.list().at(-1)).get("A"))).toBe(
      hex(pattern(512, 3)),
    );
  });

  test("is had back after Command 1 has initialised it, however often", async () => {
    const { system, master, snapshots, segment, contents } = setUp(kind);
    const slave = await attachRaw(system, "alice");
    await slave.assign(segment);
    for (let count = 0; count < 5; count++) {
      await slave.send(diskCommand(DiskOperation.initialiseDouble, 1, 0));
    }
    expect([contents(), snapshots.list().length]).toEqual([{}, 2]);
    expect(() => restoreSnapshot(master, snapshots.list()[0])).toThrow(
      "in use by alice at slave 1",
    );
    restoreSnapshot(master, snapshots.list()[0], { force: true });
    expect([contents(), await slave.next()]).toEqual([ONLY_A, '{"type":"reset"}']);
  });
});

describe("segments", () => {
  test("one that is deleted shows nothing to the next, and operators can have it back", () => {
    const { system, master, state, segment, create, files, contents } = setUp();
    deleteSegment(master, "WORK");
    const alice = accountOf(system, "alice");
    expect(create("WORK", { access: "private", owner: alice }).offset).toBe(segment.offset);
    expect(new Set(files().volume.read(0, 256).next().value)).toEqual(new Set([0xe5, 0x20]));
    expect(snapshotsOpenTo(state, alice)).toEqual([]);
    const [snapshot] = snapshotsOpenTo(state, system.operator);
    expect(() => restoreSnapshot(master, snapshot)).toThrow("as a new segment");
    restoreAsNew(state, snapshot, "OLD");
    expect(contents("OLD")).toEqual(ONLY_A);
  });

  test("opening a private one does not open its past", () => {
    const { system, master, state, snapshots } = setUp();
    const [alice, bob] = ["alice", "bob"].map((name) => accountOf(system, name));
    snapshots.take(
      changeSegment(master, "WORK", { access: "private", owner: alice }),
      "manual",
      "",
    );
    changeSegment(master, "WORK", { access: "open" });
    expect([alice, bob].map((account) => snapshotsOpenTo(state, account).length)).toEqual([1, 0]);
  });

  test("one in use can be renamed and closed, but not grown or deleted", async () => {
    const { system, master, segment } = setUp();
    const slave = await attachRaw(system, "alice");
    await slave.assign(segment);
    expect(() => changeSegment(master, "WORK", { name: "X", sectors: 512 })).toThrow(
      "in use by alice",
    );
    expect(() => deleteSegment(master, "WORK")).toThrow("in use by alice");
    changeSegment(master, "WORK", { name: "X" });
    expect((await slave.read(1, 0)).diskError).toBe(0);
    changeSegment(master, "X", { access: "menu" });
    expect((await slave.read(1, 0)).diskError).toBe(8);
  });

  test.each([
    ["SYSTEM", { name: "X" }, "part of the system"],
    ["WORK", { name: "system1" }, "already"],
    ["WORK", { name: "no good" }, "letters, digits"],
    ["WORK", { sectors: 128 }, "can only grow"],
    ["WORK", { sectors: 30_000 }, "no room"],
    ["WORK", { access: "private" }, "needs an owner"],
  ])("%s with %o is refused", (name, change, message) => {
    const { system, master } = setUp();
    const before = system.listSegments();
    expect(() => changeSegment(master, name, change)).toThrow(message);
    expect(system.listSegments()).toEqual(before);
  });
});

describe("snapshots", () => {
  test("cost only the sectors that change", () => {
    const { system, state, snapshots, segment } = setUp();
    snapshots.take(segment, "manual", "");
    snapshots.take(segment, "manual", "");
    expect(system.store.snapshots.totalKept()).toBe(0);
    [1, 2].forEach((value) => state.disks.write(5, segment.offset + 99, sectorOf(value)));
    expect(system.store.snapshots.totalKept()).toBe(1);
  });

  test("are bounded, and the oldest can be restored from as it is pushed out", () => {
    const { snapshots, segment, files, put, contents } = setUp();
    for (let count = 0; count < MOST_SNAPSHOTS.manual; count++) {
      snapshots.take(segment, "manual", "");
    }
    expect(() => snapshots.take(segment, "manual", "")).toThrow("Delete one first");
    snapshots.list().forEach((snapshot) => snapshots.remove(snapshot));
    for (let count = 0; count < MOST_SNAPSHOTS.automatic; count++) {
      put("A", pattern(1024, count + 2));
    }
    const [oldest] = snapshots.list();
    files().restore(oldest, "A");
    expect([contents(), snapshots.list().length, snapshots.list().includes(oldest)]).toEqual([
      ONLY_A,
      MOST_SNAPSHOTS.automatic,
      false,
    ]);
  });

  test("are taken on schedule, of what has changed", () => {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const { state, snapshots, put } = setUp("cpm", { now: () => Date.now() });
    onTestFinished(scheduleSnapshots(state, 60));
    const takenAfter = (minutes) => {
      const known = snapshots.list().length;
      vi.advanceTimersByTime(minutes * 60_000);
      return snapshots
        .list()
        .slice(known)
        .map(({ segment }) => segment.name);
    };
    expect(takenAfter(1)).toEqual(["SYSTEM", "SYSTEM1", "WORK"]);
    put("B", pattern(128));
    expect([takenAfter(59), takenAfter(1), takenAfter(180)]).toEqual([[], ["WORK"], []]);
  });
});

describe("floppies", () => {
  test("write protection gives Command 1's error 6 and Command 13's code 2", async () => {
    const { system, state, files, put, contents } = setUp();
    mountFloppy(state, 1, { kind: "cpm", contents: files().volume, writeProtected: true });
    const slave = await attachRaw(system);
    await slave.assign({ drive: 1, sectors: 1 });
    expect(await slave.write(1, 20, sectorOf(1))).toBe(6);
    expect((await slave.send(diskCommand(DiskOperation.initialiseDouble, 1, 0))).diskError).toBe(6);
    expect((await slave.format(0)).map((answer) => answer.byte(5))).toEqual([2]);
    expect(() => put("B", pattern(1), "FLOPPY1")).toThrow("write protected");
    expect(contents("FLOPPY1")).toEqual(ONLY_A);
    protectFloppy(state, 1, false);
    expect(await slave.write(1, 20, sectorOf(1))).toBe(0);
  });

  test("one that Command 13 has formatted in another density is had back", async () => {
    const { system, master, state, snapshots, files, contents } = setUp();
    const floppy = mountFloppy(state, 3, { kind: "cpm", contents: files().volume });
    await (await attachRaw(system)).format(2, "A");
    expect(restoreSnapshot(master, snapshots.list()[0])).toEqual(floppy);
    expect(contents("FLOPPY3")).toEqual(ONLY_A);
  });

  test("one that is ejected leaves no disk, and lives on as a snapshot", async () => {
    const { system, master, state, snapshots, files, contents } = setUp();
    mountFloppy(state, 1, { kind: "cpm", contents: files().volume, writeProtected: true });
    expect(() => mountFloppy(state, 1, { kind: "cpm" })).toThrow("Eject it first");
    ejectFloppy(master, 1);
    const slave = await attachRaw(system);
    await slave.assign({ drive: 1, sectors: 1 });
    expect((await slave.read(1, 0)).diskError).toBe(4);
    mountFloppy(state, 1, { kind: "microdoz", density: "A" });
    expect((await slave.read(1, 8)).data).toEqual(sectorOf(0x20));
    restoreAsNew(state, snapshots.list()[0], "OLD");
    expect(contents("OLD")).toEqual(ONLY_A);
  });
});

describe("a transfer to a MicroDoZ segment that a board has", () => {
  async function withBoard() {
    const made = setUp("microdoz");
    const slave = await attachRaw(made.system, "alice");
    await slave.assign(made.segment);
    return { ...made, slave };
  }

  test("keeps clear of a file that a program is filling and has not entered", async () => {
    const { slave, put } = await withBoard();
    await slave.write(1, 6, sectorOf(7));
    put("B", pattern(1024, 2));
    expect((await slave.read(1, 6)).data).toEqual(sectorOf(7));
  });

  test("is not spoiled by a program that goes on writing to the file that was replaced or deleted", async () => {
    const { slave, files, put, contents } = await withBoard();
    put("A", pattern(1024, 2));
    await slave.write(1, 4, sectorOf(7));
    expect(contents()).toEqual({ "0:A": hex(pattern(1024, 2)) });
    files().delete("A");
    put("B", pattern(2048, 3));
    await slave.write(1, 6, sectorOf(7));
    expect(contents()).toEqual({ "0:B": hex(pattern(2048, 3)) });
  });

  test("leaves alone a file that is open through Command 3", async () => {
    const { state, segment, files, put } = await withBoard();
    state.fileLocks.open(state.slaves.get(1), 5, segment.offset + 4);
    expect(() => put("A", pattern(1))).toThrow("A is open for alice at slave 1");
    expect(() => files().delete("A")).toThrow("A is open");
  });
});

describe("check", () => {
  test("finds a damaged sector, which a restore mends", () => {
    const { system, master, state, snapshots, segment, contents } = setUp();
    const snapshot = snapshots.take(segment, "manual", "");
    state.disks.write(5, segment.offset + 4, sectorOf(9));
    system.store.database
      .prepare("UPDATE sectors SET checksum = 0 WHERE place = ?")
      .run(5 * 65536 + segment.offset + 4);
    expect(checkSystem(system.store).problems).toEqual([
      expect.stringMatching(`^WORK: Damaged.*drive 5: ${segment.offset + 4}.$`),
    ]);
    restoreSnapshot(master, snapshot);
    expect([contents(), checkSystem(system.store).isClean]).toEqual([ONLY_A, true]);
    system.store.database.exec("UPDATE preserved_sectors SET checksum = 1");
    expect(checkSystem(system.store).problems).toEqual([
      `Snapshot ${snapshot.id} has damaged sectors.`,
    ]);
  });

  test.each([
    ["cpm", 16, [200], "A names block 200"],
    [
      "cpm",
      32,
      [0, ...Buffer.from("B          "), 0, 0, 0, 8, 2, ...new Array(15).fill(0)],
      "B shares blocks with A",
    ],
    ["microdoz", 10, word(300), "A runs past the end"],
  ])("finds a fault in a %s directory: %#", (kind, position, bytes, message) => {
    const { system, state, segment } = setUp(kind);
    const sector = state.disks.read(5, segment.offset);
    sector.set(bytes, position);
    state.disks.write(5, segment.offset, sector);
    expect(checkSystem(system.store).problems).toEqual([
      expect.stringContaining(`WORK: ${message}`),
    ]);
  });

  test("finds a damaged SEGMENT file, and no segment is changed until it is mended", () => {
    const { system, master, state } = setUp();
    const sector = state.disks.read(5, 8);
    state.disks.write(5, 8, sector.fill(0, 32, 64));
    expect(checkSystem(system.store).problems).toEqual([
      expect.stringContaining("record 2 of the SEGMENT file"),
    ]);
    expect(() => deleteSegment(master, "WORK")).toThrow("record 2");
  });
});
