import { describe, expect, test } from "vitest";
import { attachRaw, entryOf, sectorOf, segmentNamed, word } from "../../support/raw-slave.ts";
import { accountOf, startSystem } from "../../support/test-system.ts";

async function twoUsers(options = {}) {
  const system = startSystem(options);
  const named = (name) => segmentNamed(system, name);
  return {
    system,
    named,
    alice: await attachRaw(system, "alice"),
    bob: await attachRaw(system, "bob"),
  };
}

describe("Commands 5, 6 and 11", () => {
  test("a fetch gives what was stored, with the read-only bytes set by the master", async () => {
    const { named, alice } = await twoUsers();
    await alice.assign(named("SHARED"), named("SYSTEM1"));
    const { data } = await alice.send([5]);
    expect([...data]).toEqual([
      ...entryOf(named("SHARED")),
      ...entryOf(named("SYSTEM1")).with(7, 1),
      ...Array(40).fill(0),
    ]);
  });

  test("a fetch or Command 11 locks the table until the store", async () => {
    const { alice, bob } = await twoUsers();
    const { data } = await alice.send([5]);
    expect((await alice.send([5])).byte(2)).toBe(0);
    for (const command of [5, 11]) {
      expect((await bob.send([command])).byte(2)).toBe(2);
    }
    expect((await bob.send([6], data)).byte(2)).toBe(2);
    expect((await alice.send([6], data)).byte(2)).toBe(0);
    expect((await alice.send([6], data)).byte(2)).toBe(2);
    expect((await bob.send([11])).byte(2)).toBe(0);
  });

  test("a slave that sits on the lock loses it, however it renews it", async () => {
    let time = 0;
    const { alice, bob } = await twoUsers({ now: () => time });
    const { data } = await alice.send([5]);
    for (; time < 5000; time += 1000) {
      expect((await bob.send([5])).byte(2)).toBe(2);
      await alice.send([6], data);
      await alice.send([5]);
    }
    expect((await bob.send([5])).byte(2)).toBe(0);
    expect((await alice.send([6], data)).byte(2)).toBe(2);
  });

  test("a refused store frees the lock and leaves the table as it was", async () => {
    const { named, alice, bob } = await twoUsers();
    await alice.assign(named("SHARED"));
    await alice.write(1, 9, sectorOf(9));
    expect(await alice.assign(named("CPM"), named("BOB-M"))).toBe(3);
    expect((await alice.read(1, 9)).data).toEqual(sectorOf(9));
    expect((await bob.send([5])).byte(2)).toBe(0);
  });
});

describe("rights", () => {
  test.each([
    ["alice", "ALICE-M", 0, 0],
    ["bob", "ALICE-M", 3, 8],
    ["operator", "ALICE-M", 0, 0],
    ["bob", "SHARED", 0, 0],
    ["bob", "SYSTEM1", 0, 6],
    ["operator", "SYSTEM1", 0, 0],
    ["bob", "BYMENU", 3, 8],
    ["operator", "BYMENU", 0, 0],
  ])("%s assigning %s gets %i, and writing gets %i", async (account, segment, code, error) => {
    const { system, named } = await twoUsers();
    system.createSegment({ name: "BYMENU", kind: "microdoz", sectors: 64, access: "menu" });
    const slave = await attachRaw(system, account);
    expect(await slave.assign(named(segment))).toBe(code);
    expect(await slave.write(1, 60, sectorOf(1))).toBe(error);
  });

  test("SYSTEM is read-only to a user from the start", async () => {
    const { alice } = await twoUsers();
    expect(await alice.write(5, 2000, sectorOf(1))).toBe(6);
  });

  test("an entry that reaches outside its segment is for operators, and none outside the drive", async () => {
    const { system, named, alice } = await twoUsers();
    const operator = await attachRaw(system);
    const shared = named("SHARED");
    for (const entry of [
      { ...shared, sectors: shared.sectors + 1 },
      { ...shared, offset: shared.offset - 1 },
      { drive: 8, sectors: 9 },
    ]) {
      expect([await alice.assign(entry), await operator.assign(entry)]).toEqual([3, 0]);
    }
    for (const entry of [
      { drive: 8, offset: 53000, sectors: 300 },
      { drive: 9, sectors: 9 },
      { drive: 5, sectors: 0 },
    ]) {
      expect(await operator.assign(entry)).toBe(3);
    }
  });

  test("rights follow the SEGMENT file when an operator's slave rewrites it", async () => {
    const { system, named, alice } = await twoUsers();
    await alice.assign(named("SHARED"));
    const operator = await attachRaw(system);
    const address = (await operator.read(5, 0)).data[8];
    const sector = Buffer.from((await operator.read(5, address)).data);
    sector.write("P", sector.indexOf("SHARED") + 23);
    await operator.write(5, address, sector);
    expect(named("SHARED").access).toBe("private");
    expect((await alice.read(1, 0)).diskError).toBe(8);
  });

  test("a guest only reads what is shared", async () => {
    const system = startSystem();
    expect(system.guest()).toEqual(system.guest());
    const guest = await attachRaw(system, "guest");
    expect(
      await guest.assign(segmentNamed(system, "SYSTEM1"), segmentNamed(system, "SHARED")),
    ).toBe(0);
    expect([await guest.write(1, 60, sectorOf(1)), await guest.write(2, 60, sectorOf(1))]).toEqual([
      6, 6,
    ]);
    expect(() => accountOf(startSystem(), "Guest")).toThrow("kept for guests");
  });
});

describe("sharing", () => {
  test("the first slave on a CP/M segment writes; the next does once it has left and stores again", async () => {
    const { named, alice, bob } = await twoUsers();
    await alice.assign(named("CPM"));
    await bob.assign(named("CPM"));
    await alice.assign(named("CPM"));
    expect([await alice.write(1, 99, sectorOf(1)), await bob.write(1, 99, sectorOf(2))]).toEqual([
      0, 6,
    ]);
    expect((await bob.read(1, 99)).data).toEqual(sectorOf(1));
    expect((await bob.send([17, 1])).command.slice(2, 7)).toEqual([0, 1, 1, alice.number, 1]);

    await alice.leave();
    expect(await bob.write(1, 99, sectorOf(2))).toBe(6);
    await bob.assign(named("CPM"));
    expect(await bob.write(1, 99, sectorOf(2))).toBe(0);
  });

  test("a part of a CP/M segment is no way round its writer", async () => {
    const { named, alice, bob } = await twoUsers();
    await alice.assign({ ...named("CPM"), sectors: 10 });
    await bob.assign({ ...named("CPM"), offset: named("CPM").offset + 10, sectors: 10 });
    expect(await bob.write(1, 0, sectorOf(2))).toBe(6);
  });

  test("an exclusive lock keeps others out, and cannot be had while they are in", async () => {
    const { named, alice, bob } = await twoUsers();
    expect(await alice.assign({ ...named("SHARED"), lock: 1 })).toBe(0);
    expect(await bob.assign(named("SHARED"))).toBe(3);
    await alice.assign(named("SHARED"));
    expect(await bob.assign({ ...named("SHARED"), lock: 1 })).toBe(3);
    expect(await bob.assign(named("SHARED"))).toBe(0);
  });

  test("no lock keeps anyone from SYSTEM1", async () => {
    const { system, named, alice } = await twoUsers();
    expect(await alice.assign({ ...named("SYSTEM1"), lock: 1 })).toBe(3);
    const operator = await attachRaw(system);
    expect(await operator.assign({ ...named("SYSTEM1"), lock: 1 })).toBe(0);
    expect(await alice.assign(named("SYSTEM1"))).toBe(0);
    expect(await operator.assign({ ...named("SYSTEM1"), lock: 1 })).toBe(0);
  });
});

test("Command 7 tells whether others have a segment", async () => {
  const { named, alice, bob } = await twoUsers();
  const search = async (name, items = 1, drive = 5) =>
    (await bob.send([7, items, drive, ...word(named(name).offset)])).byte(6);
  await alice.assign(named("CPM"), { ...named("SHARED"), lock: 1 });
  expect(await search("CPM")).toBe(2);
  await bob.send([5]);
  expect([await search("BOB-M"), await search("CPM"), await search("SHARED")]).toEqual([0, 3, 4]);
  expect([await search("CPM", 0), await search("CPM", 1, 0)]).toEqual([1, 1]);
});
