import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { DiskStore, IN_MEMORY } from "#disk-store/sqlite/disk-store";
import { SPARE_SECTORS } from "#disk-store/sqlite/physical-drives";
import { SCHEMA_VERSION } from "#disk-store/sqlite/schema";
import { sectorOf } from "../../support/raw-slave.ts";
import { temporaryFolder } from "../../support/running-master.ts";

const pattern = (seed: number) => new Uint8Array(512).map((_, index) => index * seed + seed);

function openStore(path = IN_MEMORY, isFaulty?) {
  const store = new DiskStore(path, isFaulty);
  onTestFinished(() => store.close());
  store.drives.addHardDrive(5, 10);
  return store;
}

describe("drives", () => {
  test.each([
    [10, 20480],
    [14, 28672],
    [20, 40960],
    [26, 53248],
  ])("%i MB are %i sectors, all of them usable", (megabytes, sectors) => {
    const { drives } = openStore();
    drives.addHardDrive(8, megabytes);
    drives.write(8, sectors - 1, pattern(3));
    expect(drives.read(8, sectors - 1)).toEqual(pattern(3));
    expect(() => drives.read(8, sectors)).toThrow(expect.objectContaining({ code: 8 }));
  });

  test("they are sparse, and unwritten sectors hold spaces", () => {
    const path = join(temporaryFolder(), "main.sqlite");
    openStore(path).close();
    const sizeWithOneDrive = statSync(path).size;
    const store = openStore(path);
    [6, 7, 8].forEach((drive) => store.drives.addHardDrive(drive, 26));
    expect(store.drives.read(7, 40000)).toEqual(sectorOf(0x20));
    store.close();
    expect(statSync(path).size).toBe(sizeWithOneDrive);
  });

  test("an absent drive is not ready", () => {
    expect(() => openStore().drives.read(1, 0)).toThrow(expect.objectContaining({ code: 4 }));
  });

  test("a damaged sector is an error, and never wrong data", () => {
    const { drives, database } = openStore();
    drives.write(5, 1, pattern(1));
    drives.write(5, 2, pattern(2));
    database.prepare("UPDATE sectors SET data = ? WHERE place % 65536 = 1").run(pattern(9));
    database.exec("UPDATE sectors SET place = place + 1 WHERE place % 65536 = 2");
    expect(() => drives.read(5, 1)).toThrow("Sector 1 of drive 5 is damaged.");
    expect(() => drives.read(5, 3)).toThrow(expect.objectContaining({ code: 2 }));
  });
});

describe("spares", () => {
  test("a sector that fails read-after-write is substituted unnoticed, for good", () => {
    const path = join(temporaryFolder(), "main.sqlite");
    // The first spare is bad too.
    const store = openStore(path, (_drive, sector) => sector === 700 || sector === 20480);
    store.drives.write(5, 700, pattern(7));
    expect(store.drives.sparesUsed(5)).toBe(2);
    store.close();
    expect(openStore(path).drives.read(5, 700)).toEqual(pattern(7));
  });

  test("when they run out, the write is an error", () => {
    const { drives } = openStore(IN_MEMORY, (_drive, sector) => sector < 1000);
    for (let sector = 0; sector < SPARE_SECTORS; sector++) {
      drives.write(5, sector, pattern(sector));
    }
    expect(() => drives.write(5, 999, pattern(1))).toThrow(expect.objectContaining({ code: 3 }));
    expect(drives.read(5, 77)).toEqual(pattern(77));
  });

  test("a drive with faults behaves as a perfect one", () => {
    const step = fc.record({ sector: fc.nat(20), seed: fc.nat(255), erase: fc.boolean() });
    fc.assert(
      fc.property(fc.array(fc.nat(20)), fc.array(step, { size: "medium" }), (bad, steps) => {
        const { drives } = openStore(IN_MEMORY, (_drive, sector) => bad.includes(sector % 10240));
        const model = new Map();
        for (const { sector, seed, erase } of steps) {
          if (erase) {
            drives.erase(5, sector, 1);
          } else {
            drives.write(5, sector, pattern(seed));
          }
          model.set(sector, erase ? sectorOf(0x20) : pattern(seed));
        }
        model.forEach((data, sector) =>
          expect(Buffer.compare(drives.read(5, sector), data)).toBe(0),
        );
      }),
      { numRuns: 40 },
    );
  });

  test("a failed transaction undoes its substitutions too", () => {
    const store = openStore(IN_MEMORY, (_drive, sector) => sector === 9);
    const work = () => {
      store.drives.write(5, 9, pattern(1));
      throw new Error("stop");
    };
    expect(() => store.transaction(work)).toThrow("stop");
    expect(store.drives.sparesUsed(5)).toBe(0);
    expect(store.drives.read(5, 9)).toEqual(sectorOf(0x20));
  });
});

describe("the file", () => {
  test("has a schema version, and commits reach the disk", () => {
    const { database } = openStore(join(temporaryFolder(), "main.sqlite"));
    expect(database.pragma("user_version", { simple: true })).toBe(SCHEMA_VERSION);
    expect(database.pragma("synchronous", { simple: true })).toBe(2);
  });

  const strangers = {
    "made by a newer mdzos": (path) => {
      const store = new DiskStore(path);
      store.database.pragma("user_version = 999");
      store.close();
    },
    "not an mdzos system": (path) => new Sqlite(path).exec("CREATE TABLE other (x)").close(),
    "not a database": (path) => writeFileSync(path, "Dear diary, ".repeat(100)),
  };
  test.each(Object.entries(strangers))("one that is %s is refused untouched", (message, make) => {
    const path = join(temporaryFolder(), "main.sqlite");
    make(path);
    const before = readFileSync(path);
    expect(() => new DiskStore(path)).toThrow(message);
    expect(readFileSync(path).equals(before)).toBe(true);
  });
});
