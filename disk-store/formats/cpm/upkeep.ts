// Deleting, copying, resizing and checking on CP/M segments.
import type { Task } from "#task";
import { RefusedError } from "../errors.ts";
import { MemoryVolume } from "../memory-volume.ts";
import type { FileName, Findings, Upkeep } from "../segment-format.ts";
import { writeDirectory, type Volume } from "../volume.ts";
import { blocksOf, entriesOf, filesOf, type CpmFile } from "./directory.ts";
import { UNUSED, type Entry } from "./entry.ts";
import { Allocator, describe, readFile, requireFile, storeFile } from "./files.ts";
import {
  directorySectorsFor,
  geometryOf,
  isDataBlock,
  RECORDS_PER_EXTENT,
  sectorsOfBlock,
  type Dimensions,
  type Geometry,
} from "./geometry.ts";

/** Later systems mark a disk's label 20H, and time stamps 21H. */
export const LAST_KNOWN_STATUS = 0x21;

/** Files that can be read, and the disk that they are on. */
export interface Source {
  readonly volume: Volume;
  readonly geometry: Geometry;
  readonly files: readonly CpmFile[];
}

export function* sourceOf(volume: Volume): Task<Source> {
  const files = filesOf(entriesOf((yield* volume.readDirectory()).bytes));
  return { volume, geometry: geometryOf(volume), files };
}

/** Copies every file to an empty disk, and enters it in `entries`. */
export function* copyFiles(
  source: Source,
  volume: Volume,
  geometry: Geometry,
  entries: readonly Entry[],
): Task<void> {
  const allocator = new Allocator(geometry, entries);
  for (const file of source.files) {
    allocator.add(yield* readFile(source.volume, source.geometry, file));
    yield* allocator.write(volume);
  }
}

export function* segmentWith(source: Source, dimensions: Dimensions): Task<MemoryVolume> {
  const volume = MemoryVolume.initialised(dimensions.sectors, dimensions.directorySectors, UNUSED);
  const directory = yield* volume.read(0, volume.directorySectors);
  yield* copyFiles(source, volume, geometryOf(volume), entriesOf(directory));
  yield* volume.write(0, directory);
  return volume;
}

/** What makes this entry impossible, if anything does. */
export function faultOf(geometry: Geometry, entry: Entry): string | undefined {
  const stray = entry
    .blocks(geometry)
    .find((block) => block !== 0 && !isDataBlock(geometry, block));
  if (stray !== undefined) {
    return `names block ${stray}, which is not a data block`;
  }
  return entry.recordCount > RECORDS_PER_EXTENT
    ? `has ${entry.recordCount} records in one extent`
    : undefined;
}

export function titleOf({ name, user }: FileName): string {
  return user ? `${name} (user ${user})` : name;
}

function* check(volume: Volume): Task<Findings> {
  const geometry = geometryOf(volume);
  const entries = entriesOf((yield* volume.readDirectory()).bytes);
  const problems = new Set<string>();
  const strays = entries.filter(({ user }) => user > LAST_KNOWN_STATUS && user !== UNUSED);
  if (strays.length > 0) {
    problems.add(`Directory entries that are neither files nor free: ${strays.length}.`);
  }
  const holders = new Map<number, string>();
  for (const file of filesOf(entries)) {
    const title = titleOf(file);
    const fault = file.entries.map((entry) => faultOf(geometry, entry)).find(Boolean);
    if (fault) {
      problems.add(`${title} ${fault}.`);
    }
    if (
      new Set(file.entries.map((entry) => entry.firstRecord(geometry))).size < file.entries.length
    ) {
      problems.add(`${title} is in the directory twice.`);
    }
    for (const block of blocksOf(geometry, file.entries)) {
      if (holders.has(block)) {
        problems.add(`${title} shares blocks with ${holders.get(block)}.`);
      }
      holders.set(block, title);
    }
  }
  return { problems: [...problems], notes: [] };
}

function* deleteFile(volume: Volume, name: FileName): Task<number[]> {
  const geometry = geometryOf(volume);
  const image = yield* volume.readDirectory();
  const directory = Uint8Array.from(image.bytes);
  const file = requireFile(entriesOf(directory), name);
  if (describe(file).readOnly) {
    throw new RefusedError("forbidden", `${file.name} is a read-only file.`);
  }
  const blocks = blocksOf(geometry, file.entries);
  file.entries.forEach((entry) => (entry.user = UNUSED));
  if (!(yield* writeDirectory(volume, image, directory))) {
    throw new RefusedError("in-use", `The directory changed while ${file.name} was deleted.`);
  }
  return blocks.flatMap((block) => sectorsOfBlock(geometry, block));
}

export const cpmUpkeep: Upkeep = {
  deleteFile,
  check,

  *copyFile(from, to, name, busySectors) {
    const file = requireFile(entriesOf((yield* from.readDirectory()).bytes), name);
    return yield* storeFile(to, yield* readFile(from, geometryOf(from), file), busySectors);
  },

  // The size of a block follows from that of the segment, so every file is laid out afresh.
  *resized(volume, sectors, wanted) {
    const directorySectors =
      wanted ?? Math.max(volume.directorySectors, directorySectorsFor(sectors));
    return yield* segmentWith(yield* sourceOf(volume), { sectors, directorySectors });
  },
};
