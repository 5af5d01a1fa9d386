// The calls that move a file's records. Each returns what CP/M returns in A, and changes the FCB
// as CP/M does.
import { MAX_FILE_RECORDS, type Entry } from "#disk-store/formats/cpm/entry";
import { isDataBlock, RECORDS_PER_EXTENT, type Geometry } from "#disk-store/formats/cpm/geometry";
import type { Task } from "#task";
import { BdosError } from "./errors.ts";
import { Fcb } from "./fcb.ts";
import { checkNotReadOnly, FAILED, type UserArea } from "./user-area.ts";

export const RecordCode = {
  ok: 0,
  /** The end of the file or a hole in it; from a write, no room in the directory. */
  noRecord: 1,
  diskFull: 2,
  cannotClose: 3,
  noExtent: 4,
  directoryFull: 5,
  beyondLimit: 6,
} as const;

/** How far a random call reads ahead: 4K, which costs little more than one record. */
const RANDOM_RUN = 32;

/** The record, or the code that says why there is none. */
export type ReadResult = Uint8Array | number;

/** Where the current record lies among those of the FCB's directory entry. */
function placeInEntry(geometry: Geometry, fcb: Fcb): { slot: number; offset: number } {
  const record = fcb.position % geometry.recordsPerEntry;
  return {
    slot: Math.floor(record / geometry.recordsPerBlock),
    offset: record % geometry.recordsPerBlock,
  };
}

/** The current record's number on the disk; undefined if it has no block. */
function diskRecordOf(geometry: Geometry, fcb: Fcb): number | undefined {
  const { slot, offset } = placeInEntry(geometry, fcb);
  const block = fcb.block(geometry, slot);
  if (block !== 0 && !isDataBlock(geometry, block)) {
    throw new BdosError("Bad Sector");
  }
  return block === 0 ? undefined : block * geometry.recordsPerBlock + offset;
}

function nextEntryOf(area: UserArea, fcb: Fcb): Entry | undefined {
  const { geometry, entries } = area.drive;
  const next = new Fcb(fcb.bytes.slice());
  next.extent = (fcb.extent | geometry.extentMask) + 1;
  return entries[area.find(next) ?? -1];
}

/** How many of the file's records follow one another on the disk, from the current one on. */
function runLength(area: UserArea, fcb: Fcb): number {
  const { geometry } = area.drive;
  const { slot, offset } = placeInEntry(geometry, fcb);
  const isLastExtent = fcb.recordCount < RECORDS_PER_EXTENT;
  const next = isLastExtent ? undefined : nextEntryOf(area, fcb);
  const blocks = [...fcb.blocks(geometry).slice(slot), ...(next?.blocks(geometry) ?? [])];
  const gap = blocks.findIndex((block, index) => block !== (blocks[0] ?? 0) + index);
  const run = (gap < 0 ? blocks.length : gap) * geometry.recordsPerBlock - offset;
  return isLastExtent ? Math.min(run, fcb.recordCount - fcb.currentRecord) : run;
}

function* readCurrent(area: UserArea, fcb: Fcb, maxRun: number): Task<ReadResult> {
  const { drive } = area;
  const isWritten = fcb.currentRecord < Math.min(fcb.recordCount, RECORDS_PER_EXTENT);
  const record = isWritten ? diskRecordOf(drive.geometry, fcb) : undefined;
  if (record === undefined) {
    return RecordCode.noRecord;
  }
  return yield* drive.cache.read(record, () => Math.min(runLength(area, fcb), maxRun));
}

function* writeCurrent(area: UserArea, fcb: Fcb, data: Uint8Array, maxRun: number): Task<number> {
  const { geometry, cache } = area.drive;
  let record = diskRecordOf(geometry, fcb);
  if (record === undefined) {
    const block = yield* area.drive.allocate(area.keyOf(fcb));
    if (block === undefined) {
      return RecordCode.diskFull;
    }
    const { slot, offset } = placeInEntry(geometry, fcb);
    fcb.setBlock(geometry, slot, block);
    record = block * geometry.recordsPerBlock + offset;
  }
  yield* cache.write(record, data, () => Math.min(runLength(area, fcb), maxRun));
  fcb.recordCount = Math.max(fcb.recordCount, fcb.currentRecord + 1);
  fcb.isModified = true;
  return RecordCode.ok;
}

/** Opens the extent that the FCB names, or for a write makes it. */
function* enterExtent(area: UserArea, fcb: Fcb, isWriting: boolean): Task<boolean> {
  // The drive's writer may have added it since the file was opened.
  if (area.drive.isReadOnly && area.find(fcb) === undefined) {
    yield* area.drive.refresh();
  }
  return area.openExtent(fcb) !== FAILED || (isWriting && (yield* area.makeExtent(fcb)) !== FAILED);
}

function* advanceExtent(area: UserArea, fcb: Fcb, isWriting: boolean): Task<boolean> {
  const isWithinLimit = (fcb.extent + 1) * RECORDS_PER_EXTENT < MAX_FILE_RECORDS;
  if (isWriting && isWithinLimit) {
    yield* area.prepareNextExtent(fcb);
  }
  if ((yield* area.closeExtent(fcb)) === FAILED) {
    return false;
  }
  fcb.extent += 1;
  const hasAdvanced = isWithinLimit && (yield* enterExtent(area, fcb, isWriting));
  fcb.isModified = false;
  if (hasAdvanced) {
    fcb.currentRecord = 0;
  }
  return hasAdvanced;
}

function* seek(area: UserArea, fcb: Fcb, isWriting: boolean): Task<number> {
  const record = fcb.randomRecord;
  if (record >= MAX_FILE_RECORDS) {
    return RecordCode.beyondLimit;
  }
  const extent = Math.floor(record / RECORDS_PER_EXTENT);
  fcb.currentRecord = record % RECORDS_PER_EXTENT;
  if (fcb.isAt(extent)) {
    return RecordCode.ok;
  }
  if ((yield* area.closeExtent(fcb)) === FAILED) {
    return RecordCode.cannotClose;
  }
  fcb.extent = extent;
  if (yield* enterExtent(area, fcb, isWriting)) {
    return RecordCode.ok;
  }
  fcb.markSeekFailed();
  return isWriting ? RecordCode.directoryFull : RecordCode.noExtent;
}

export function* readSequential(area: UserArea, fcb: Fcb): Task<ReadResult> {
  if (fcb.currentRecord === RECORDS_PER_EXTENT && !(yield* advanceExtent(area, fcb, false))) {
    return RecordCode.noRecord;
  }
  const result = yield* readCurrent(area, fcb, Infinity);
  if (typeof result !== "number") {
    fcb.currentRecord++;
  }
  return result;
}

export function* writeSequential(area: UserArea, fcb: Fcb, data: Uint8Array): Task<number> {
  area.checkWritable();
  checkNotReadOnly(fcb);
  if (fcb.currentRecord >= RECORDS_PER_EXTENT) {
    return RecordCode.noRecord;
  }
  const code = yield* writeCurrent(area, fcb, data, Infinity);
  // CP/M makes the next extent at once. If it cannot, the next write is the one that fails.
  if (code === RecordCode.ok && ++fcb.currentRecord === RECORDS_PER_EXTENT) {
    yield* advanceExtent(area, fcb, true);
  }
  return code;
}

export function* readRandom(area: UserArea, fcb: Fcb): Task<ReadResult> {
  return (yield* seek(area, fcb, false)) || (yield* readCurrent(area, fcb, RANDOM_RUN));
}

export function* writeRandom(area: UserArea, fcb: Fcb, data: Uint8Array): Task<number> {
  area.checkWritable();
  checkNotReadOnly(fcb);
  return (yield* seek(area, fcb, true)) || (yield* writeCurrent(area, fcb, data, RANDOM_RUN));
}
