// What the master lets a sharer do, whatever that slave claims.
import { expect, test } from "vitest";
import { Entry } from "#disk-store/formats/cpm/entry";
import { geometryOf } from "#disk-store/formats/cpm/geometry";
import { checkSystem } from "#server/system/check";
import { pattern } from "../../disk-store/formats/cpm/volumes.ts";
import { afterCrash, systemOnFile } from "../../support/crashes.ts";
import { attachRaw, diskCommand, sectorOf, segmentNamed, word } from "../../support/raw-slave.ts";

const Code = { protected: 6, faulty: 8, changed: 10, held: 11, notLeased: 12, tooMany: 16 };
const ANY_ENTRY = 0xffff;
const keyOf = (name: string) => Buffer.from(Entry.create(0, name).keyIn(0));

async function sharer(system, account: string, earlier?) {
  const slave = await attachRaw(system, account, earlier?.slave.resumeKey);
  const segment = segmentNamed(system, "CPM");
  const geometry = geometryOf(segment);
  if (earlier) {
    slave.serial = earlier.slave.serial;
  } else {
    await slave.send([44, 1, 0, 0, ...Buffer.alloc(16, " ")]);
    await slave.assign(segment);
  }
  const version = async () => (await slave.send([17, 1])).command.slice(7, 11);
  return {
    slave,
    version,
    take: async (name) => (await slave.send([47, 1, 1], keyOf(name))).byte(17),
    async grant(count = 1) {
      const { data } = await slave.send([47, 4, 1, ...word(count)]);
      return [...new Uint16Array(data.buffer)];
    },
    async write(block, terms = 0x4c) {
      const command = [
        ...diskCommand(1, 1, block * geometry.sectorsPerBlock),
        0,
        0,
        0,
        0,
        0,
        0,
        0,
        terms,
      ];
      return (await slave.send(command, sectorOf(0xaa))).diskError;
    },
    async enter(index, name, blocks, at?) {
      const entry = Entry.create(0, name);
      blocks.forEach((block, slot) => entry.setBlock(geometry, slot, block));
      const command = [46, 0, 1, 1, ...Array(14).fill(0), ...(at ?? (await version()))];
      return (await slave.send(command, [...word(index), ...entry.bytes])).byte(17);
    },
  };
}

/** OLD.DAT is in entry 0, and has the first data block. */
async function twoSharers() {
  const system = systemOnFile();
  system.files(system.operator, "CPM").put("OLD.DAT", pattern(512), { binary: true });
  const old = geometryOf(segmentNamed(system, "CPM")).directoryBlocks;
  return { system, old, alice: await sharer(system, "alice"), bob: await sharer(system, "bob") };
}

test("no block is granted twice, and only its holder writes or lists it", async () => {
  const { system, alice, bob, old } = await twoSharers();
  const [hers, his] = [await alice.grant(5), await bob.grant(5)];
  expect(new Set([old, ...hers, ...his]).size).toBe(11);
  for (const terms of [0x4c, 0]) {
    expect(await bob.write(hers[0], terms)).toBe(Code.notLeased);
    expect(await bob.write(old, terms)).toBe(Code.notLeased);
  }
  expect(await bob.write(100)).toBe(Code.notLeased);
  expect(await bob.write(0)).toBe(Code.notLeased);
  for (const block of [hers[0], old, 100]) {
    expect(await bob.enter(ANY_ENTRY, "NEW.DAT", [block])).toBe(Code.notLeased);
  }
  expect(await bob.enter(ANY_ENTRY, "NEW.DAT", [his[0], his[0]])).toBe(Code.faulty);
  expect(await bob.enter(ANY_ENTRY, "NEW.DAT", [1])).toBe(Code.faulty);
  expect(await bob.enter(ANY_ENTRY, "OLD.DAT", [his[0]])).toBe(Code.faulty);
  expect(await bob.enter(5000, "NEW.DAT", [])).toBe(Code.faulty);
  expect([await bob.write(his[0]), await bob.enter(ANY_ENTRY, "NEW.DAT", [his[0]])]).toEqual([
    0, 0,
  ]);
  expect(checkSystem(system.store).problems).toEqual([]);
});

test("a leased file cannot be touched by another, even through the plain commands", async () => {
  const { system, alice, bob, old } = await twoSharers();
  expect([await alice.take("OLD.DAT"), await alice.write(old)]).toEqual([0, 0]);
  expect(await bob.take("OLD.DAT")).toBe(Code.held);
  expect(await bob.enter(0, "GONE.DAT", [old])).toBe(Code.held);
  expect(await bob.write(old, 0)).toBe(Code.held);
  expect(await bob.slave.write(1, 0, sectorOf(0xe5))).toBe(Code.held);
  expect((await bob.slave.send(diskCommand(0xfe, 1, 0))).diskError).toBe(Code.held);
  expect(system.files(system.operator, "CPM").get("OLD.DAT")).toEqual(sectorOf(0xaa));
});

test("a change is planned again only if its own files have changed", async () => {
  const { alice, bob } = await twoSharers();
  const before = await bob.version();
  await alice.enter(ANY_ENTRY, "A.DAT", []);
  expect(await bob.enter(ANY_ENTRY, "B.DAT", [], before)).toBe(0);
  expect(await bob.enter(ANY_ENTRY, "A.DAT", [], before)).toBe(Code.changed);
  expect(await bob.enter(1, "C.DAT", [], before)).toBe(Code.changed);
});

test("a slave of the released kind only reads beside sharers, and gets no lease", async () => {
  const { system, alice, bob } = await twoSharers();
  const carol = await attachRaw(system, "carol");
  await carol.assign(segmentNamed(system, "CPM"));
  expect(await carol.write(1, 500, sectorOf(1))).toBe(Code.protected);
  await Promise.all([alice.slave.leave(), bob.slave.leave()]);
  await carol.assign(segmentNamed(system, "CPM"));
  expect(await carol.write(1, 500, sectorOf(1))).toBe(0);
  expect((await carol.send([47, 1, 1], keyOf("OLD.DAT"))).byte(17)).toBe(Code.notLeased);
  expect(await (await sharer(system, "dave")).take("OLD.DAT")).toBe(Code.protected);
});

test("leases outlast a crash of the master, and end when the segment leaves the table", async () => {
  const before = await twoSharers();
  await before.alice.take("OLD.DAT");
  const [block] = await before.alice.grant();
  const system = afterCrash(before.system);
  const [alice, bob] = [
    await sharer(system, "alice", before.alice),
    await sharer(system, "bob", before.bob),
  ];
  expect(await bob.take("OLD.DAT")).toBe(Code.held);
  expect(await bob.grant(50)).not.toContain(block);
  expect(await alice.write(block)).toBe(0);
  await alice.slave.assign();
  expect(await bob.take("OLD.DAT")).toBe(0);
});

test("a slave leases at most 256 files on a segment", async () => {
  const { alice } = await twoSharers();
  for (let number = 0; number < 256; number++) {
    await alice.take(`F${number}`);
  }
  expect([await alice.take("MORE"), await alice.take("F0")]).toEqual([Code.tooMany, 0]);
});
