// Whole CP/M files, with all that the directory says of them, on a disk of any geometry.
import { bytesOf } from "#protocol";
import type { Task } from "#task";
import { RefusedError } from "../errors.ts";
import type { FileInfo, FileName, Imported } from "../segment-format.ts";
import { END_OF_TEXT } from "../text.ts";
import { kilobytes, padToSectors, writeDirectory, type Volume } from "../volume.ts";
import { blocksOf, entriesOf, filesOf, type CpmFile } from "./directory.ts";
import { At, ATTRIBUTE_BIT, Entry, MAX_FILE_RECORDS, UNUSED } from "./entry.ts";
import {
  geometryOf,
  isDataBlock,
  RECORD_SIZE,
  RECORDS_PER_EXTENT,
  sectorsOfBlock,
  type Geometry,
} from "./geometry.ts";
import { cpmNameFor } from "./names.ts";

export interface WholeFile {
  /** Any entry of the file: it gives the user area, the name and the attributes. */
  readonly label: Entry;
  readonly data: Uint8Array;
  /** CP/M 3 and cpmtools note in S1 how much of the last record is used; 0 means all. */
  readonly lastRecordBytes: number;
  /** Whether that byte of the file has a block. Random writes leave holes. */
  isWritten(position: number): boolean;
}

interface Placement {
  readonly block: number;
  readonly data: Uint8Array;
}

export function describe({ name, user, records, entries: [first] }: CpmFile): FileInfo {
  return {
    name,
    user,
    bytes: records * RECORD_SIZE,
    readOnly: first.hasAttribute(At.readOnly),
    system: first.hasAttribute(At.system),
  };
}

export function findFile(
  entries: readonly Entry[],
  user: number,
  name: string,
): CpmFile | undefined {
  // Decoding every name for every file would make a batch's time grow with the square of its size.
  const stem = bytesOf(name.split(".")[0] ?? "");
  const likely = entries.filter((entry) =>
    stem.every((code, index) => (entry.byteAt(At.name + index) & ~ATTRIBUTE_BIT) === code),
  );
  return filesOf(likely).find((file) => file.user === user && file.name === name);
}

export function requireFile(entries: readonly Entry[], { name, user = 0 }: FileName): CpmFile {
  const file = findFile(entries, user, name) ?? findFile(entries, user, cpmNameFor(name));
  if (!file) {
    throw new RefusedError("missing", `There is no file ${name}.`);
  }
  return file;
}

export function newFile(user: number, name: string, data: Uint8Array): WholeFile {
  return { label: Entry.create(user, name), data, lastRecordBytes: 0, isWritten: () => true };
}

/** Holes read as zeros. */
export function* readFile(volume: Volume, geometry: Geometry, file: CpmFile): Task<WholeFile> {
  const { blockSize, sectorsPerBlock } = geometry;
  const data = new Uint8Array(Math.min(file.records, MAX_FILE_RECORDS) * RECORD_SIZE);
  const written = new Set<number>();
  for (const entry of file.entries) {
    for (const [slot, block] of entry.blocks(geometry).entries()) {
      const start = entry.firstRecord(geometry) * RECORD_SIZE + slot * blockSize;
      if (block === 0 || start >= data.length) {
        continue;
      }
      if (!isDataBlock(geometry, block)) {
        throw new RefusedError("invalid", `${file.name} is damaged: it names block ${block}.`);
      }
      const bytes = yield* volume.read(block * sectorsPerBlock, sectorsPerBlock);
      data.set(bytes.subarray(0, data.length - start), start);
      written.add(start / blockSize);
    }
  }
  return {
    label: file.entries[0],
    data,
    lastRecordBytes: file.entries.at(-1)?.byteAt(At.reserved) ?? 0,
    isWritten: (position) => written.has(Math.floor(position / blockSize)),
  };
}

/** Hands out a directory's unused entries and free blocks. Nothing is written until `write`. */
export class Allocator {
  readonly #geometry: Geometry;
  readonly #entries: Entry[];
  readonly #blocks: number[];
  readonly #placements: Placement[] = [];

  constructor(geometry: Geometry, entries: readonly Entry[], takenBlocks: Iterable<number> = []) {
    const taken = new Set([...blocksOf(geometry, entries), ...takenBlocks]);
    this.#geometry = geometry;
    this.#entries = entries.filter((entry) => entry.user === UNUSED);
    this.#blocks = Array.from({ length: geometry.blocks }, (_, block) => block)
      .filter((block) => isDataBlock(geometry, block) && !taken.has(block))
      .reverse();
  }

  /** Enters the file in the directory. */
  add(file: WholeFile): void {
    const { blockSize, sectorsPerBlock, recordsPerEntry } = this.#geometry;
    const starts = this.#blockStarts(file);
    if (starts.length > this.#blocks.length) {
      const size = (blocks: readonly number[]): string =>
        kilobytes(blocks.length * sectorsPerBlock);
      const message = `${file.label.fileName} needs ${size(starts)}, and ${size(this.#blocks)} is free.`;
      throw new RefusedError("no-room", message);
    }
    const bytesPerEntry = recordsPerEntry * RECORD_SIZE;
    const entries = new Map([[0, this.#enter(file, 0)]]);
    const entryFor = (position: number): Entry => {
      const index = Math.floor(position / bytesPerEntry);
      const entry = entries.get(index) ?? this.#enter(file, index);
      entries.set(index, entry);
      return entry;
    };
    for (const start of starts) {
      const block = this.#blocks.pop() ?? 0;
      entryFor(start).setBlock(this.#geometry, (start % bytesPerEntry) / blockSize, block);
      this.#placements.push({ block, data: file.data.subarray(start, start + blockSize) });
    }
    entryFor(Math.max(0, file.data.length - 1)).bytes[At.reserved] = file.lastRecordBytes;
  }

  /** Writes the files' data. The directory is the caller's to write, afterwards. */
  *write(volume: Volume): Task<void> {
    for (const { block, data } of this.#placements.splice(0)) {
      yield* volume.write(block * this.#geometry.sectorsPerBlock, padToSectors(data, END_OF_TEXT));
    }
  }

  #blockStarts(file: WholeFile): number[] {
    const { blockSize } = this.#geometry;
    const starts = new Set<number>();
    for (let position = 0; position < file.data.length; position += RECORD_SIZE) {
      if (file.isWritten(position)) {
        starts.add(position - (position % blockSize));
      }
    }
    return [...starts];
  }

  #enter(file: WholeFile, index: number): Entry {
    const entry = this.#entries.shift();
    if (!entry) {
      throw new RefusedError("no-room", `The directory has no room for ${file.label.fileName}.`);
    }
    const records = Math.ceil(file.data.length / RECORD_SIZE);
    const endRecord = Math.min(records, (index + 1) * this.#geometry.recordsPerEntry);
    entry.bytes.fill(0).set(file.label.bytes.subarray(At.user, At.extent));
    entry.extent = Math.max(0, Math.ceil(endRecord / RECORDS_PER_EXTENT) - 1);
    entry.recordCount = endRecord - entry.extent * RECORDS_PER_EXTENT;
    return entry;
  }
}

/** A replaced file's blocks stay taken, so that a failure halfway leaves it whole. */
export function* storeFile(
  volume: Volume,
  file: WholeFile,
  busySectors: Iterable<number> = [],
): Task<Imported> {
  const { user, fileName: name } = file.label;
  const geometry = geometryOf(volume);
  const image = yield* volume.readDirectory();
  const directory = new Uint8Array(image.bytes);
  const entries = entriesOf(directory);
  const old = findFile(entries, user, name);
  const freedBlocks = blocksOf(geometry, old?.entries ?? []);
  old?.entries.forEach((entry) => (entry.user = UNUSED));
  const busyBlocks = [...busySectors].map((sector) =>
    Math.floor(sector / geometry.sectorsPerBlock),
  );
  const allocator = new Allocator(geometry, entries, [...freedBlocks, ...busyBlocks]);
  allocator.add(file);
  yield* allocator.write(volume);
  if (!(yield* writeDirectory(volume, image, directory))) {
    throw new RefusedError("in-use", `The directory changed while ${name} was written.`);
  }
  const records = Math.ceil(file.data.length / RECORD_SIZE);
  return {
    file: describe({ user, name, records, entries: [file.label] }),
    replaced: old !== undefined,
    freedSectors: freedBlocks.flatMap((block) => sectorsOfBlock(geometry, block)),
    warnings: [],
  };
}
