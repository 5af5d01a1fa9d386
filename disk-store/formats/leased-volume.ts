import type { Piece } from "#protocol";
import type { Task } from "#task";
import type { DirectoryImage, Volume } from "./volume.ts";

/** A file has one writer, or else any number who share it and lock its records. */
export type FileMode = "write" | "share";

/**
 * A volume that others write to as well. The master decides who has which files and which room.
 * Every refusal is a `DiskError`, and with the code `held` its message names who is in the way.
 */
export interface LeasedVolume extends Volume {
  /** Whether another slave could write to it, when the directory was last looked at. */
  readonly hasCompany: boolean;
  /** Refuses sectors that have gone to another file since that version of the directory. */
  readAsOf(address: number, count: number, version: number): Task<Uint8Array>;
  /** Refuses sectors outside the leases. `keptRecords` has a bit for each 128 bytes to leave alone. */
  writeLeased(address: number, data: Uint8Array, keptRecords?: number): Task<void>;
  /** Writes all the pieces or none. Undefined if someone has changed them, or their files, since `image`. */
  changeDirectory(
    image: DirectoryImage,
    pieces: readonly Piece[],
  ): Task<DirectoryImage | undefined>;
  takeFile(key: string, mode: FileMode): Task<void>;
  /** Up to so many blocks or granules; none if the disk is full. `wished` if nobody else wants them. */
  grant(count: number, wished?: readonly number[]): Task<number[]>;
  /** `record` counts the volume's 128-byte records. */
  setRecordLock(record: number, isLocked: boolean): Task<void>;
  /** Neither this nor `giveBack` waits for the master. */
  freeFile(key: string): void;
  giveBack(units: readonly number[]): void;
}

/** For a file system that can bring an erased file back where it lay. */
export interface RevivingVolume extends LeasedVolume {
  /** Those of the units that are free, even if a reader may still want them. */
  takeUnits(units: readonly number[]): Task<number[]>;
}
