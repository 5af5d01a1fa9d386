import { beforeEach, describe, expect, test } from "vitest";
import { bytesOf } from "#protocol";
import { FORMER_SLOTS_PER_ACCOUNT } from "#server/master/queue/former-slots";
import { changeSegment, deleteSegment } from "#server/master/segments/changing";
import { connectInProcess } from "#server/system/in-process-channel";
import { afterCrash, systemOnFile } from "../../support/crashes.ts";
import { addMenuSegment, driveOf, setOption } from "../../support/menus.ts";
import { sendBlock } from "../../support/printing.ts";
import { attachRaw, RawSlave, sectorOf, segmentNamed, word } from "../../support/raw-slave.ts";
import { controlGraceTime } from "../../support/sleep.ts";
import { accountOf, startSystem } from "../../support/test-system.ts";

let endGraceTime: () => void;
beforeEach(() => void (endGraceTime = controlGraceTime()));

const knock = (system, name, key?) =>
  new RawSlave(connectInProcess(system, accountOf(system, name)), key);
const seated = (system) => system.master.slots.map(({ account }) => account.name);
const CHOOSE_CLUB = [32, 0, 9, 0, ...bytesOf("MENU1&".padEnd(28))];

async function parkable(system, name = "alice") {
  const slave = await attachRaw(system, name);
  await slave.send([50]);
  return slave;
}

async function fallAsleep(slave: RawSlave) {
  await slave.leave(1006);
  endGraceTime();
}

async function comeBack(system, before: RawSlave, name = "alice") {
  const slave = knock(system, name, before.resumeKey);
  const notice = JSON.parse(String(await slave.next()));
  slave.serial = before.serial;
  return { slave, notice };
}

async function lockFile(slave: RawSlave, { drive, offset }) {
  const handle = (await slave.send([3, 0, drive, ...word(offset + 20)])).word(7);
  return (await slave.send([3, 1, ...word(handle)])).byte(6) === 0;
}

async function lockDrive(slave: RawSlave, drive: number) {
  const { command } = await slave.send([9, 0]);
  return (await slave.send(command.with(1, 1).with(2 + drive, slave.number))).byte(3) === 0;
}

const assign = async (slave, system, name, lock = 0) =>
  (await slave.assign({ ...segmentNamed(system, name), lock })) === 0;
const succeeds = (work: () => unknown) => {
  try {
    work();
    return true;
  } catch (error) {
    expect(error.message).toMatch(/lock|in use/);
    return false;
  }
};

test("a parked slave that is in nobody's way comes back to all that it held", async () => {
  const system = startSystem();
  const shared = segmentNamed(system, "SHARED");
  const alice = await parkable(system);
  await alice.assign(shared);
  await lockFile(alice, shared);
  await fallAsleep(alice);
  const bob = await attachRaw(system, "bob");
  await bob.assign(shared);
  await bob.write(1, 50, sectorOf(1));
  expect(await assign(bob, system, "ALICE-M", 1)).toBe(false);

  const { slave, notice } = await comeBack(system, alice);
  expect(notice).toEqual({ type: "attached", version: 1, slave: 1, resume: alice.resumeKey });
  expect(await slave.write(1, 51, sectorOf(2))).toBe(0);
  expect(await lockFile(bob, shared)).toBe(false);
});

const WAYS = {
  "a file's lock": {
    hold: (slave, system) => lockFile(slave, segmentNamed(system, "SHARED")),
    want: (slave, system) => lockFile(slave, segmentNamed(system, "SHARED")),
  },
  "a locked segment": {
    hold: (slave, system) => assign(slave, system, "SHARED", 1),
    want: (slave, system) => assign(slave, system, "SHARED"),
  },
  "a segment to lock": {
    hold: (slave, system) => assign(slave, system, "SHARED"),
    want: (slave, system) => assign(slave, system, "SHARED", 1),
  },
  "a search for a segment": {
    hold: (slave, system) => assign(slave, system, "SHARED"),
    async want(slave, system) {
      const { drive, offset } = segmentNamed(system, "SHARED");
      await slave.send([11]);
      return (await slave.send([7, 1, drive, ...word(offset)])).byte(6) === 0;
    },
  },
  "a CP/M segment's one writer": {
    hold: (slave, system) => assign(slave, system, "CPM"),
    want: async (slave, system) =>
      (await assign(slave, system, "CPM")) && (await slave.write(1, 99, sectorOf(1))) === 0,
  },
  "a drive's lock": {
    hold: (slave) => lockDrive(slave, 5),
    want: async (slave) => (await slave.read(5, 0)).diskError === 0,
  },
  "a floppy to format": {
    hold: (slave) => lockDrive(slave, 1),
    want: async (slave) => (await slave.format(0, "A")).at(-1).byte(5) === 0,
  },
  "a device's lock": {
    async hold(slave) {
      const { data } = await slave.send([8, 0, 0]);
      return (await slave.send([8, 1, 0], data.with(127 * 2 + 1, slave.number))).byte(4) === 0;
    },
    want: async (slave) => (await sendBlock(slave, 127, "HELLO")) === 0,
  },
  "a menu option": {
    hold(slave, system) {
      setOption(system, { drives: [driveOf("SHARED", true), ...Array(6).fill(null)] });
      return assign(slave, system, "SHARED");
    },
    want: async (slave) => (await slave.send(CHOOSE_CLUB)).byte(2) === 0,
  },
  "a segment to delete": {
    hold: (slave, system) => assign(slave, system, "SHARED"),
    want: (_, system) => succeeds(() => deleteSegment(system.master, "SHARED")),
  },
  "a segment to initialise with SEGINIT": {
    hold: (slave, system) => assign(slave, system, "SHARED"),
    want: async (slave) => (await slave.send([34, 0, 5, ...bytesOf("SHARED  ")])).byte(2) === 0,
  },
  "an upload": {
    hold: (slave, system) => assign(slave, system, "SHARED", 1),
    want: (_, system) =>
      succeeds(() =>
        system.files(accountOf(system, "bob"), "SHARED").put("A.txt", bytesOf("A"), {}),
      ),
  },
};

test.for(Object.keys(WAYS))("%s: the holder gives way only once it is overdue", async (name) => {
  const { hold, want } = WAYS[name];
  const system = startSystem();
  const holder = await parkable(system, "operator");
  const other = await attachRaw(system);
  expect(await hold(holder, system)).toBe(true);
  await holder.leave(1006);
  expect(await want(other, system)).toBe(false);
  endGraceTime();
  expect(seated(system)).toHaveLength(2);
  expect(await want(other, system)).toBe(true);
  expect(seated(system)).toHaveLength(1);
});

test("a stranger cannot put anybody out of a private segment", async () => {
  const system = startSystem();
  const alice = await parkable(system);
  await assign(alice, system, "ALICE-C");
  await fallAsleep(alice);
  expect(await assign(await attachRaw(system, "bob"), system, "ALICE-C", 1)).toBe(false);
  expect(seated(system)).toEqual(["alice", "bob"]);
});

test("a change that fails leaves the sleeper as it was", async () => {
  const system = startSystem();
  const alice = await parkable(system);
  await assign(alice, system, "SHARED", 1);
  await fallAsleep(alice);
  const failing = () =>
    system.master.state.disks.store.transaction(() => {
      deleteSegment(system.master, "SHARED");
      throw new Error("undone");
    });
  expect(failing).toThrow("undone");
  expect(system.master.slots[0].isOverdue).toBe(true);
  const { slave, notice } = await comeBack(system, alice);
  expect([notice.newSeatAfter, await slave.write(1, 50, sectorOf(1))]).toEqual([undefined, 0]);
});

describe("seats", () => {
  test("the last to be taken is that of the slave that has been overdue longest", async () => {
    const system = startSystem();
    const slaves = [];
    for (let count = 0; count < 16; count++) {
      slaves.push(await parkable(system));
    }
    await fallAsleep(slaves[6]);
    await fallAsleep(slaves[2]);
    await slaves[0].leave(1006);
    await slaves[9].leave();
    const numberOfNext = async () => (await attachRaw(system, "bob")).number;
    expect([await numberOfNext(), await numberOfNext(), await numberOfNext()]).toEqual([10, 7, 3]);
    expect((await knock(system, "bob").closed).code).toBe(1013);
    expect((await knock(system, "alice", slaves[6].resumeKey).closed).code).toBe(1013);
    await slaves[15].leave();
    expect((await comeBack(system, slaves[6])).notice.slave).toBe(16);
  });

  test("a pinned number goes to its account, and only so many former slaves are remembered", async () => {
    const system = startSystem();
    system.accounts.add("grace", "user", 16);
    const slaves = [];
    for (let count = 0; count < FORMER_SLOTS_PER_ACCOUNT + 2; count++) {
      slaves.push(await parkable(system, "grace"));
      await fallAsleep(slaves.at(-1));
    }
    expect(new Set(slaves.map(({ number }) => number))).toEqual(new Set([16]));
    expect((await knock(system, "grace", slaves[0].resumeKey).closed).code).toBe(4004);
    expect((await knock(system, "bob", slaves[1].resumeKey).closed).code).toBe(4004);
    expect((await comeBack(system, slaves[1], "grace")).notice.slave).toBe(16);
  });
});

describe("at a new seat", () => {
  test("a slave gets its last answers, its grant and what may be had of its table, even after a crash", async () => {
    let system = systemOnFile();
    const club = addMenuSegment(system);
    const drives = [driveOf("CLUB"), driveOf("SHARED"), driveOf("CPM"), null, null, null, null];
    setOption(system, { drives });
    const alice = await parkable(system);
    await alice.send(CHOOSE_CLUB);
    await alice.write(1, 50, sectorOf(1));
    await fallAsleep(alice);
    changeSegment(system.master, "SHARED", {
      sectors: segmentNamed(system, "SHARED").sectors + 256,
    });
    system.master.state.disks.write(club.drive, club.offset + 50, sectorOf(2));
    system = afterCrash(system);

    const { slave, notice } = await comeBack(system, alice);
    expect(notice.newSeatAfter).toBe(alice.serial);
    slave.serial--;
    expect(await slave.write(1, 50, sectorOf(1))).toBe(0);
    expect(system.master.state.disks.read(club.drive, club.offset + 50)[0]).toBe(2);
    expect(await slave.write(1, 50, sectorOf(1))).toBe(8);
    const recalled = await slave.send([51]);
    expect([recalled.byte(2) & 1, recalled.byte(3)]).toEqual([1, 0b10]);
    await slave.send([11]);
    expect((await slave.send([6], recalled.data)).byte(2)).toBe(0);
    expect([(await slave.read(1, 50)).data[0], (await slave.read(2, 0)).diskError]).toEqual([2, 8]);
  });

  test("it is told so at every return until it has settled in", async () => {
    const system = startSystem();
    const alice = await parkable(system);
    await assign(alice, system, "CPM");
    await fallAsleep(alice);
    await assign(await attachRaw(system, "bob"), system, "CPM");
    const first = await comeBack(system, alice);
    await first.slave.leave(1006);
    const second = await comeBack(system, alice);
    expect(second.notice.newSeatAfter).toBe(alice.serial);
    await second.slave.send([50]);
    await second.slave.leave(1006);
    expect((await comeBack(system, alice)).notice.newSeatAfter).toBeUndefined();
  });
});

test("a sleeping guest's things are kept, but can make way", async () => {
  let now = 0;
  const system = startSystem({ now: () => now, guests: true });
  const guest = system.guests.accountForTerminal(system.guests.stranger());
  await fallAsleep(await parkable(system, guest.name));
  system.guests.sweep();
  now += 24 * 60 * 60_000;
  system.guests.sweep();
  expect(system.guests.list()).toHaveLength(1);
  system.guests.throwAway(guest);
  expect([system.guests.list(), seated(system)]).toEqual([[], []]);
});
