// Where each file of a directory lies, and what a change to the directory does to it.
import type { FileMap } from "#disk-store/formats/file-map";
import type { FileInfo, FileName } from "#disk-store/formats/segment-format";

export type Stretch = readonly [first: number, count: number];

/** All that a copy of one file needs. Sectors count from the segment's start. */
export interface PlacedFile {
  readonly info: FileInfo;
  /** Enough directory sectors, by address, to find the file in a directory that is otherwise blank. */
  readonly directory: ReadonlyMap<number, Uint8Array>;
  readonly stretches: readonly Stretch[];
}

export interface OutlinedFile {
  readonly key: string;
  readonly firstSector: number | undefined;
  readonly sectors: number;
  /** Undefined for what is part of the disk itself. */
  place(): PlacedFile | undefined;
}

export type Effect =
  | "made"
  | "renamed"
  | "erased"
  /** Some of its entries go. A slave without leases erases a long file a sector at a time. */
  | "partlyErased"
  /** It gives up room, as it does when it is closed on shorter contents. */
  | "truncated"
  /** It gives up room for other room, which has new contents already. */
  | "replaced"
  /** Its entry is changed for contents that are about to be written. */
  | "rewritten"
  | "extended";

export interface FileChange {
  /** As it was; for one that is made, as it becomes. */
  readonly file: OutlinedFile;
  readonly effect: Effect;
}

/** A directory at one moment. */
export interface Outline {
  readonly bytes: Uint8Array;
  fileAt(sector: number): OutlinedFile | undefined;
  fileNamed(name: FileName): OutlinedFile | undefined;
  /** `map` spares working that out again. */
  changeTo(directory: Uint8Array, map?: FileMap): { later: Outline; changes: FileChange[] };
}

export function sectorsIn(stretches: readonly Stretch[]): number {
  return stretches.reduce((sum, [, count]) => sum + count, 0);
}

export function addressesIn(stretches: readonly Stretch[]): number[] {
  return stretches.flatMap(([first, count]) =>
    Array.from({ length: count }, (_, index) => first + index),
  );
}
