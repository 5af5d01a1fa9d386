// Whole files with their attributes, as the master moves them. Failures here are refusals.
import type { Task } from "#task";
import { RefusedError } from "../errors.ts";
import { MemoryVolume } from "../memory-volume.ts";
import type { FileInfo, Imported } from "../segment-format.ts";
import type { Volume } from "../volume.ts";
import { isStructural, type Directory, type FileEntry } from "./directory.ts";
import { Disk } from "./disk.ts";
import { DosCode, DosError, isDosError } from "./errors.ts";
import type { Label } from "./gat.ts";
import { granuleBytes, granulesFor, volumeSectorsOf } from "./geometry.ts";
import { BLANK_PASSWORD } from "./hashes.ts";
import { multidosNameFor } from "./host-files.ts";
import { Level } from "./protection.ts";
import { MAX_FILE_BYTES, type Attributes } from "./record.ts";

/** What a new segment's directory is filled with, and what marks a floppy as ours. */
export const BLANK = 0x6d;
const KILOBYTE = 1024;

export interface WholeFile {
  readonly name: string;
  readonly attributes: Partial<Attributes>;
  readonly data: Uint8Array;
}

/** The master reports a drive's own failure, and not MULTIDOS's word for it. */
export function* asMaster<Result>(task: Task<Result>): Task<Result> {
  try {
    return yield* task;
  } catch (error) {
    if (error instanceof DosError) {
      throw error.cause instanceof Error ? error.cause : new RefusedError("invalid", error.message);
    }
    throw error;
  }
}

export function describe(file: FileEntry): FileInfo {
  return {
    name: file.name,
    bytes: file.size,
    readOnly: file.level > Level.write && file.updateHash !== BLANK_PASSWORD,
    system: file.isSystem,
  };
}

export function ordinaryFiles(directory: Directory): FileEntry[] {
  return directory.files.filter((file) => !isStructural(file));
}

export function requireFile(directory: Directory, name: string): FileEntry {
  const file = directory.find(name) ?? directory.find(multidosNameFor(name));
  if (!file || isStructural(file)) {
    throw new RefusedError("missing", `There is no file ${name}.`);
  }
  return file;
}

export function* readWhole(disk: Disk, file: FileEntry): Task<WholeFile> {
  try {
    return { name: file.name, attributes: file, data: yield* disk.openEntry(file).read() };
  } catch (error) {
    if (isDosError(error, DosCode.noRecord, DosCode.recordNotFoundOnRead)) {
      throw new RefusedError("invalid", `${file.name} is damaged: its granules do not hold it.`);
    }
    throw error;
  }
}

function lackOfRoom(directory: Directory, { name, data }: WholeFile, code: number): string {
  if (code !== DosCode.diskFull) {
    return `The directory has no room for ${name}.`;
  }
  if (data.length > MAX_FILE_BYTES) {
    return `${name} is over 16 MB, the most that a MULTIDOS file holds.`;
  }
  const { geometry } = directory;
  const size = (granules: number): string => `${(granules * granuleBytes(geometry)) / KILOBYTE}K`;
  const needed = granulesFor(geometry, data.length);
  const free = directory.freeGranules().length;
  const held = free >= needed ? ", which a running program may still be using" : "";
  return `${name} needs ${size(needed)}, and ${size(free)} is free${held}.`;
}

export function* storeWhole(
  disk: Disk,
  file: WholeFile,
  busySectors?: ReadonlySet<number>,
): Task<Imported> {
  const directory = yield* disk.directory();
  const old = directory.find(file.name);
  if (old && isStructural(old)) {
    throw new RefusedError("forbidden", `${old.name} is part of the disk itself.`);
  }
  try {
    const entry = yield* disk.writeFile(file.name, file.data, file.attributes, busySectors);
    const freedSectors = volumeSectorsOf(disk.geometry, old?.granules ?? []);
    return { file: describe(entry), replaced: old !== undefined, freedSectors, warnings: [] };
  } catch (error) {
    if (isDosError(error, DosCode.diskFull, DosCode.directoryFull, DosCode.cannotExtend)) {
      throw new RefusedError("no-room", lackOfRoom(directory, file, error.code));
    }
    throw error;
  }
}

export interface DiskContents {
  readonly label: Label;
  readonly files: readonly WholeFile[];
}

export function* contentsOf(volume: Volume): Task<DiskContents> {
  const disk = new Disk(volume);
  const directory = yield* disk.directory();
  const files: WholeFile[] = [];
  for (const file of ordinaryFiles(directory)) {
    if (directory.find(file.name) !== file) {
      throw new RefusedError("invalid", `Two files have the name ${file.name}.`);
    }
    files.push(yield* readWhole(disk, file));
  }
  return { label: directory.label, files };
}

export function* fill(disk: Disk, { label, files }: DiskContents): Task<void> {
  yield* disk.format(label);
  for (const file of files) {
    yield* storeWhole(disk, file);
  }
}

export function* segmentWith(
  contents: DiskContents,
  sectors: number,
  directorySectors: number,
): Task<MemoryVolume> {
  const volume = MemoryVolume.initialised(sectors, directorySectors, BLANK);
  yield* fill(new Disk(volume), contents);
  return volume;
}
