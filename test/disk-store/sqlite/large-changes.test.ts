import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { SYSTEM_SEGMENT } from "#disk-store/formats/segment-file";
import { sectorOf } from "#disk-store/formats/volume";
import { DiskStore } from "#disk-store/sqlite/disk-store";
import { temporaryFolder } from "../../support/running-master.ts";

const SECTORS = 700;
/** Enough to be staged, and to be erased by the backlog. */
const LARGE = 600;
const SAMPLES = [0, 1, 63, 64, 70, 99, 100, 350, 599, 600, 640, 699];
const segment = { ...SYSTEM_SEGMENT, offset: 0, sectors: SECTORS };

/** Every sector differs, but for some that are one byte throughout. */
function largeData(value) {
  const bytes = new Uint8Array(LARGE * 512).fill(value);
  for (let index = 0; index < LARGE; index++) {
    bytes.set(index % 7 === 0 ? [] : [index, index >> 8, ~value], index * 512);
  }
  return bytes;
}

const markOf = (sector) => sector.subarray(0, 4).join();
const BLANK = markOf(new Uint8Array(4).fill(0x20));

const step = fc.record({
  action: fc.constantFrom(
    "large",
    "large",
    "erase",
    "write",
    "take",
    "take",
    "remove",
    "undone",
    "crash",
    "settle",
  ),
  offset: fc.constantFrom(0, 1, 70, 100),
  value: fc.nat(3),
});

test("whenever the backlog runs, and across crashes, the drive and each snapshot read right", async () => {
  const folder = temporaryFolder();
  let runs = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 14, size: "max" }), async (steps) => {
      const path = join(folder, `${++runs}.sqlite`);
      const open = () => {
        const opened = new DiskStore(path);
        // So that the next step meets the writes while they are still pending.
        opened.caughtUp = () => Promise.resolve();
        return opened;
      };
      let store = open();
      store.drives.addHardDrive(5, 10);
      const live = Array(SECTORS).fill(BLANK);
      const taken = new Map();

      const writeLarge = (offset, bytes, end = () => {}) =>
        store.withStaged(bytes, () =>
          store.transaction(() => {
            for (let index = 0; index < LARGE; index++) {
              store.drives.write(5, offset + index, sectorOf(bytes, index).slice());
            }
            end();
          }),
        );
      const expectRight = () => {
        const { drives, snapshots } = store;
        expect(SAMPLES.map((at) => markOf(drives.peek(5, at)))).toEqual(
          SAMPLES.map((at) => live[at]),
        );
        for (const snapshot of snapshots.list()) {
          const read = (at) =>
            markOf(snapshots.preserved(snapshot, at) ?? drives.readUnpreserved(5, at, snapshot.id));
          expect(SAMPLES.map(read)).toEqual(SAMPLES.map((at) => taken.get(snapshot.id)[at]));
        }
      };

      for (const { action, offset, value } of steps) {
        const bytes = largeData(value);
        if (action === "large") {
          await writeLarge(offset, bytes);
          live.splice(
            offset,
            LARGE,
            ...Array.from({ length: LARGE }, (_, at) => markOf(sectorOf(bytes, at))),
          );
        } else if (action === "erase") {
          const count = value === 0 ? 2 : LARGE;
          store.transaction(() => store.drives.erase(5, offset, count));
          live.fill(BLANK, offset, offset + count);
        } else if (action === "write") {
          store.transaction(() => store.drives.write(5, offset, new Uint8Array(512).fill(9)));
          live[offset] = "9,9,9,9";
        } else if (action === "take") {
          const record = { segment, cause: "manual", label: "", created: 0, isOrphan: false };
          taken.set(store.snapshots.add(record).id, [...live]);
        } else if (action === "remove" && store.snapshots.list()[value]) {
          store.snapshots.remove(store.snapshots.list()[value]);
        } else if (action === "undone") {
          await expect(writeLarge(offset, bytes, () => expect.fail("undone"))).rejects.toThrow(
            "undone",
          );
        } else if (action === "crash") {
          store.close();
          store = open();
        } else if (action === "settle") {
          store.transaction(() => store.drives.settleSome());
        }
        expectRight();
      }
      await DiskStore.prototype.caughtUp.call(store);
      expectRight();
      expect(live.map((_, at) => markOf(store.drives.read(5, at)))).toEqual(live);
      const count = (table) =>
        store.database.prepare(`SELECT count(*) FROM ${table}`).pluck().get();
      expect([count("pending_sectors"), count("staged_sectors")]).toEqual([0, 0]);
      expect(store.snapshots.totalKept()).toBe(count("preserved_sectors"));
      store.close();
    }),
    { numRuns: 30 },
  );
});

test("staged data that is damaged reads as damaged, before it is in its place and after", async () => {
  const store = new DiskStore(join(temporaryFolder(), "main.sqlite"));
  store.drives.addHardDrive(5, 10);
  const bytes = largeData(1);
  await store.withStaged(bytes, () => {
    store.transaction(() => store.drives.write(5, 9, sectorOf(bytes, 1)));
    store.database.exec("UPDATE staged_sectors SET checksum = checksum + 1");
    expect(() => store.drives.read(5, 9)).toThrow("Sector 9 of drive 5 is damaged.");
    expect(store.drives.damagedSectors(5, 0, 100)).toEqual([9]);
  });
  expect(store.drives.damagedSectors(5, 0, 100)).toEqual([9]);
  store.close();
});
