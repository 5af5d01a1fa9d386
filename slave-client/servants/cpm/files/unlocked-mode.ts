// MP/M II's unlocked mode, in which several programs have one file open to write, and lock its records.
// Nothing of such a file is kept in the board: each call looks at the directory, and moves its record.
import { At } from "#disk-store/formats/cpm/entry";
import { isDiskError } from "#disk-store/formats/errors";
import { DiskCode, type Piece } from "#protocol";
import type { Task } from "#task";
import { Fcb } from "./fcb.ts";
import { diskRecordOf, placeInEntry, RecordCode, seek, type RecordWriter } from "./records.ts";
import { codeFor, copyOf, FAILED, type UserArea } from "./user-area.ts";

/** The attribute f5' asks for the mode. */
const UNLOCKED = At.name + 4;
const FILE_ID = 33;

type Opening = (area: UserArea, fcb: Fcb) => Task<number>;

export function isUnlockedMode(fcb: Fcb): boolean {
  return fcb.hasAttribute(UNLOCKED);
}

/** An open or a make that heeds f5'. It leaves a number for the file in the FCB, as MP/M II does. */
export function withUnlockedMode(open: Opening): Opening {
  return function* (area, fcb) {
    const { files, cache, listing } = area.drive;
    const isUnlocked = isUnlockedMode(fcb);
    fcb.setAttribute(UNLOCKED, false);
    const code = yield* open(area, fcb);
    const key = area.keyOf(fcb);
    if (code === FAILED || !isUnlocked || area.isProtected || listing.isScratch(key)) {
      return code;
    }
    const id = (area.find(fcb) ?? 0) + 1;
    fcb.bytes.set([id & 0xff, id >> 8], FILE_ID);
    yield* cache.flush();
    return codeFor(yield* files.take(key, "share"));
  };
}

/** Before each call on such a file. */
export function* catchUp(area: UserArea, fcb: Fcb): Task<void> {
  yield* area.drive.refresh();
  area.drive.cache.forgetWhatWasRead();
  area.reload(fcb);
}

/** Enters the FCB's record in its entry, with `block` for it if the entry has none yet. */
function growing(area: UserArea, fcb: Fcb, block?: number): Piece[] {
  const { drive } = area;
  const index = area.find(fcb) ?? -1;
  const present = area.entries[index];
  if (!present) {
    return [];
  }
  const entry = copyOf(present);
  const { slot } = placeInEntry(drive.geometry, fcb);
  if (block !== undefined) {
    entry.setBlock(drive.geometry, slot, entry.block(drive.geometry, slot) || block);
  } else if (entry.endRecord <= fcb.position) {
    entry.extent = fcb.extent;
    entry.recordCount = fcb.currentRecord + 1;
    entry.bytes[At.reserved] = 0;
  }
  return [{ index, bytes: entry.bytes }].filter((piece) => drive.isChangedBy(piece));
}

/** If another program enters a block for the same place first, that one stands. */
function* addBlock(area: UserArea, fcb: Fcb): Task<void> {
  const block = yield* area.drive.allocate(area.keyOf(fcb));
  if (block !== undefined) {
    yield* area.drive.update(() => growing(area, fcb, block));
    area.drive.discard(area.keyOf(fcb));
    area.reload(fcb);
  }
}

export const writeUnlocked: RecordWriter = function* (area, fcb, data) {
  const { drive } = area;
  if (diskRecordOf(drive.geometry, fcb) === undefined) {
    yield* addBlock(area, fcb);
  }
  const record = diskRecordOf(drive.geometry, fcb);
  if (record === undefined) {
    return RecordCode.diskFull;
  }
  try {
    yield* drive.files.writeThrough(record, data);
  } catch (error) {
    if (isDiskError(error, DiskCode.held)) {
      return RecordCode.locked;
    }
    return drive.files.explainRefusal(error) ?? RecordCode.diskFull;
  }
  const isEntered = yield* drive.update(() => growing(area, fcb));
  area.reload(fcb);
  return isEntered ? RecordCode.ok : RecordCode.diskFull;
};

/** Calls 42 and 43. They do nothing to a file that is open in the ordinary way, which has one writer. */
export function* setRecordLock(area: UserArea, fcb: Fcb, isLocked: boolean): Task<number> {
  const { geometry, files, volume } = area.drive;
  if (!files.isShared(area.keyOf(fcb))) {
    return RecordCode.ok;
  }
  const place = new Fcb(fcb.bytes.slice());
  const code = yield* seek(area, place, false);
  const record = code === RecordCode.ok ? diskRecordOf(geometry, place) : undefined;
  if (record === undefined) {
    return code || RecordCode.noRecord;
  }
  try {
    yield* volume.setRecordLock(record, isLocked);
    return RecordCode.ok;
  } catch (error) {
    if (isDiskError(error, DiskCode.held, DiskCode.tooManyLeases)) {
      return error.code === DiskCode.held ? RecordCode.locked : RecordCode.tooManyLocks;
    }
    return files.explainRefusal(error) ?? RecordCode.cannotClose;
  }
}
