// Plans: the records to write for a change, in an order that a crash may cut short anywhere.
import type { Directory, FileEntry } from "./directory.ts";
import { offsetOfSlot, sectorOfSlot, offsetInSector } from "./directory.ts";
import { DosCode, DosError } from "./errors.ts";
import { numbersFrom, TABLE_SECTORS, type Geometry } from "./geometry.ts";
import {
  At,
  DirectoryRecord,
  EXTENTS_PER_RECORD,
  Flag,
  MAX_EXTENT_GRANULES,
  RECORD_SIZE,
  type Attributes,
  type Extent,
} from "./record.ts";

/** New bytes for the directory. They lie within one sector. */
export interface Patch {
  readonly offset: number;
  readonly bytes: Uint8Array;
}

const SYSTEM_SLOT_SECTORS = 8;
const SYSTEM_SLOTS_PER_SECTOR = 2;

/** TRSDOS and LDOS keep these for their own files, and may not list a user's there. */
export function isSystemSlot(slot: number): boolean {
  return (
    sectorOfSlot(slot) < TABLE_SECTORS + SYSTEM_SLOT_SECTORS &&
    offsetInSector(slot) < SYSTEM_SLOTS_PER_SECTOR * RECORD_SIZE
  );
}

export function patchOf(slot: number, record: DirectoryRecord): Patch {
  return { offset: offsetOfSlot(slot), bytes: record.bytes };
}

export function newRecord(name: string, attributes: Attributes, size: number): DirectoryRecord {
  const record = new DirectoryRecord();
  record.setFlag(Flag.active, true);
  record.name = name;
  record.attributes = attributes;
  record.size = size;
  record.extents = [];
  record.next = undefined;
  return record;
}

/**
 * The best first, and among equals from the `start`th on. Those of killed files come late, to give
 * RESTOR its chance.
 */
export function slotsToUse(directory: Directory, start = 0): number[] {
  const killed = new Set(
    directory.killedFiles.flatMap((file) => [file.slot, ...file.extendedSlots]),
  );
  const rank = (slot: number): number => (isSystemSlot(slot) ? 2 : Number(killed.has(slot)));
  const free = directory.freeSlots();
  const first = start % free.length;
  return [...free.slice(first), ...free.slice(0, first)].sort(
    (one, other) => rank(one) - rank(other),
  );
}

/** Parts numbers into runs in which each is one more than the last. */
export function runsOf(numbers: readonly number[], longest = Infinity): number[][] {
  const runs: number[][] = [];
  for (const number of numbers) {
    const run = runs.at(-1);
    if (run?.at(-1) === number - 1 && run.length < longest) {
      run.push(number);
    } else {
      runs.push([number]);
    }
  }
  return runs;
}

/** `count` of the `free` granules, in few extents: those that follow `last` come first. */
export function chooseGranules(
  directory: Directory,
  free: readonly number[],
  count: number,
  last?: number,
): number[] {
  if (count > free.length) {
    throw new DosError(DosCode.diskFull);
  }
  const killed = new Set(directory.killedFiles.flatMap((file) => file.granules));
  const untouched = runsOf(free.filter((granule) => !killed.has(granule)));
  const runs = untouched.some((run) => run.length >= count) ? untouched : runsOf(free);
  const next = runs.find(([first = 0]) => first - 1 === last) ?? [];
  const others = runs.filter((run) => run !== next);
  const whole = others.find((run) => next.length + run.length >= count);
  const rest = whole ?? others.sort((one, other) => other.length - one.length).flat();
  return [...next, ...rest].slice(0, count);
}

function extentsOf({ granulesPerCylinder }: Geometry, granules: readonly number[]): Extent[] {
  return runsOf(granules, MAX_EXTENT_GRANULES).map((run) => {
    const [first = 0] = run;
    const cylinder = Math.floor(first / granulesPerCylinder);
    return { cylinder, granule: first % granulesPerCylinder, count: run.length };
  });
}

/**
 * The records of a file with these granules, the last first: so no link ever leads to a record
 * that is not there yet. It takes `slots` in turn, beginning with the primary record's.
 */
export function chainPatches(
  geometry: Geometry,
  primary: DirectoryRecord,
  granules: readonly number[],
  slots: readonly number[],
): Patch[] {
  const extents = extentsOf(geometry, granules);
  const length = Math.max(1, Math.ceil(extents.length / EXTENTS_PER_RECORD));
  if (slots.length < length) {
    throw new DosError(slots.length === 0 ? DosCode.directoryFull : DosCode.cannotExtend);
  }
  const chain = slots.slice(0, length);
  const patches = chain.map((slot, index) => {
    const record = index === 0 ? primary : new DirectoryRecord();
    if (index > 0) {
      record.setFlag(Flag.extended | Flag.active, true);
      record.bytes[At.previous] = chain[index - 1] ?? 0;
    }
    record.extents = extents.slice(index * EXTENTS_PER_RECORD, (index + 1) * EXTENTS_PER_RECORD);
    record.next = chain[index + 1];
    return patchOf(slot, record);
  });
  return patches.reverse();
}

/** Gives the file these granules as well. */
export function growthPatches(
  directory: Directory,
  file: FileEntry,
  added: readonly number[],
  freeSlots: readonly number[],
): Patch[] {
  const slots = [file.slot, ...file.extendedSlots, ...freeSlots];
  const granules = [...file.granules, ...added];
  return chainPatches(directory.geometry, directory.record(file.slot), granules, slots);
}

/** A copy of the bytes, with the patches made. */
export function patched(bytes: Uint8Array, patches: readonly Patch[]): Uint8Array {
  const copy = new Uint8Array(bytes);
  patches.forEach((patch) => copy.set(patch.bytes, patch.offset));
  return copy;
}

/** The sectors of a file, each counted from cylinder 0, as far as it has them. */
export function sectorsOfFile(
  { sectorsPerGranule }: Geometry,
  granules: readonly number[],
  first: number,
  count: number,
): number[] {
  const available = Math.min(count, granules.length * sectorsPerGranule - first);
  return numbersFrom(first, Math.max(0, available)).map((index) => {
    const granule = granules[Math.floor(index / sectorsPerGranule)] ?? 0;
    return granule * sectorsPerGranule + (index % sectorsPerGranule);
  });
}
