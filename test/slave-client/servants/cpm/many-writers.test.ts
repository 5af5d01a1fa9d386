// Two or more boards on one disk, a case at a time. simulation.test.ts has them all at once.
import { describe, expect, test } from "vitest";
import { changeSegment } from "#server/master/segments/changing";
import { checkSystem } from "#server/system/check";
import { breakLock, idOf, listLocks } from "#server/system/locks";
import { restoreSnapshot } from "#server/system/restoring";
import { Call } from "#slave-client/servants/cpm/bdos/calls";
import { pattern } from "../../../disk-store/formats/cpm/volumes.ts";
import { segmentNamed } from "../../../support/raw-slave.ts";
import { openTerminal } from "../../../support/test-system.ts";
import { callerAt, diskOf, DMA, FCB, startCaller, startCpm } from "./cpm-terminal.ts";

const RECORD = 128;
const recordOf = (data, number) => data.subarray(number * RECORD, (number + 1) * RECORD);

async function twoCallers(files = {}, sectors?: number) {
  const alice = await startCaller(files, sectors);
  const bob = await callerAt(await openTerminal(alice.system, "bob"));
  return { ...alice, alice, bob };
}

async function writeRecords({ bdos, memory }, data: Uint8Array) {
  for (let record = 0; record * RECORD < data.length; record++) {
    memory.write(DMA, recordOf(data, record));
    expect((await bdos(Call.writeSequential, FCB)).a).toBe(0);
  }
}

async function readRecords({ bdos, memory }, most = Infinity) {
  const records = [];
  while (records.length < most && (await bdos(Call.readSequential, FCB)).a === 0) {
    records.push(memory.read(DMA, RECORD));
  }
  return Buffer.concat(records);
}

async function save(caller, name: string, data: Uint8Array) {
  expect((await caller.bdos(Call.make, caller.name(name))).a).toBe(0);
  await writeRecords(caller, data);
  expect((await caller.bdos(Call.close, FCB)).a).toBe(0);
}

function renaming({ name, fcb, memory }, from: string, to: string) {
  name(from);
  const both = fcb();
  both.second.fileName = to;
  memory.write(FCB, both.bytes);
  return FCB;
}

describe("a file has one writer", () => {
  const HELD = "[X.DAT on CPM is being written by alice at slave 1.]";

  test.for(["write", "make", "delete", "rename", "replace"])(
    "and another's %s fails",
    async (deed) => {
      const { alice, bob, disk } = await twoCallers({ "X.DAT": pattern(256), "Y.DAT": "y" });
      await alice.bdos(Call.open, alice.name("X.DAT"));
      await writeRecords(alice, pattern(128, 9));
      expect((await bob.bdos(Call.open, bob.name("X.DAT"))).a).toBe(0);
      const attempt = {
        write: () => bob.bdos(Call.writeSequential, FCB),
        make: () => bob.bdos(Call.make, bob.name("X.DAT")),
        delete: () => bob.bdos(Call.delete, bob.name("????????.DAT")),
        rename: () => bob.bdos(Call.rename, renaming(bob, "X.DAT", "Z.DAT")),
        replace: () => bob.bdos(Call.rename, renaming(bob, "Y.DAT", "X.DAT")),
      }[deed];
      const refusal = await attempt();
      expect([refusal.a, refusal.shown.trim()]).toEqual([deed === "write" ? 2 : 0xff, HELD]);
      expect(disk.names()).toEqual(["X.DAT", "Y.DAT", "CALLER.COM"]);
      expect(recordOf(disk.bytes("X.DAT"), 0)).toEqual(Buffer.from(pattern(128, 9)));

      await alice.bdos(Call.close, FCB);
      expect(await attempt()).toMatchObject({ a: 0 });
    },
  );

  test.for(["warm boot", "reset", "leaving"])("until its %s", async (ending) => {
    const { alice, bob, system } = await twoCallers();
    await alice.bdos(Call.make, alice.name("X.DAT"));
    await writeRecords(alice, pattern(256));
    expect((await bob.bdos(Call.delete, bob.name("X.DAT"))).a).toBe(0xff);
    await {
      "warm boot": () => alice.bdos(Call.systemReset),
      reset: () => alice.terminal.reset(),
      leaving: async () => alice.terminal.slave.dispose(),
    }[ending]();
    expect((await bob.bdos(Call.delete, bob.name("X.DAT"))).a).toBe(0);
    expect(system.master.state.sharers.lesseesOn(segmentNamed(system, "CPM"))).toEqual([]);
  });

  test("who goes on from where the last one stopped", async () => {
    const { alice, bob, disk } = await twoCallers({ "X.DAT": pattern(128) });
    for (const caller of [alice, bob]) {
      await caller.bdos(Call.open, caller.name("X.DAT"));
      await readRecords(caller);
    }
    await writeRecords(alice, pattern(3 * 128, 1));
    await alice.bdos(Call.close, FCB);
    await writeRecords(bob, pattern(128, 2));
    await bob.bdos(Call.close, FCB);
    // A second close must not put the length back.
    await alice.bdos(Call.close, FCB);
    expect(disk.bytes("X.DAT")).toEqual(
      Buffer.concat([pattern(128), pattern(128, 2), pattern(3 * 128, 1).subarray(128)]),
    );
  });

  test("whose lease an operator can see and break, after which it writes nothing", async () => {
    const { alice, bob, system, disk } = await twoCallers({ "X.DAT": pattern(256) });
    await alice.bdos(Call.open, alice.name("X.DAT"));
    await writeRecords(alice, pattern(128, 1));
    const [lease] = listLocks(system.master.state);
    expect(lease).toMatchObject({ kind: "lease", subject: "X.DAT on CPM" });
    breakLock(system.master.state, idOf(lease), system.operator);
    await bob.bdos(Call.open, bob.name("X.DAT"));
    await writeRecords(bob, pattern(256, 2));
    await bob.bdos(Call.close, FCB);
    await alice.bdos(Call.writeSequential, FCB);
    expect((await alice.bdos(Call.close, FCB)).a).toBe(0xff);
    expect(alice.terminal.output).toContain("no longer has the file");
    expect(disk.bytes("X.DAT")).toEqual(Buffer.from(pattern(256, 2)));
    await save(alice, "X.DAT", pattern(128, 3));
  });

  test("and one who saves over what another has saved since is told", async () => {
    const { alice, bob } = await twoCallers({ "X.DAT": pattern(128) });
    await alice.bdos(Call.open, alice.name("X.DAT"));
    await save(bob, "X.DAT", pattern(256));
    expect((await alice.bdos(Call.delete, alice.name("X.DAT"))).shown).toContain(
      "Someone else saved X.DAT while you had it open.",
    );
  });
});

describe("a reader", () => {
  test("reads to its end a file that is replaced meanwhile", async () => {
    const old = pattern(300 * RECORD, 1);
    const { alice, bob } = await twoCallers({ "X.DAT": old });
    await alice.bdos(Call.open, alice.name("X.DAT"));
    const start = await readRecords(alice, 1);
    await save(bob, "X.DAT", pattern(300 * RECORD, 2));
    await alice.bdos(Call.searchFirst, alice.name("X.DAT", 0, 0x400));
    expect(Buffer.concat([start, await readRecords(alice)]).equals(old)).toBe(true);
  });

  test("gets an error, and no other file's data, once the room has had to be used again", async () => {
    const { alice, bob } = await twoCallers({ "X.DAT": pattern(40 * 1024, 1) }, 128);
    await alice.bdos(Call.open, alice.name("X.DAT"));
    await bob.bdos(Call.delete, bob.name("X.DAT"));
    await save(bob, "Y.DAT", pattern(58 * 1024, 2));
    alice.memory.fill(DMA, RECORD, 0);
    const { a, shown } = await alice.bdos(Call.readSequential, FCB, " ");
    expect([a, alice.memory.read(DMA, RECORD)]).toEqual([0xff, new Uint8Array(RECORD)]);
    expect(shown).toContain("has been erased or replaced");
  });

  test("cannot write to a file that an upload has replaced, and is told", async () => {
    const { bdos, name, disk } = await startCaller({ "X.DAT": pattern(256) });
    await bdos(Call.open, name("X.DAT"));
    disk.put({ "X.DAT": pattern(256, 5) });
    const { a, shown } = await bdos(Call.writeRandom, FCB);
    expect([a, shown.trim()]).toEqual([
      2,
      "[X.DAT has been erased or replaced since it was opened.]",
    ]);
    expect(disk.bytes("X.DAT")).toEqual(Buffer.from(pattern(256, 5)));
  });
});

test.for(["WORK.$$$", "WORK.$A$", "$$$.SUB", "X$$$$$$$.LIB", "$L.OBJ"])(
  "each board has a %s of its own, until it renames it",
  async (scratch) => {
    const { alice, bob, disk, system } = await twoCallers();
    await save(alice, scratch, pattern(200 * RECORD, 1));
    await save(bob, scratch, pattern(20 * RECORD, 2));
    expect(disk.names()).toEqual(["CALLER.COM"]);
    await alice.bdos(Call.open, alice.name(scratch));
    expect((await readRecords(alice)).equals(pattern(200 * RECORD, 1))).toBe(true);
    await alice.bdos(Call.rename, renaming(alice, scratch, "A.DAT"));
    await bob.bdos(Call.rename, renaming(bob, scratch, "B.DAT"));
    expect(disk.bytes("A.DAT").equals(pattern(200 * RECORD, 1))).toBe(true);
    expect(disk.bytes("B.DAT").equals(pattern(20 * RECORD, 2))).toBe(true);
    expect(checkSystem(system.store).problems).toEqual([]);
  },
);

describe("unlocked mode", () => {
  async function openUnlocked({ bdos, name, memory }, call = Call.open) {
    name("X.DAT");
    memory.writeByte(FCB + 5, memory.readByte(FCB + 5) | 0x80);
    return (await bdos(call, FCB)).a;
  }

  async function at({ bdos, memory }, call: number, record: number, fill?: number) {
    memory.write(FCB + 33, [record & 0xff, record >> 8, 0]);
    memory.fill(DMA, RECORD, fill ?? 0xee);
    return (await bdos(call, FCB)).a;
  }

  test("lets two programs write the records of one sector, and lengthen the file", async () => {
    const { alice, bob, disk, system } = await twoCallers();
    expect([await openUnlocked(alice, Call.make), await openUnlocked(bob)]).toEqual([0, 0]);
    const records = [0, 1, 2, 3, 300, 301, 17, 16];
    for (const pair of [0, 2, 4, 6].map((start) => records.slice(start, start + 2))) {
      const writes = [alice, bob].map((caller, index) =>
        at(caller, Call.writeRandom, pair[index], pair[index] + 1),
      );
      expect(await Promise.all(writes)).toEqual([0, 0]);
    }
    expect(await at(alice, Call.readRandom, 301)).toBe(0);
    expect(alice.memory.readByte(DMA)).toBe(302 & 0xff);
    const data = disk.bytes("X.DAT");
    expect(records.map((record) => data[record * RECORD])).toEqual(
      records.map((n) => (n + 1) & 0xff),
    );
    expect(checkSystem(system.store).problems).toEqual([]);
  });

  test("locks records with MP/M II's codes, and keeps ordinary writers out", async () => {
    const { alice, bob } = await twoCallers({ "X.DAT": pattern(512) });
    await openUnlocked(alice);
    await bob.bdos(Call.open, bob.name("X.DAT"));
    expect(await at(bob, Call.writeRandom, 0)).toBe(2);
    await openUnlocked(bob);
    expect(await at(alice, Call.lockRecord, 1)).toBe(0);
    expect(await at(bob, Call.lockRecord, 1)).toBe(8);
    expect(await at(bob, Call.writeRandom, 1)).toBe(8);
    expect([await at(bob, Call.readRandom, 1), await at(bob, Call.writeRandom, 2)]).toEqual([0, 0]);
    expect([await at(bob, Call.lockRecord, 100), await at(bob, Call.lockRecord, 999)]).toEqual([
      1, 4,
    ]);
    expect(await at(alice, Call.unlockRecord, 1)).toBe(0);
    expect(await at(bob, Call.lockRecord, 1)).toBe(0);
    await bob.bdos(Call.close, FCB);
    expect(await at(alice, Call.lockRecord, 1)).toBe(0);
  });

  test("TALLY loses no count among four terminals", async () => {
    const { system, terminal, disk } = await startCpm();
    const others = await Promise.all(["b", "c", "d"].map((name) => openTerminal(system, name)));
    const terminals = [terminal, ...others];
    for (const each of terminals) {
      await each.type("TALLY");
    }
    await Promise.all(terminals.map((each) => each.press(" ".repeat(30))));
    expect(await terminal.press(" ")).toBe(" 121");
    expect(disk.bytes("TALLY.DAT").readUInt16LE()).toBe(121);
  });
});

describe("an operator", () => {
  test("is refused by name against a writer, and nothing of the writer's is lost", async () => {
    const alice = await startCaller({ "X.DAT": pattern(256) });
    const { system, disk, bdos, name } = alice;
    const snapshot = system.master.state.snapshots.take(segmentNamed(system, "CPM"), "manual", "");
    const files = system.files(system.operator, "CPM");
    await bdos(Call.open, name("X.DAT"));
    await writeRecords(alice, pattern(128, 1));
    for (const attempt of [
      () => disk.put({ "X.DAT": pattern(128) }),
      () => files.delete("X.DAT"),
      () => files.restore(snapshot, "X.DAT"),
      () => restoreSnapshot(system.master, snapshot),
      () => changeSegment(system.master, "CPM", { sectors: 16384 }),
    ]) {
      expect(attempt).toThrow("alice at slave 1");
    }
    await writeRecords(alice, pattern(128, 2));
    await bdos(Call.close, FCB);
    expect(disk.bytes("X.DAT")).toEqual(Buffer.concat([pattern(128, 1), pattern(128, 2)]));
  });

  test.for([
    ["where it is", false],
    ["by moving it", true],
  ])("grows a segment %s under a reader and an idle prompt", async ([, isHemmedIn]) => {
    const data = pattern(400 * RECORD);
    const alice = await startCaller({ "X.DAT": data }, 1024);
    const { system } = alice;
    const bob = await openTerminal(system, "bob");
    if (isHemmedIn) {
      system.createSegment({ name: "NEXT", kind: "cpm", sectors: 128, access: "open" });
    }
    await alice.bdos(Call.open, alice.name("X.DAT"));
    const start = await readRecords(alice, 3);
    changeSegment(system.master, "CPM", { sectors: 16384 });
    expect(Buffer.concat([start, await readRecords(alice)]).equals(data)).toBe(true);
    await save(alice, "Y.DAT", pattern(256));
    expect(await bob.press("\x03")).not.toContain("Err");
    expect(await bob.type("PIP Z.DAT=Y.DAT\rASSIGN")).toContain("A: CPM       8192K");
    expect(diskOf(system).bytes("Z.DAT")).toEqual(Buffer.from(pattern(256)));
    expect(bob.output.match(/60K CP\/M/g)).toHaveLength(1);
    expect(checkSystem(system.store).problems).toEqual([]);
  });

  test("grows a MicroDoZ segment under its idle users", async () => {
    const { system } = await startCpm({}, 128, {
      turnkey: "",
      sharedSectors: { cpm: 128, microdoz: 64 },
    });
    const bob = await openTerminal(system, "bob");
    system.createSegment({ name: "NEXT", kind: "cpm", sectors: 128, access: "open" });
    await bob.type("CR FIRST 2");
    changeSegment(system.master, "SHARED", { sectors: 1024 });
    expect(await bob.type("LI")).toContain("FIRST");
    await bob.type("CR LARGE 1000");
    const names = system
      .files(system.operator, "SHARED")
      .list()
      .map(({ name }) => name);
    expect(names).toEqual(["FIRST", "LARGE"]);
  });

  test("restores a snapshot under an idle prompt", async () => {
    const { system, disk, type } = await startCpm({ "A.TXT": "first\n" });
    const snapshot = system.master.state.snapshots.take(segmentNamed(system, "CPM"), "manual", "");
    await type("PIP A.TXT=A.TXT[U]\rSAVE 4 B.DAT\rTYPE A.TXT");
    restoreSnapshot(system.master, snapshot);
    expect(await type("TYPE A.TXT")).toContain("first");
    await type("SAVE 1 C.DAT");
    expect(disk.names()).toEqual(["A.TXT", "C.DAT"]);
  });

  test("frees room at once by deleting, while others sit idle", async () => {
    const { system, disk, type } = await startCpm({ "BIG.DAT": pattern(50 * 1024) }, 128);
    const bob = await openTerminal(system, "bob");
    await bob.type("SAVE 1 SMALL.DAT\rDUMP SMALL.DAT");
    system.files(system.operator, "CPM").delete("BIG.DAT");
    expect(await type("SAVE 200 MINE.DAT")).not.toContain("NO SPACE");
    await bob.type("ERA MINE.DAT");
    disk.put({ "BIG.DAT": pattern(60 * 1024) });
    expect(disk.names().sort()).toEqual(["BIG.DAT", "SMALL.DAT"]);
  });
});

test("a person at a full disk can make room and go on", async () => {
  const { system, disk } = await startCpm({ "BIG.DAT": pattern(50 * 1024) }, 128);
  const bob = await openTerminal(system, "bob", { showFrame() {} });
  expect(await bob.type("SAVE 100 MINE.DAT")).toContain("The disk is full.");
  system.files(system.operator, "CPM").delete("BIG.DAT");
  expect(await bob.press("r")).toBe("\r\nA>");
  expect(disk.bytes("MINE.DAT")).toHaveLength(25600);
});
