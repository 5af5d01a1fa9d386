// A file is the board's to write from its making, or its first write, until it is closed.
import type { Piece } from "#protocol";
import { started, type Task } from "#task";
import { closeExtent, makeExtent, makeRoomInDirectory, making, newEntry } from "./extents.ts";
import type { Fcb } from "./fcb.ts";
import { entriesWithKey } from "./file-views.ts";
import { erasing } from "./naming.ts";
import { codeFor, FAILED, type UserArea } from "./user-area.ts";

/** A file of the same name is replaced, where CP/M would list both and confuse them. */
function* makeAnew(area: UserArea, fcb: Fcb): Task<boolean> {
  const { drive } = area;
  const plan = (): Piece[] => {
    const [first, ...rest] = erasing(area, (entry) => entry.paddedName === fcb.paddedName);
    return first ? [{ ...first, bytes: newEntry(area, fcb).bytes }, ...rest] : making(area, fcb);
  };
  let changes = yield* drive.update(plan);
  while (changes?.length === 0 && (yield* makeRoomInDirectory(drive))) {
    changes = yield* drive.update(plan);
  }
  if (!changes?.length) {
    return false;
  }
  drive.files.noteMade(area.keyOf(fcb));
  drive.discard(area.keyOf(fcb));
  return area.openExtent(fcb) !== FAILED;
}

export function* make(area: UserArea, fcb: Fcb): Task<number> {
  const { files, listing } = area.drive;
  const key = area.keyOf(fcb);
  area.checkWritable();
  fcb.clearModule();
  yield* files.makeRoomForLease();
  const isScratch = listing.wouldBeScratch(newEntry(area, fcb));
  const taking = isScratch ? undefined : started(files.take(key, "write"));
  // A program that makes a later extent by hand is adding to its file.
  const isMade =
    fcb.extent === 0 ? yield* makeAnew(area, fcb) : (yield* makeExtent(area, fcb)) !== FAILED;
  const isLeased = !taking || (yield* taking);
  if (!isMade) {
    files.close(key);
  }
  return codeFor(isMade && isLeased);
}

/** Takes the file's lease, unless the board has it. False if the file is not to be had. */
export function* beginWriting(area: UserArea, fcb: Fcb): Task<boolean> {
  const { drive } = area;
  const { files, allocation } = drive;
  const key = area.keyOf(fcb);
  if (files.isOwn(key)) {
    return !files.isSpoilt(key);
  }
  const { view } = area.asSeenBy(fcb);
  yield* files.makeRoomForLease();
  const taking = started(files.take(key, "write"));
  yield* drive.refresh();
  if (!(yield* taking)) {
    return false;
  }
  // The last writer may have changed records that were read before, and then left.
  drive.cache.forgetWhatWasRead();
  const isReplaced = [...(view?.blocks ?? [])].some((block) => allocation.ownerOf(block) !== key);
  if (isReplaced || entriesWithKey(drive.entries, key).length === 0) {
    files.abandon(key);
    drive.user.tell(`${fcb.fileName} has been erased or replaced since it was opened.`);
    return false;
  }
  if (view && !view.isCurrentIn(drive.entries)) {
    area.reload(fcb);
  }
  return true;
}

export function* close(area: UserArea, fcb: Fcb): Task<number> {
  const { files, cache, listing } = area.drive;
  const key = area.keyOf(fcb);
  // Nobody else can see a scratch file, so its records can wait until it is renamed.
  if (!listing.isScratch(key)) {
    yield* cache.flush();
  }
  const code = files.isSpoilt(key) ? FAILED : yield* closeExtent(area.asSeenBy(fcb), fcb);
  files.close(key);
  return code;
}
