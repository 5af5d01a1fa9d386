import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { assemble } from "#server/system/assembler";
import { INCLUDE_FOLDER } from "#server/system/system-sources";
import { attachRaw, sectorOf, segmentNamed } from "../../support/raw-slave.ts";
import { temporaryFolder } from "../../support/running-master.ts";
import { accountOf, startSystem } from "../../support/test-system.ts";

const namesIn = (system) => system.listSegments().map((segment) => segment.name);
const binary = (length, seed = 0) => new Uint8Array(length).map((_, index) => index + seed);

describe("first start", () => {
  test("makes a ready system", () => {
    const system = startSystem();
    expect(system.listSegments()).toMatchObject([
      { name: "SYSTEM", kind: "microdoz", access: "system", drive: 5, offset: 0 },
      { name: "SYSTEM1", kind: "microdoz", access: "system" },
      { name: "CPM", kind: "cpm", access: "open" },
      { name: "SHARED", kind: "microdoz", access: "open" },
    ]);
    const files = system.files(system.operator, "SYSTEM").list();
    expect(files.map((file) => file.name)).toEqual(
      expect.arrayContaining(["SEGMENT", "SLVTKEY", "SLVBOOT", "SLVEXEC", "SLVMDOZ"]),
    );
  });

  test("a later start updates system files, but for those that the owner has changed", () => {
    const path = join(temporaryFolder(), "main.sqlite");
    const turnkeyAfterStart = (turnkey, change?) => {
      const system = startSystem({ path, turnkey });
      const files = system.files(system.operator, "SYSTEM");
      const found = Buffer.from(files.get("SLVTKEY")).toString("latin1", 0, 3);
      if (change) {
        files.put("SLVTKEY", Buffer.from(change), { replace: true, binary: true });
      }
      system.close();
      return found;
    };
    expect([
      turnkeyAfterStart("ONE"),
      turnkeyAfterStart("TWO", "OWN"),
      turnkeyAfterStart("NEW"),
    ]).toEqual(["ONE", "TWO", "OWN"]);
  });
});

describe("segments", () => {
  const request = { name: "games", kind: "cpm", sectors: 4096, access: "open" };

  test("each account gets private homes at first use, under names of their own", async () => {
    const system = startSystem();
    for (const name of ["margaret", "margarita", "margaret"]) {
      await attachRaw(system, name);
    }
    expect(namesIn(system).slice(4)).toEqual(["MARGAR-M", "MARGAR-C", "MARGA2-M", "MARGA2-C"]);
    expect(segmentNamed(system, "MARGA2-C")).toMatchObject({
      access: "private",
      owner: accountOf(system, "margarita").id,
    });
  });

  test("an account for which there is no room still attaches", async () => {
    const system = startSystem({ hardDrives: [10], homeSectors: { cpm: 16000, microdoz: 1024 } });
    expect((await attachRaw(system, "alice")).number).toBe(1);
    expect(namesIn(system).slice(4)).toEqual(["ALICE-M"]);
  });

  test("one goes on the first drive with room, and shows nothing of what was there", async () => {
    const system = startSystem();
    system.store.drives.write(6, 5000, sectorOf(0x77));
    expect(system.createSegment({ ...request, sectors: 50000 })).toMatchObject({
      name: "GAMES",
      drive: 6,
      offset: 0,
    });
    expect(system.store.drives.read(6, 5000)).toEqual(sectorOf(0x20));
  });

  test.each([
    [{ name: "cpm" }, "There is a segment named CPM already."],
    [{ name: "TOOLONGNAME" }, "1 to 8"],
    [{ name: "A B" }, "1 to 8"],
    [{ name: "FLOPPY1" }, "floppy"],
    [{ sectors: 2 }, "The size of a cpm segment is 64K"],
    [{ sectors: 60000 }, "the largest free space is 26624K"],
  ])("%j is refused", (change, message) => {
    const system = startSystem();
    expect(() => system.createSegment({ ...request, ...change })).toThrow(message);
    expect(namesIn(system)).toHaveLength(4);
  });

  test("with a damaged SEGMENT file, no space is handed out", async () => {
    const system = startSystem();
    const operator = await attachRaw(system);
    const address = (await operator.read(5, 0)).data[8];
    await operator.write(5, address, (await operator.read(5, address)).data.fill(0, 64, 96));
    expect(namesIn(system)).not.toContain("CPM");
    expect(() => system.createSegment(request)).toThrow("record 3 of the SEGMENT file is damaged");
  });
});

describe("transfers", () => {
  const keep = { replace: false };

  test("heed rights and locks", async () => {
    const system = startSystem();
    const alice = await attachRaw(system, "alice");
    const bob = accountOf(system, "bob");
    expect(() => system.files(bob, "ALICE-C")).toThrow("not open to bob");
    expect(() => system.files(bob, "SYSTEM").put("X", binary(1), keep)).toThrow("Only an operator");
    expect(() =>
      system.files(system.operator, "SYSTEM").put("segment", binary(1), { replace: true }),
    ).toThrow("SEGMENT file");
    await alice.assign({ ...segmentNamed(system, "SHARED"), lock: 1 });
    expect(() => system.files(bob, "SHARED").put("X", binary(1), keep)).toThrow(
      "locked by alice at slave 1",
    );
  });

  test("keep clear of sectors that a CP/M writer has not yet entered in the directory", async () => {
    const system = startSystem();
    const alice = await attachRaw(system, "alice");
    const segment = segmentNamed(system, "CPM");
    await alice.assign(segment);
    await alice.write(1, segment.directorySectors, sectorOf(0x11));
    const files = system.files(system.operator, "CPM");
    files.put("NEW.COM", binary(8192), keep);
    expect((await alice.read(1, segment.directorySectors)).data).toEqual(sectorOf(0x11));
    expect(files.get("NEW.COM")).toEqual(binary(8192));
  });

  test.each(["CPM", "SHARED"])("a file that does not fit on %s changes nothing", (segment) => {
    const system = startSystem();
    const files = system.files(system.operator, segment);
    files.put("A.BIN", binary(1024), keep);
    expect(() => files.put("A.BIN", binary(5_000_000, 1), { replace: true })).toThrow(
      expect.objectContaining({ refusal: "no-room" }),
    );
    expect(() => files.put("a.bin", binary(512, 1), keep)).toThrow("A.BIN exists already.");
    expect(files.get("A.BIN")).toEqual(binary(1024));
  });
});

describe("the assembler", () => {
  test.each([
    [" frob 3", "unknown mnemonic"],
    [" jp nowhere", "nowhere"],
    ["Start: ds 200,0\n jr Start", "reach"],
    [" org 10h\n dw 1,2\n org 11h\n nop", "overwrites"],
  ])("refuses %j", (source, message) => {
    expect(() => assemble("bad.asm", source, INCLUDE_FOLDER)).toThrow(message);
  });
});
