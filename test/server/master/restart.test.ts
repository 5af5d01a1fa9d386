import { statSync } from "node:fs";
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { bytesOf, Device, dispatchIo, IoOperation, textOf } from "#protocol";
import { BusySectors, MAX_RUNS } from "#server/master/access/busy-sectors";
import { GRACE_TIME_MS } from "#server/master/master";
import { connectInProcess } from "#server/system/in-process-channel";
import { afterCrash, systemOnFile } from "../../support/crashes.ts";
import {
  attachRaw,
  diskCommand,
  RawSlave,
  sectorOf,
  segmentNamed,
  word,
} from "../../support/raw-slave.ts";
import { accountOf } from "../../support/test-system.ts";

afterEach(() => vi.useRealTimers());

/** Comes back as if the last `lost` answers had never arrived. */
async function resume(system, before, name, lost = 0) {
  const slave = await attachRaw(system, name, before.resumeKey);
  slave.serial = before.serial - lost;
  return slave;
}

const closeOfResume = async (system, name, key) =>
  (await new RawSlave(connectInProcess(system, accountOf(system, name)), key).closed).code;
const versionAt = async (slave) => (await slave.send([17, 1])).command.slice(7, 11);
const guarded = (address, version) => [
  18,
  ...diskCommand(1, 1, address).slice(1),
  0,
  0,
  ...version,
];

async function aliceOnShared(options = {}) {
  const system = systemOnFile(options);
  const alice = await attachRaw(system, "alice");
  const shared = segmentNamed(system, "SHARED");
  await alice.assign(shared);
  return { system, alice, shared };
}

describe("after a crash", () => {
  test("every lock is still its holder's", async () => {
    const before = systemOnFile({ now: () => 0 });
    const holder = await attachRaw(before);
    const shared = segmentNamed(before, "SHARED");
    await holder.assign({ ...shared, lock: 1 });
    const handle = (await holder.send([3, 0, 5, 9, 0])).word(7);
    await holder.send([3, 1, ...word(handle)]);
    const { devices, userBuffer, driveLocks } = before.master.state;
    devices.lock(before.master.slots[0], 127);
    driveLocks.set(before.master.slots[0], 8, 1);
    userBuffer.write(sectorOf(7));
    await holder.send([11]);

    const after = afterCrash(before, { now: () => 0 });
    const bob = await attachRaw(after, "bob");
    expect(bob.number).toBe(2);
    expect((await bob.send([11])).byte(2)).toBe(2);
    expect((await bob.send([3, 0, 5, 9, 0])).word(7)).toBe(handle);
    expect((await bob.send([3, 1, ...word(handle)])).byte(6)).not.toBe(0);
    expect(after.master.state.devices.lockTable).toEqual(devices.lockTable);
    expect(after.master.state.driveLocks.table()).toEqual(driveLocks.table());
    expect(after.master.state.userBuffer.read()).toEqual(sectorOf(7));

    const back = await resume(after, holder, "operator");
    expect(await back.write(1, 50, sectorOf(1))).toBe(0);
    await back.assign({ ...shared, lock: 1 });
    expect(await bob.assign(shared)).toBe(3);
  });

  test("frames sent again get their first answers, even a read that a write followed", async () => {
    const { system, alice } = await aliceOnShared();
    await alice.write(1, 50, sectorOf(1));
    const frames = [
      [diskCommand(0, 1, 50)],
      [diskCommand(1, 1, 50), sectorOf(2)],
      [guarded(0, await versionAt(alice)), sectorOf(0x20)],
      [[3, 0, 5, 9, 0]],
    ];
    const exchange = async (slave) => {
      const answers = [];
      for (const [command, data] of frames) {
        const answer = await slave.send(command, data);
        answers.push([answer.command, answer.data, answer.diskError]);
      }
      return answers;
    };
    const first = await exchange(alice);
    expect([first[0][1], first[2][2]]).toEqual([sectorOf(1), 0]);

    const back = await resume(afterCrash(afterCrash(system)), alice, "alice", frames.length);
    expect(await exchange(back)).toEqual(first);
    const close = [3, 3, ...first[3][0].slice(6, 8)];
    expect([(await back.send(close)).byte(6), (await back.send(close)).byte(6)]).toEqual([0, 3]);
  });

  test("a directory version from before never matches", async () => {
    const { system, alice } = await aliceOnShared();
    const version = await versionAt(alice);
    const back = await resume(afterCrash(system), alice, "alice");
    const number = (bytes) => Buffer.from(bytes).readUInt32LE();
    expect(number(await versionAt(back))).toBeGreaterThan(number(version));
    expect((await back.send(guarded(0, version), sectorOf(0))).diskError).toBe(10);
  });

  test("a format goes on from its track", async () => {
    const system = systemOnFile();
    const before = await attachRaw(system, "alice");
    let answer = await before.send([13, 67, 0, 0x20, 0, 0xff, 0xff]);
    const after = afterCrash(system);
    const back = await resume(after, before, "alice");
    for (let track = 1; track < 77; track++) {
      answer = await back.send(answer.command);
      expect([answer.byte(5), answer.byte(6)]).toEqual([0, track]);
    }
    expect(after.store.drives.sectorsOf(1)).toBe(1232);
  });

  test("a transfer still keeps clear of a CP/M file that is not yet closed", async () => {
    const system = systemOnFile();
    const before = await attachRaw(system, "alice");
    const cpm = segmentNamed(system, "CPM");
    await before.assign(cpm);
    const addresses = Array.from({ length: 40 }, (_, index) => cpm.directorySectors + index);
    for (const address of addresses) {
      await before.write(1, address, sectorOf(5));
    }
    const after = afterCrash(system);
    after.files(after.operator, "CPM").put("NEW.COM", new Uint8Array(4096), {});
    const back = await resume(after, before, "alice");
    for (const address of addresses) {
      expect((await back.read(1, address)).data[0]).toBe(5);
    }
  });

  test("a print job and a message go on, with no byte twice", async () => {
    const system = systemOnFile();
    const before = await attachRaw(system, "alice");
    const bob = await attachRaw(system, "bob");
    const output = (device, text) => [
      ...dispatchIo.create({
        operation: IoOperation.output,
        device,
        slave: 1,
        count: text.length,
        data: bytesOf(text),
      }),
    ];
    const print = output(Device.masterPrinter, "ONE ");
    await before.send(print);
    system.messages.send(system.master.slots[0], system.master.slots[1], "Tea is ready");
    system.master.state.ledger.settle();

    const after = afterCrash(system);
    const back = await resume(after, before, "alice", 1);
    await back.send(print);
    await back.send(output(Device.masterPrinter, "TWO"));
    expect(after.spooler.list(after.operator).map(({ bytes }) => bytes)).toEqual([7]);
    const reader = await resume(after, bob, "bob");
    expect(await reader.next()).toBe('{"type":"messages"}');
    expect(textOf((await reader.send([25])).data)).toContain("Tea is ready");
  });

  test("a reboot that the slave never heard of is told, until it boots", async () => {
    const { system, alice } = await aliceOnShared();
    system.master.reboot(1);
    const after = afterCrash(system);
    const back = await resume(after, alice, "alice");
    expect(await back.next()).toBe('{"type":"reset"}');
    await back.send([0]);
    expect((await (await resume(afterCrash(after), back, "alice")).send([4])).byte(2)).toBe(1);
  });

  test("a slave that stays away loses its locks, and another crash does not give them back", async () => {
    const { system, alice, shared } = await aliceOnShared();
    await alice.assign({ ...shared, lock: 1 });
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const after = afterCrash(system);
    const bob = await attachRaw(after, "bob");
    vi.advanceTimersByTime(GRACE_TIME_MS - 1);
    expect(await bob.assign(shared)).toBe(3);
    vi.advanceTimersByTime(1);
    expect(await closeOfResume(afterCrash(after), "alice", alice.resumeKey)).toBe(4004);
    expect(await bob.assign(shared)).toBe(0);
  });

  test("a newcomer never gets the answers of the last slave with its number", async () => {
    const { system, alice } = await aliceOnShared();
    await alice.leave();
    const bob = await attachRaw(system, "bob");
    const back = await resume(afterCrash(system), bob, "bob");
    expect((await back.send([4])).command.slice(0, 2)).toEqual([4, 1]);
  });

  test("if the stored locks are unreadable, the slaves reboot and the disks are whole", async () => {
    const { system, alice, shared } = await aliceOnShared();
    await alice.write(1, 50, sectorOf(3));
    system.store.database.exec("UPDATE holdings SET json = '{' WHERE name = 'file-locks'");
    const after = afterCrash(system);
    expect(await closeOfResume(after, "alice", alice.resumeKey)).toBe(4004);
    const fresh = await attachRaw(after, "alice");
    await fresh.assign({ ...shared, lock: 1 });
    expect([fresh.number, (await fresh.read(1, 50)).data]).toEqual([1, sectorOf(3)]);
  });
});

describe("the cost", () => {
  test("commands that change nothing write nothing", async () => {
    const { system, alice } = await aliceOnShared({ now: () => 0 });
    await (await attachRaw(system, "bob")).send([11]);
    const log = () => statSync(`${system.store.database.name}-wal`, { bigint: true });
    const before = [system.master.counts.commits, log().size, log().mtimeNs];
    for (const command of [
      diskCommand(0, 1, 9),
      [2, 0, 1],
      [4],
      [11],
      [5],
      [12],
      [16],
      [17, 1],
      [3, 1, 9, 9],
    ]) {
      await alice.send(command);
    }
    expect([system.master.counts.commits, log().size, log().mtimeNs]).toEqual(before);
  });

  test("stored answers do not pile up", async () => {
    const { system, alice } = await aliceOnShared();
    for (let batch = 0; batch < 70; batch++) {
      const writes = Array.from({ length: 64 }, () =>
        alice.post(diskCommand(1, 1, 50), sectorOf(batch)),
      );
      for (let left = writes.length; left > 0; left--) {
        await alice.nextAnswer();
      }
    }
    expect(
      system.store.database.prepare("SELECT sum(count) FROM answers").pluck().get(),
    ).toBeLessThan(3200);
    const back = await resume(afterCrash(system), alice, "alice", 64);
    await back.write(1, 50, sectorOf(0));
    back.serial = alice.serial;
    expect((await back.read(1, 50)).data).toEqual(sectorOf(69));
  });

  test("busy sectors are exact while few, and never forget one", () => {
    fc.assert(
      fc.property(fc.array(fc.nat(600), { maxLength: 300, size: "max" }), (sectors) => {
        const busy = new BusySectors();
        sectors.forEach((sector) => busy.add(sector));
        const distinct = [...new Set(sectors)].sort((one, other) => one - other);
        const held = new Set(busy);
        expect(busy.runs.length).toBeLessThanOrEqual(MAX_RUNS);
        expect(
          distinct.length <= MAX_RUNS ? [...busy] : distinct.filter((sector) => held.has(sector)),
        ).toEqual(distinct);
      }),
    );
  });
});

describe("while the host's disk takes no commit", () => {
  const setFull = (system, isFull) => system.store.database.pragma(`query_only = ${isFull}`);

  async function lockWhileFull() {
    const { system, alice } = await aliceOnShared({ now: () => 0 });
    setFull(system, true);
    alice.post([11]);
    const notice = JSON.parse(await alice.next());
    expect([notice.type, (await alice.nextAnswer()).byte(2)]).toEqual(["rekey", 0]);
    alice.resumeKey = notice.resume;
    return { system, alice };
  }

  test("writes fail and are undone, while reads and locks go on", async () => {
    const { system, alice } = await lockWhileFull();
    expect(await alice.write(1, 50, sectorOf(1))).toBe(3);
    expect((await alice.send([13, 67, 0, 0x20, 0, 0xff, 0xff])).byte(5)).not.toBe(0);
    expect(system.master.state.driveLocks.isLocked(1)).toBe(false);
    expect((await alice.read(1, 50)).data).toEqual(sectorOf(0x20));
    expect(system.master.state.tableLocks.diskTable.isHeldBy(system.master.slots[0])).toBe(true);
    expect(system.master.isStoreFailing).toBe(true);
  });

  test("a crash then reboots a slave whose locks were not stored", async () => {
    const { system, alice } = await lockWhileFull();
    expect(await closeOfResume(afterCrash(system), "alice", alice.resumeKey)).toBe(4004);
  });

  test("another slave's commit stores them with their answers", async () => {
    const { system, alice } = await aliceOnShared();
    setFull(system, true);
    const open = [3, 0, 5, 9, 0];
    alice.post(open);
    alice.resumeKey = JSON.parse(await alice.next()).resume;
    setFull(system, false);
    await (await attachRaw(system, "bob")).send([11]);
    const back = await resume(afterCrash(system), alice, "alice", 1);
    const close = [3, 3, ...word((await back.send(open)).word(7))];
    expect([(await back.send(close)).byte(6), (await back.send(close)).byte(6)]).toEqual([0, 3]);
  });

  test("the first commit afterwards stores them", async () => {
    const { system, alice } = await lockWhileFull();
    setFull(system, false);
    expect([await alice.write(1, 50, sectorOf(1)), system.master.isStoreFailing]).toEqual([
      0,
      false,
    ]);
    const back = await resume(afterCrash(system, { now: () => 0 }), alice, "alice");
    expect((await back.send([6], new Uint8Array(56))).byte(2)).toBe(0);
  });
});

test("a command that throws is undone with its locks, and fails no other slave's", async () => {
  const { system, alice, shared } = await aliceOnShared();
  const bob = await attachRaw(system, "bob");
  vi.spyOn(system.master.state.formatter, "formatTrack").mockImplementation(() => {
    throw new Error("a fault of the master's");
  });
  alice.post([3, 0, shared.drive, ...word(shared.offset + 9)]);
  alice.post(diskCommand(1, 1, 50), sectorOf(1));
  bob.post([13, 67, 0, 0x20, 0, 0xff, 0xff]);
  const close = [3, 3, ...word((await alice.nextAnswer()).word(7))];
  expect((await alice.nextAnswer()).diskError).toBe(0);
  expect((await bob.nextAnswer()).byte(5)).not.toBe(0);
  expect(system.master.state.driveLocks.isLocked(1)).toBe(false);
  expect([(await alice.send(close)).byte(6), (await alice.send(close)).byte(6)]).toEqual([0, 3]);
});
