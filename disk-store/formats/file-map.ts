// Which file has which part of a disk: all that the master needs to know to let many slaves write it.

export interface MappedFile {
  readonly name: string;
  readonly user?: number;
  /** What leases know it by. */
  readonly key: string;
  /** The blocks or granules that it lists. */
  readonly units: readonly number[];
  /** The 32-byte pieces of the directory that describe it. */
  readonly pieces: readonly number[];
  /** Whether it is in the directory twice, or names room that no file may have. */
  readonly isFaulty: boolean;
}

/** A directory as it stood at one moment. */
export interface FileMap {
  /** By key. */
  readonly files: ReadonlyMap<string, MappedFile>;
  /** Where a new entry can go, in order. */
  readonly freePieces: readonly number[];
  /** Every unit that a file may have, in the order in which to grant them. */
  readonly units: readonly number[];
  /** Undefined for a sector of the volume that no file may have. */
  unitOf(sector: number): number | undefined;
  sectorsOf(unit: number): number[];
  /** For a directory with tables that all files share: makes them true in a changed copy of it. */
  tidy?(directory: Uint8Array): Uint8Array;
}
