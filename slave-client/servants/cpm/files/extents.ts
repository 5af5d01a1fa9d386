// Entering a file's extents in the directory.
import { At, UNUSED, type Entry } from "#disk-store/formats/cpm/entry";
import type { Geometry } from "#disk-store/formats/cpm/geometry";
import { sameBytes } from "#disk-store/formats/volume";
import type { Piece } from "#protocol";
import type { Task } from "#task";
import type { Drive } from "./drive.ts";
import { Fcb } from "./fcb.ts";
import { codeFor, copyOf, FAILED, UserArea } from "./user-area.ts";

export function newEntry({ user }: UserArea, fcb: Fcb): Entry {
  const entry = copyOf(fcb);
  entry.user = user;
  entry.extent = fcb.extent;
  entry.bytes[At.reserved] = 0;
  entry.bytes.fill(0, At.recordCount);
  return entry;
}

/** None if the directory is full. */
export function making(area: UserArea, fcb: Fcb): Piece[] {
  const index = area.entries.findIndex(({ user }) => user === UNUSED);
  return index < 0 ? [] : [{ index, bytes: newEntry(area, fcb).bytes }];
}

/** For a directory that seems full. Says whether it has a free entry now. */
export function* makeRoomInDirectory(drive: Drive): Task<boolean> {
  do {
    yield* drive.refresh();
    if (drive.entries.some(({ user }) => user === UNUSED)) {
      return true;
    }
  } while (yield* drive.user.askToMakeRoom());
  return false;
}

/** Undefined if the two disagree about a block: the file is no longer the one that was opened. */
function merge(geometry: Geometry, entry: Entry, fcb: Fcb): Entry | undefined {
  const merged = copyOf(entry);
  for (const [slot, block] of fcb.blocks(geometry).entries()) {
    const listed = entry.block(geometry, slot);
    if (listed !== 0 && block !== 0 && listed !== block) {
      return undefined;
    }
    merged.setBlock(geometry, slot, listed || block);
  }
  fcb.bytes.set(merged.bytes.subarray(At.blocks), At.blocks);
  if (fcb.extent >= entry.extent) {
    merged.extent = fcb.extent;
    merged.recordCount = fcb.recordCount;
    // An imported file may count its last record's bytes here, which a write makes untrue.
    merged.bytes[At.reserved] = 0;
  }
  return merged;
}

/** Undefined if the extent cannot be closed. */
function closing(area: UserArea, fcb: Fcb): Piece[] | undefined {
  const index = area.find(fcb) ?? -1;
  const entry = area.entries[index];
  const merged = entry && merge(area.drive.geometry, entry, fcb);
  return merged && (sameBytes(merged.bytes, entry.bytes) ? [] : [{ index, bytes: merged.bytes }]);
}

/** Opens the extent instead if it is there, as it may be when others share the file. */
export function* makeExtent(area: UserArea, fcb: Fcb): Task<number> {
  const isMissing = (): boolean => area.find(fcb) === undefined;
  area.checkWritable();
  do {
    if (!(yield* area.drive.update(() => (isMissing() ? making(area, fcb) : [])))) {
      return FAILED;
    }
  } while (isMissing() && (yield* makeRoomInDirectory(area.drive)));
  return area.openExtent(fcb);
}

export function* closeExtent(area: UserArea, fcb: Fcb): Task<number> {
  const { drive, view } = area;
  if (!fcb.isModified || area.isProtected) {
    return 0;
  }
  let isSound = false;
  const changes = yield* drive.update(() => {
    // An FCB that has been closed before must not undo what others have done to the file since.
    if (view && !view.isCurrentIn(drive.entries)) {
      isSound = !view.isGivenUp && closing(area, fcb)?.length === 0;
      return [];
    }
    const planned = closing(new UserArea(drive, area.user), fcb);
    isSound = planned !== undefined;
    return planned ?? [];
  });
  if (view && changes?.length) {
    drive.files.noteOpened(view.key);
  }
  return codeFor(isSound && changes !== undefined);
}

/** Enters a full extent and makes the next in one write, so that neither is left to do. */
export function* prepareNextExtent(area: UserArea, fcb: Fcb): Task<void> {
  const next = new Fcb(fcb.bytes.slice());
  next.extent += 1;
  yield* area.drive.update(() => {
    const changes = closing(area, fcb);
    const isNew = changes !== undefined && area.find(next) === undefined;
    return [...(changes ?? []), ...(isNew ? making(area, next) : [])];
  });
}
