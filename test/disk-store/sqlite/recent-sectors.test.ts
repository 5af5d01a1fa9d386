import fc from "fast-check";
import { expect, test } from "vitest";
import { DiskStore, IN_MEMORY } from "#disk-store/sqlite/disk-store";
import { CACHE_LINES } from "#disk-store/sqlite/recent-sectors";
import { sectorOf } from "../../support/raw-slave.ts";

// These share two of the cache's lines, and sector 1 is given a spare at its first write.
const SECTORS = [0, 1, CACHE_LINES, CACHE_LINES + 1];
const place = fc.tuple(fc.constantFrom(5, 6), fc.constantFrom(...SECTORS));

const ACTIONS = {
  look() {},
  write: ({ drives }, at, fill) => drives.write(...at, sectorOf(fill)),
  erase: ({ drives }, at) => drives.erase(...at, 1),
  writeAndUndo(store, at, fill) {
    const work = () => {
      store.drives.write(...at, sectorOf(fill));
      store.drives.peek(...at);
      throw new Error("undone");
    };
    expect(() => store.transaction(work)).toThrow("undone");
  },
};
const step = fc.tuple(fc.constantFrom(...Object.keys(ACTIONS)), place, fc.nat(255));

test("a peek gives what a read does, whatever has been written, erased or undone", () => {
  fc.assert(
    fc.property(fc.array(step, { maxLength: 20, size: "max" }), (steps) => {
      const store = new DiskStore(IN_MEMORY, (_, sector) => sector === 1);
      [5, 6].forEach((drive) => store.drives.addHardDrive(drive, 10));
      const check = (at) =>
        expect(Buffer.compare(store.drives.peek(...at), store.drives.read(...at))).toBe(0);
      for (const [action, at, fill] of steps) {
        check(at);
        ACTIONS[action](store, at, fill);
        check(at);
      }
      store.close();
    }),
    { numRuns: 30 },
  );
});
