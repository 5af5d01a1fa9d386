// A CP/M directory, as entries and as the files that they add up to.
import { Entry } from "./entry.ts";
import { ENTRY_SIZE, isDataBlock, type Geometry } from "./geometry.ts";

export interface CpmFile {
  readonly user: number;
  readonly name: string;
  /** Up to its last record, any holes included. */
  readonly records: number;
  /** The first extent comes first, and has the file's attributes. */
  readonly entries: readonly [Entry, ...Entry[]];
}

export function entryAt(directory: Uint8Array, index: number): Entry {
  return new Entry(directory.subarray(index * ENTRY_SIZE, (index + 1) * ENTRY_SIZE));
}

export function entriesOf(directory: Uint8Array): Entry[] {
  return Array.from({ length: directory.length / ENTRY_SIZE }, (_, at) => entryAt(directory, at));
}

export function filesOf(entries: readonly Entry[]): CpmFile[] {
  const groups = new Map<string, [Entry, ...Entry[]]>();
  for (const entry of entries.filter((candidate) => candidate.isFile)) {
    const key = entry.keyIn(entry.user);
    groups.set(key, [entry, ...(groups.get(key) ?? [])]);
  }
  return [...groups.values()].map((group) => {
    const [first] = group.sort((one, other) => one.extent - other.extent);
    const records = Math.max(...group.map((entry) => entry.endRecord));
    return { user: first.user, name: first.fileName, records, entries: group };
  });
}

/** The data blocks that files hold. */
export function blocksOf(geometry: Geometry, entries: readonly Entry[]): number[] {
  return entries
    .filter((entry) => entry.isFile)
    .flatMap((entry) => entry.blocks(geometry))
    .filter((block) => isDataBlock(geometry, block));
}
