import fc from "fast-check";
import { expect, test } from "vitest";
import { SYSTEM_SEGMENT } from "#disk-store/formats/segment-file";
import { DiskStore, IN_MEMORY } from "#disk-store/sqlite/disk-store";

const SECTORS = 6;
const run = fc
  .tuple(fc.nat(SECTORS - 1), fc.nat(SECTORS - 1))
  .map(([one, other]) => ({ offset: Math.min(one, other), sectors: Math.abs(one - other) + 1 }));
const step = fc.record({
  action: fc.constantFrom("write", "write", "erase", "take", "remove", "undone"),
  run,
  value: fc.nat(3),
});

test("whatever is written, erased, taken or removed, each snapshot stays as it was taken", () => {
  fc.assert(
    fc.property(fc.array(step, { maxLength: 40, size: "max" }), (steps) => {
      const store = new DiskStore(IN_MEMORY);
      const { drives, snapshots } = store;
      drives.addHardDrive(5, 10);
      const live = new Array(SECTORS).fill(0x20);
      const taken = new Map();
      for (const {
        action,
        run: { offset, sectors },
        value,
      } of steps) {
        const segment = { ...SYSTEM_SEGMENT, offset, sectors };
        const take = () =>
          snapshots.add({ segment, cause: "manual", label: "", created: 0, isOrphan: false });
        if (action === "write") {
          drives.write(5, offset, new Uint8Array(512).fill(value));
          live[offset] = value;
        } else if (action === "erase") {
          drives.erase(5, offset, sectors);
          live.fill(0x20, offset, offset + sectors);
        } else if (action === "take") {
          taken.set(take().id, live.slice(offset, offset + sectors));
        } else if (action === "undone") {
          const failing = () => {
            take();
            drives.erase(5, offset, sectors);
            throw new Error("undone");
          };
          expect(() => store.transaction(failing)).toThrow("undone");
        } else if (snapshots.list()[value]) {
          snapshots.remove(snapshots.list()[value]);
        }
      }
      for (const snapshot of snapshots.list()) {
        const { offset, sectors } = snapshot.segment;
        const read = (_, at) =>
          (snapshots.preserved(snapshot, offset + at) ?? drives.read(5, offset + at))[0];
        expect(Array.from({ length: sectors }, read)).toEqual(taken.get(snapshot.id));
      }
      snapshots.list().forEach((snapshot) => snapshots.remove(snapshot));
      expect(snapshots.totalKept()).toBe(0);
      store.close();
    }),
    { numRuns: 200 },
  );
});
