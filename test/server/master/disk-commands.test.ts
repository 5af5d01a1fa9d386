import { describe, expect, test, vi } from "vitest";
import {
  attachRaw,
  diskCommand,
  entryOf,
  sectorOf,
  segmentNamed,
  word,
} from "../../support/raw-slave.ts";
import { startSystem } from "../../support/test-system.ts";

async function onShared(accountName = "alice", options = {}) {
  const system = startSystem(options);
  const slave = await attachRaw(system, accountName);
  const shared = segmentNamed(system, "SHARED");
  await slave.assign(shared);
  return { system, slave, shared };
}

describe("Command 0", () => {
  test("answers 256 bytes of SLVBOOT, and leaves the slave with SYSTEM alone", async () => {
    const { system, slave } = await onShared();
    const { data } = await slave.send([0]);
    expect(data).toEqual(system.files(system.operator, "SYSTEM").get("SLVBOOT").subarray(0, 256));
    expect((await slave.read(1, 0)).diskError).toBe(8);
    expect((await slave.read(5, 0)).diskError).toBe(0);
  });
});

describe("Command 1", () => {
  test("moves a sector, lowers the count and raises the address", async () => {
    const { slave } = await onShared();
    const written = await slave.send(diskCommand(1, 1, 0x1ff, 3), sectorOf(7));
    expect([written.diskError, written.byte(6), written.word(15), written.data.length]).toEqual([
      0, 2, 0x200, 0,
    ]);
    const read = await slave.read(1, 0x1ff);
    expect([read.byte(6), read.word(15), read.data]).toEqual([0, 0x200, sectorOf(7)]);
  });

  test("an error leaves the count and address, and brings no data", async () => {
    const { slave, shared } = await onShared();
    const answer = await slave.read(1, shared.sectors);
    expect([answer.diskError, answer.byte(6), answer.word(15), answer.data.length]).toEqual([
      8,
      1,
      shared.sectors,
      0,
    ]);
  });

  test.each([0, 2, 8, 127])("logical drive %i is unassigned", async (drive) => {
    const { slave } = await onShared();
    expect((await slave.read(drive, 0)).diskError).toBe(8);
  });

  test("an unknown operation is an error", async () => {
    const { slave } = await onShared();
    expect((await slave.send(diskCommand(2, 1, 0))).diskError).toBe(8);
  });

  test("the entry in the command is not believed", async () => {
    const { slave } = await onShared();
    await slave.write(1, 0, sectorOf(0x55));
    const command = diskCommand(0, 1, 0);
    command.splice(6, 8, ...entryOf({ drive: 5, sectors: 50000 }));
    expect((await slave.send(command)).data).toEqual(sectorOf(0x55));
  });

  test.each([0xff, 0xfe])(
    "operation %i initialises the segment and nothing else",
    async (operation) => {
      const { system, slave, shared } = await onShared();
      await slave.assign(shared, segmentNamed(system, "CPM"));
      await slave.write(1, 0, sectorOf(1));
      await slave.write(2, 8191, sectorOf(2));
      expect((await slave.send(diskCommand(operation, 2, 0))).diskError).toBe(0);
      expect((await slave.read(2, 0)).data).toEqual(sectorOf(0xe5));
      expect((await slave.read(2, 8191)).data).toEqual(sectorOf(0x20));
      expect((await slave.read(1, 0)).data).toEqual(sectorOf(1));
    },
  );

  test("not even an operator initialises SYSTEM", async () => {
    const slave = await attachRaw(startSystem());
    expect((await slave.send(diskCommand(0xfe, 5, 0))).diskError).toBe(8);
  });

  test("a slave does not notice a substituted sector", async () => {
    let bad = -1;
    const { system, slave, shared } = await onShared("alice", {
      isFaulty: (_drive, sector) => sector === bad,
    });
    bad = shared.offset + 99;
    expect(await slave.write(1, 99, sectorOf(9))).toBe(0);
    expect((await slave.read(1, 99)).data).toEqual(sectorOf(9));
    expect(system.store.drives.sparesUsed(5)).toBe(1);
  });

  test("writes that arrive together share a commit", async () => {
    const { system, slave, shared } = await onShared();
    const other = await attachRaw(system, "bob");
    await other.assign(shared);
    const transaction = vi.spyOn(system.store, "transaction");
    for (let address = 0; address < 64; address++) {
      slave.post(diskCommand(1, 1, 100 + address), sectorOf(1));
      other.post(diskCommand(1, 1, 200 + address), sectorOf(2));
    }
    for (let address = 0; address < 64; address++) {
      expect((await slave.nextAnswer()).word(15)).toBe(101 + address);
      expect((await other.nextAnswer()).word(15)).toBe(201 + address);
    }
    expect(transaction).toHaveBeenCalledTimes(1);
  });

  test("when the host's disk is full, no write that was undone is answered as done", async () => {
    const { system, slave } = await onShared();
    const { database } = system.store;
    database.pragma(`max_page_count = ${database.pragma("page_count", { simple: true }) + 2}`);
    const data = (address) => new Uint8Array(512).map((_, index) => index + address);
    const addresses = Array.from({ length: 60 }, (_, index) => 100 + index);
    addresses.forEach((address) => slave.post(diskCommand(1, 1, address), data(address)));
    const errors = [];
    while (errors.length < addresses.length) {
      errors.push((await slave.nextAnswer()).diskError);
    }
    expect(errors).toContain(3);
    for (const [index, address] of addresses.entries()) {
      expect((await slave.read(1, address)).data).toEqual(
        errors[index] ? sectorOf(0x20) : data(address),
      );
    }
  });
});

describe("Commands 2 and 13", () => {
  test.each([
    ["A", 0, 500, 0],
    ["B", 1, 1001, 1],
    ["C", 0, 1232, 2],
    ["A", 2, 1001, 4],
    ["B", 3, 2002, 5],
    ["C", 3, 2464, 6],
  ])("size %s in unit %i gives %i sectors of type %i", async (size, unit, sectors, type) => {
    const slave = await attachRaw(startSystem(), "alice");
    const answers = await slave.format(unit, size, 0x42);
    const tracks = unit < 2 ? 77 : 154;
    expect(answers.map((answer) => answer.byte(7))).toEqual(
      Array.from({ length: tracks }, (_, index) => tracks - 1 - index),
    );
    expect([answers[76].byte(3), answers.at(-1).byte(3), answers.at(-1).byte(6)]).toEqual([
      unit,
      unit < 2 ? unit : unit + 4,
      76,
    ]);

    await slave.assign({ drive: unit + 1 });
    const answer = await slave.send([2, 0x81]);
    expect([
      answer.byte(14),
      answer.byte(15),
      answer.word(16),
      answer.byte(18),
      answer.byte(20),
    ]).toEqual([0, Math.floor(sectors / 10), 65536 - sectors, 4, type]);
    expect((await slave.read(1, sectors - 1)).data).toEqual(sectorOf(0x42));
    expect((await slave.read(1, sectors)).diskError).toBe(8);
  });

  test("an unformatted floppy is no disk", async () => {
    const slave = await attachRaw(startSystem(), "alice");
    await slave.assign({ drive: 2 });
    expect((await slave.read(1, 0)).diskError).toBe(4);
    const answer = await slave.send([2, 0x81]);
    expect([answer.byte(14) & 1, answer.byte(15)]).toEqual([1, 4]);
  });

  test("a hard disk segment has a size too", async () => {
    const { slave, shared } = await onShared();
    expect((await slave.send([2, 0x81])).word(16)).toBe(65536 - shared.sectors);
  });

  test("bad requests get their codes", async () => {
    const slave = await attachRaw(startSystem());
    expect((await slave.format(0, "D"))[0].byte(5)).toBe(4);
    expect((await slave.format(4))[0].byte(5)).toBe(5);
    expect((await slave.send([13, 0x43, 0, 0x20, 0, 9, 9])).byte(5)).toBe(3);
  });

  test("a format has the formatter and the drive to itself, until it is abandoned", async () => {
    let time = 0;
    const system = startSystem({ now: () => time });
    const [first, second] = [await attachRaw(system), await attachRaw(system)];
    const started = await first.send([13, 0x43, 0, 0x20, 0, 0xff, 0xff]);
    expect((await second.format(1))[0].byte(5)).toBe(6);
    expect((await second.send([9, 0])).byte(4)).toBe(0xff);
    time += 5000;
    expect((await second.format(0)).at(-1).byte(5)).toBe(0);
    expect((await first.send(started.command)).byte(5)).toBe(3);
  });

  test("a floppy with others' data on it is formatted only by an operator", async () => {
    const system = startSystem();
    const [alice, bob] = [await attachRaw(system, "alice"), await attachRaw(system, "bob")];
    await alice.format(0);
    expect((await bob.format(0))[0].byte(5)).toBe(1);
    expect((await alice.format(0)).at(-1).byte(5)).toBe(0);
    await bob.assign({ drive: 1 });
    await bob.write(1, 9, sectorOf(1));
    await bob.leave();
    expect((await alice.format(0))[0].byte(5)).toBe(1);
    expect((await (await attachRaw(system)).format(0)).at(-1).byte(5)).toBe(0);
  });
});

describe("Commands 17 and 18", () => {
  const versionIn = (answer, position) => answer.command.slice(position - 1, position + 3);
  const guarded = (address, version) => [
    18,
    1,
    0x81,
    0,
    0,
    1,
    0,
    0,
    0,
    0,
    0,
    0,
    0,
    0,
    ...word(address),
    0,
    0,
    ...version,
  ];

  test("a guarded write is refused once anyone has written to the directory", async () => {
    const { system, slave } = await onShared();
    const version = versionIn(await slave.send([17, 1]), 8);
    await slave.write(1, 500, sectorOf(1));
    expect((await slave.send(guarded(501, version), sectorOf(2))).diskError).toBe(0);

    system.files(system.operator, "SHARED").put("NEW", sectorOf(3), { replace: false });
    expect((await slave.send(guarded(0, version), sectorOf(0x20))).diskError).toBe(10);
    expect(system.files(system.operator, "SHARED").list()).toHaveLength(1);
  });

  test("the answer to a guarded write is the version for the next", async () => {
    const { slave } = await onShared();
    const version = versionIn(await slave.send([17, 1]), 8);
    const next = versionIn(await slave.send(guarded(0, version), sectorOf(0x20)), 19);
    expect(next).not.toEqual(version);
    expect((await slave.send(guarded(1, next), sectorOf(0x20))).diskError).toBe(0);
  });
});
