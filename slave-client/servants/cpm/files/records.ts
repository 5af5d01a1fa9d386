// The calls that move a file's records. Each returns what CP/M returns in A, and changes the FCB
// as CP/M does.
import { MAX_FILE_RECORDS, type Entry } from "#disk-store/formats/cpm/entry";
import { isDataBlock, RECORDS_PER_EXTENT, type Geometry } from "#disk-store/formats/cpm/geometry";
import type { Task } from "#task";
import { BdosError } from "./errors.ts";
import { closeExtent, makeExtent, prepareNextExtent } from "./extents.ts";
import { Fcb } from "./fcb.ts";
import { checkNotReadOnly, FAILED, type UserArea } from "./user-area.ts";
import { beginWriting } from "./writing.ts";

export const RecordCode = {
  ok: 0,
  /** The end of the file or a hole in it; from a write, no room in the directory. */
  noRecord: 1,
  diskFull: 2,
  cannotClose: 3,
  noExtent: 4,
  directoryFull: 5,
  beyondLimit: 6,
  /** These two are MP/M II's. */
  locked: 8,
  tooManyLocks: 12,
} as const;

/** How far a random call reads ahead: 4K, which costs little more than one record. */
const RANDOM_RUN = 32;

/** Puts the record at the FCB's present place. */
export type RecordWriter = (
  area: UserArea,
  fcb: Fcb,
  data: Uint8Array,
  maxRun: number,
) => Task<number>;

/** The record, or the code that says why there is none. */
export type ReadResult = Uint8Array | number;

/** Where the current record lies among those of the FCB's directory entry. */
export function placeInEntry(geometry: Geometry, fcb: Fcb): { slot: number; offset: number } {
  const record = fcb.position % geometry.recordsPerEntry;
  return {
    slot: Math.floor(record / geometry.recordsPerBlock),
    offset: record % geometry.recordsPerBlock,
  };
}

/** The current record's number on the disk; undefined if it has no block. */
export function diskRecordOf(geometry: Geometry, fcb: Fcb): number | undefined {
  const { slot, offset } = placeInEntry(geometry, fcb);
  const block = fcb.block(geometry, slot);
  if (block !== 0 && !isDataBlock(geometry, block)) {
    throw new BdosError("Bad Sector");
  }
  return block === 0 ? undefined : block * geometry.recordsPerBlock + offset;
}

function nextEntryOf(area: UserArea, fcb: Fcb): Entry | undefined {
  const { geometry } = area.drive;
  const next = new Fcb(fcb.bytes.slice());
  next.extent = (fcb.extent | geometry.extentMask) + 1;
  return area.entries[area.find(next) ?? -1];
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

/** Whether the record lies in the FCB's own file, as far as the board knows. */
function isInFile(area: UserArea, fcb: Fcb, record: number): boolean {
  const { allocation, geometry } = area.drive;
  const block = Math.floor(record / geometry.recordsPerBlock);
  return area.view ? area.view.blocks.has(block) : allocation.ownerOf(block) === area.keyOf(fcb);
}

function* readCurrent(area: UserArea, fcb: Fcb, maxRun: number): Task<ReadResult> {
  const { geometry, files, volume } = area.drive;
  const isWritten = fcb.currentRecord < Math.min(fcb.recordCount, RECORDS_PER_EXTENT);
  const record = isWritten ? diskRecordOf(geometry, fcb) : undefined;
  if (record === undefined) {
    return RecordCode.noRecord;
  }
  // A program that is alone may put any block it likes in an FCB, as under CP/M.
  if (volume.hasCompany && !isInFile(area, fcb, record)) {
    files.failAsGone();
  }
  const run = files.isShared(area.keyOf(fcb)) ? 1 : maxRun;
  return yield* files.read(area.view, record, () => Math.min(runLength(area, fcb), run));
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
  } else if (!isInFile(area, fcb, record)) {
    return RecordCode.diskFull;
  }
  yield* cache.write(record, data, () => Math.min(runLength(area, fcb), maxRun));
  fcb.recordCount = Math.max(fcb.recordCount, fcb.currentRecord + 1);
  fcb.isModified = true;
  return RecordCode.ok;
}

/** Opens the extent that the FCB names, or for a write makes it. */
function* enterExtent(area: UserArea, fcb: Fcb, isWriting: boolean): Task<boolean> {
  return (
    area.openExtent(fcb) !== FAILED || (isWriting && (yield* makeExtent(area, fcb)) !== FAILED)
  );
}

function* advanceExtent(area: UserArea, fcb: Fcb, isWriting: boolean): Task<boolean> {
  const isWithinLimit = (fcb.extent + 1) * RECORDS_PER_EXTENT < MAX_FILE_RECORDS;
  if (isWriting && isWithinLimit) {
    yield* prepareNextExtent(area, fcb);
  }
  if ((yield* closeExtent(area, fcb)) === FAILED) {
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

export function* seek(area: UserArea, fcb: Fcb, isWriting: boolean): Task<number> {
  const record = fcb.randomRecord;
  if (record >= MAX_FILE_RECORDS) {
    return RecordCode.beyondLimit;
  }
  const extent = Math.floor(record / RECORDS_PER_EXTENT);
  fcb.currentRecord = record % RECORDS_PER_EXTENT;
  if (fcb.isAt(extent)) {
    return RecordCode.ok;
  }
  if ((yield* closeExtent(area, fcb)) === FAILED) {
    return RecordCode.cannotClose;
  }
  fcb.extent = extent;
  if (yield* enterExtent(area, fcb, isWriting)) {
    return RecordCode.ok;
  }
  fcb.markSeekFailed();
  return isWriting ? RecordCode.directoryFull : RecordCode.noExtent;
}

export function* readSequential(whole: UserArea, fcb: Fcb): Task<ReadResult> {
  const area = whole.asSeenBy(fcb);
  if (fcb.currentRecord === RECORDS_PER_EXTENT && !(yield* advanceExtent(area, fcb, false))) {
    return RecordCode.noRecord;
  }
  const result = yield* readCurrent(area, fcb, Infinity);
  if (typeof result !== "number") {
    fcb.currentRecord++;
  }
  return result;
}

/** A file that another has gives the code for a full disk, which every program expects. */
function* mayWrite(area: UserArea, fcb: Fcb): Task<boolean> {
  area.checkWritable();
  checkNotReadOnly(fcb);
  // A damaged FCB is a fault, whoever has the file.
  diskRecordOf(area.drive.geometry, fcb);
  return yield* beginWriting(area, fcb);
}

export function* writeSequential(
  area: UserArea,
  fcb: Fcb,
  data: Uint8Array,
  put: RecordWriter = writeCurrent,
): Task<number> {
  if (!(yield* mayWrite(area, fcb))) {
    return RecordCode.diskFull;
  }
  if (fcb.currentRecord >= RECORDS_PER_EXTENT) {
    return RecordCode.noRecord;
  }
  const code = yield* put(area, fcb, data, Infinity);
  // CP/M makes the next extent at once. If it cannot, the next write is the one that fails.
  if (code === RecordCode.ok && ++fcb.currentRecord === RECORDS_PER_EXTENT) {
    yield* advanceExtent(area, fcb, true);
  }
  return code;
}

export function* readRandom(whole: UserArea, fcb: Fcb): Task<ReadResult> {
  const area = whole.asSeenBy(fcb);
  return (yield* seek(area, fcb, false)) || (yield* readCurrent(area, fcb, RANDOM_RUN));
}

export function* writeRandom(
  area: UserArea,
  fcb: Fcb,
  data: Uint8Array,
  put: RecordWriter = writeCurrent,
): Task<number> {
  if (!(yield* mayWrite(area, fcb))) {
    return RecordCode.diskFull;
  }
  return (yield* seek(area, fcb, true)) || (yield* put(area, fcb, data, RANDOM_RUN));
}
