// A program looks a file up, edits the directory's sector in memory, and writes it back (MicroDoZ
// manual §3.4.3, §3.4.4). Other slaves may have changed the directory in between, so only the
// program's own edits are carried over.
import { RefusedError } from "../errors.ts";
import { sameBytes } from "../volume.ts";
import { takeFreeSlot } from "./changes.ts";
import {
  isFree,
  listEntries,
  readEntry,
  shareSectors,
  slotBytes,
  slotsOf,
  type Entry,
} from "./directory.ts";

function isSameFile(first: Entry, second: Entry): boolean {
  return (
    first.name === second.name &&
    first.address === second.address &&
    first.sectors === second.sectors
  );
}

function conflict(name: string): RefusedError {
  return new RefusedError("in-use", `Another slave's change is in the way of ${name}`);
}

/**
 * A new entry whose slot has been taken gets another. One whose sectors have been taken is
 * refused, not moved, because the program would go on using the address that it chose.
 */
function checkClear(entry: Entry, newcomers: readonly Entry[]): void {
  if (newcomers.some((other) => other.name === entry.name || shareSectors(other, entry))) {
    throw conflict(entry.name);
  }
}

function carryChangedBytes(before: Uint8Array, after: Uint8Array, target: Uint8Array): void {
  after.forEach((value, index) => {
    if (value !== before[index]) {
      target[index] = value;
    }
  });
}

/** `current` with the changes that lead from `base` to `edited`. Throws if any is in conflict. */
export function mergeEdits(base: Uint8Array, edited: Uint8Array, current: Uint8Array): Uint8Array {
  const known = listEntries(base);
  const newcomers = listEntries(current).filter(
    (entry) => !known.some((old) => old.slot === entry.slot && isSameFile(old, entry)),
  );
  const merged = Uint8Array.from(current);
  for (const slot of slotsOf(base)) {
    const before = slotBytes(base, slot);
    const after = slotBytes(edited, slot);
    if (sameBytes(before, after) || (isFree(base, slot) && isFree(edited, slot))) {
      continue;
    }
    if (!isFree(edited, slot)) {
      checkClear(readEntry(edited, slot), newcomers);
    }
    if (isFree(base, slot)) {
      slotBytes(merged, isFree(merged, slot) ? slot : takeFreeSlot(merged)).set(after);
    } else if (isSameFile(readEntry(base, slot), readEntry(current, slot))) {
      carryChangedBytes(before, after, slotBytes(merged, slot));
    } else {
      throw conflict(readEntry(base, slot).name);
    }
  }
  return merged;
}
