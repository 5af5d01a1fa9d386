// CP/M segments as the master sees them: host files in and out.
import { SECTOR_SIZE } from "../../../protocol/index.ts";
import { RefusedError } from "../errors.ts";
import type { FileInfo, Imported, ImportOptions, SegmentFormat } from "../segment-format.ts";
import type { Task } from "../task.ts";
import { END_OF_TEXT, toPeriodText } from "../text.ts";
import { padToSectors, writeDirectory, type Volume } from "../volume.ts";
import { blocksOf, entriesOf, filesOf, type CpmFile } from "./directory.ts";
import { At, Entry, MAX_FILE_RECORDS, MAX_USER, UNUSED } from "./entry.ts";
import {
  geometryOf,
  isDataBlock,
  RECORD_SIZE,
  RECORDS_PER_EXTENT,
  sectorsOfBlock,
  type Geometry,
} from "./geometry.ts";
import { cpmNameFor, hostNameOf } from "./names.ts";

const KILOBYTE = 1024;
const SECTORS_PER_DIRECTORY_SECTOR = 128;
const MIN_DIRECTORY_SECTORS = 4;
/** 1,024 entries, which a board reads in one round trip. */
const MAX_DIRECTORY_SECTORS = 64;

/** An entry for every 4K, rounded up to a power of two so that the directory fills its blocks. */
function directorySectorsFor(sectors: number): number {
  const wanted = 2 ** Math.ceil(Math.log2(sectors / SECTORS_PER_DIRECTORY_SECTOR));
  return Math.min(Math.max(wanted, MIN_DIRECTORY_SECTORS), MAX_DIRECTORY_SECTORS);
}

function describe({ name, user, records, entries: [first] }: CpmFile): FileInfo {
  return {
    name,
    user,
    bytes: records * RECORD_SIZE,
    readOnly: first.hasAttribute(At.readOnly),
    system: first.hasAttribute(At.system),
  };
}

function findFile(entries: readonly Entry[], user: number, name: string): CpmFile | undefined {
  return filesOf(entries).find((file) => file.user === user && file.name === name);
}

function* list(volume: Volume): Task<FileInfo[]> {
  return filesOf(entriesOf((yield* volume.readDirectory()).bytes)).map(describe);
}

/** Holes that random writes left read as zeros. */
function* contentsOf(volume: Volume, file: CpmFile): Task<Uint8Array> {
  const geometry = geometryOf(volume);
  const { blockSize, sectorsPerBlock } = geometry;
  const data = new Uint8Array(Math.min(file.records, MAX_FILE_RECORDS) * RECORD_SIZE);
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
    }
  }
  return data;
}

function* exportFile(volume: Volume, name: string, user = 0): Task<Uint8Array> {
  const entries = entriesOf((yield* volume.readDirectory()).bytes);
  const file = findFile(entries, user, name) ?? findFile(entries, user, cpmNameFor(name));
  if (!file) {
    throw new RefusedError("missing", `There is no file ${name}.`);
  }
  return yield* contentsOf(volume, file);
}

/** A replaced file's blocks stay taken, so that a failure halfway leaves it whole. */
function chooseBlocks(
  geometry: Geometry,
  entries: readonly Entry[],
  file: FileInfo,
  busySectors: Iterable<number>,
): number[] {
  const taken = new Set(blocksOf(geometry, entries));
  for (const sector of busySectors) {
    taken.add(Math.floor(sector / geometry.sectorsPerBlock));
  }
  const free = Array.from({ length: geometry.blocks }, (_, block) => block).filter(
    (block) => isDataBlock(geometry, block) && !taken.has(block),
  );
  const needed = Math.ceil(file.bytes / geometry.blockSize);
  if (needed > free.length) {
    const size = (blocks: number): string => `${(blocks * geometry.blockSize) / KILOBYTE}K`;
    const message = `${file.name} needs ${size(needed)}, and ${size(free.length)} is free.`;
    throw new RefusedError("no-room", message);
  }
  return free.slice(0, needed);
}

/** Fills unused entries with those of a file that lies in `blocks`. */
function enter(geometry: Geometry, entries: Entry[], file: FileInfo, blocks: number[]): void {
  const { blocksPerEntry, recordsPerEntry } = geometry;
  const unused = entries.filter((entry) => entry.user === UNUSED);
  const needed = Math.max(1, Math.ceil(blocks.length / blocksPerEntry));
  if (needed > unused.length) {
    throw new RefusedError("no-room", `The directory has no room for ${file.name}.`);
  }
  for (const [index, entry] of unused.slice(0, needed).entries()) {
    const endRecord = Math.min(file.bytes / RECORD_SIZE, (index + 1) * recordsPerEntry);
    entry.bytes.set(Entry.create(file.user ?? 0, file.name).bytes);
    entry.extent = Math.max(0, Math.ceil(endRecord / RECORDS_PER_EXTENT) - 1);
    entry.recordCount = endRecord - entry.extent * RECORDS_PER_EXTENT;
    blocks
      .slice(index * blocksPerEntry, (index + 1) * blocksPerEntry)
      .forEach((block, slot) => entry.setBlock(geometry, slot, block));
  }
}

function checkImport(file: FileInfo, old: CpmFile | undefined, replace: boolean): void {
  const { name, user = 0 } = file;
  if (!Number.isInteger(user) || user < 0 || user > MAX_USER) {
    throw new RefusedError("invalid", `There is no user area ${user}.`);
  }
  if (file.bytes > MAX_FILE_RECORDS * RECORD_SIZE) {
    throw new RefusedError("no-room", `${name} is over 8 MB, the most that a CP/M file holds.`);
  }
  if (old && !replace) {
    throw new RefusedError("exists", `${name} exists already.`);
  }
  if (old && describe(old).readOnly) {
    throw new RefusedError("forbidden", `${name} is a read-only file.`);
  }
}

function* importFile(
  volume: Volume,
  hostName: string,
  hostData: Uint8Array,
  { replace, binary, user = 0, busySectors = new Set() }: ImportOptions,
): Task<Imported> {
  const name = cpmNameFor(hostName);
  const { data, warnings } = binary
    ? { data: hostData, warnings: [] }
    : toPeriodText(name, hostData, { lineEnd: "\r\n", endMark: true });
  const bytes = Math.ceil(data.length / RECORD_SIZE) * RECORD_SIZE;
  const file: FileInfo = { name, user, bytes, readOnly: false, system: false };

  const geometry = geometryOf(volume);
  const image = yield* volume.readDirectory();
  const directory = Uint8Array.from(image.bytes);
  const entries = entriesOf(directory);
  const old = findFile(entries, user, name);
  checkImport(file, old, replace);
  const blocks = chooseBlocks(geometry, entries, file, busySectors);
  const freedBlocks = blocksOf(geometry, old?.entries ?? []);
  old?.entries.forEach((entry) => (entry.user = UNUSED));
  enter(geometry, entries, file, blocks);

  for (const [index, block] of blocks.entries()) {
    const part = data.subarray(index * geometry.blockSize, (index + 1) * geometry.blockSize);
    yield* volume.write(block * geometry.sectorsPerBlock, padToSectors(part, END_OF_TEXT));
  }
  if (!(yield* writeDirectory(volume, image, directory))) {
    throw new RefusedError("in-use", `The directory changed while ${name} was written.`);
  }
  const freedSectors = freedBlocks.flatMap((block) => sectorsOfBlock(geometry, block));
  return { file, replaced: old !== undefined, freedSectors, warnings };
}

export const cpmFormat: SegmentFormat = {
  minimumSectors: (64 * KILOBYTE) / SECTOR_SIZE,
  maximumSectors: 0xffff,
  blank: UNUSED,
  directorySectorsFor,
  nameFor: cpmNameFor,
  hostNameFor: (file) => hostNameOf(file.name),
  list,
  exportFile,
  importFile,
};
