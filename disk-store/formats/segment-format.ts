import type { Task } from "#task";
import type { FileMap } from "./file-map.ts";
import type { MemoryVolume } from "./memory-volume.ts";
import type { Converted } from "./text.ts";
import type { Volume } from "./volume.ts";

export interface FileInfo {
  /** As the segment's own system spells it. */
  readonly name: string;
  /** What it holds, which is whole records or sectors. */
  readonly bytes: number;
  readonly readOnly: boolean;
  readonly system: boolean;
  /** CP/M's user area. */
  readonly user?: number;
  /** MicroDoZ's file type. */
  readonly type?: number;
}

export interface ImportOptions {
  /** Without this, a file of the same name is an "exists" refusal. */
  readonly replace: boolean;
  /** Keeps the bytes as they are even if they look like text. */
  readonly binary?: boolean;
  readonly user?: number;
  /** For a file system that dates its files. */
  readonly now?: Date;
  /**
   * Sectors that a running program may be using though the directory does not say so yet.
   * Undefined when no board can write to the segment.
   */
  readonly busySectors?: ReadonlySet<number>;
}

export interface Imported {
  readonly file: FileInfo;
  readonly replaced: boolean;
  /** The sectors of the replaced file, which a running program may still have open. */
  readonly freedSectors: readonly number[];
  /** What the user should know, such as characters that have no period equivalent. */
  readonly warnings: readonly string[];
}

export type FileName = Pick<FileInfo, "name" | "user">;

export interface Findings {
  /** Damage, which puts data at risk. */
  readonly problems: string[];
  /** What is odd, yet may be meant. */
  readonly notes: string[];
}

/** What the master needs to look after a file system. Files keep their attributes throughout. */
export interface Upkeep {
  /** Returns the sectors that the file had. */
  deleteFile(volume: Volume, file: FileName): Task<number[]>;
  /** Replaces a file of the same name. `busySectors` is as for an import. */
  copyFile(
    from: Volume,
    to: Volume,
    file: FileName,
    busySectors?: ReadonlySet<number>,
  ): Task<Imported>;
  /** The same files on a volume of another size; a "no-room" refusal if they do not fit. */
  resized(volume: Volume, sectors: number, directorySectors?: number): Task<MemoryVolume>;
  check(volume: Volume): Task<Findings>;
  /** Where a file starts, in a file system whose programs open files through Command 3. */
  addressOf?(volume: Volume, file: FileName): Task<number>;
}

/** What the master needs of a file system to make segments and move files in and out. */
export interface SegmentFormat {
  readonly minimumSectors: number;
  readonly maximumSectors: number;
  /** The byte that an empty directory is filled with. */
  readonly blank: number;
  readonly upkeep: Upkeep;
  directorySectorsFor(sectors: number): number;
  /** For a file system that many slaves may write at once. */
  mapFiles?(
    dimensions: Pick<Volume, "sectors" | "directorySectors">,
    directory: Uint8Array,
  ): FileMap;
  /** Names and dates an empty segment, where the file system has a place for that. */
  label?(volume: Volume, name: string, now: Date): Task<void>;
  /** The legal name that a host file gets; an "invalid" refusal if none can be made. */
  nameFor(hostName: string): string;
  /** The name that a file gets on the host: never a path. */
  hostNameFor(file: FileInfo): string;
  /** What `importFile` makes of a host file, unless it is told to keep the bytes. */
  fromHost(hostName: string, data: Uint8Array): Converted;
  /** A file as the host's text, where the file system has more than plain text to give. */
  hostTextOf?(data: Uint8Array, name: string): string;
  list(volume: Volume): Task<FileInfo[]>;
  /** A "missing" refusal if there is no such file. */
  exportFile(volume: Volume, name: string, user?: number): Task<Uint8Array>;
  /** A refusal leaves the segment as it was. */
  importFile(
    volume: Volume,
    hostName: string,
    data: Uint8Array,
    options: ImportOptions,
  ): Task<Imported>;
}
