// Erasing and renaming files, and setting their attributes.
import { At, ATTRIBUTE_BIT, Entry, UNUSED } from "#disk-store/formats/cpm/entry";
import type { Piece } from "#protocol";
import type { Task } from "#task";
import { WILDCARD, type Fcb } from "./fcb.ts";
import { checkNotReadOnly, codeFor, copyOf, type UserArea } from "./user-area.ts";

type Change = (entry: Entry) => void;

function markErased(entry: Entry): void {
  checkNotReadOnly(entry);
  entry.user = UNUSED;
}

function changing(area: UserArea, isChosen: (entry: Entry) => boolean, change: Change): Piece[] {
  return area.entries.flatMap((entry, index): Piece[] => {
    if (!isChosen(entry)) {
      return [];
    }
    const changed = copyOf(entry);
    change(changed);
    return [{ index, bytes: changed.bytes }];
  });
}

export function erasing(area: UserArea, isChosen: (entry: Entry) => boolean): Piece[] {
  return changing(area, (entry) => entry.user === area.user && isChosen(entry), markErased);
}

/** A file whose name is given to another is replaced, where CP/M would list both and confuse them. */
function planChange(area: UserArea, fcb: Fcb, change: Change): Piece[] {
  const changes = changing(area, (entry) => area.isNamed(fcb, entry), change);
  const kept = changes.map(({ bytes }) => new Entry(bytes)).filter((entry) => entry.isFile);
  const names = new Set(kept.map((entry) => entry.paddedName));
  const isReplaced = (entry: Entry): boolean =>
    !fcb.matchesName(entry) && names.has(entry.paddedName);
  return [...(names.size > 0 ? erasing(area, isReplaced) : []), ...changes];
}

/** The master checks that a file is still as it was, but not that there are no more of them. */
function isSureToWrite(area: UserArea, fcb: Fcb, change: Change): boolean {
  try {
    return (
      !fcb.isAmbiguous &&
      planChange(area, fcb, change).some((piece) => area.drive.isChangedBy(piece))
    );
  } catch {
    // The plan that counts will meet the same refusal, unless it was out of date.
    return false;
  }
}

/** `directory` is as it stood just before the file went. */
function noteGone({ drive, user }: UserArea, file: Entry, directory: readonly Entry[]): void {
  const key = file.keyIn(user);
  if (drive.files.viewFor(key)?.isCurrentIn(directory) === false) {
    drive.user.tell(`Someone else saved ${file.fileName} while you had it open.`);
  }
  drive.files.noteGone(key);
  drive.discard(key);
}

/** Changes every entry of the files that the FCB names, or none if `change` throws. */
export function* changeEach(area: UserArea, fcb: Fcb, change: Change): Task<number> {
  const { drive } = area;
  area.checkWritable();
  if (!isSureToWrite(area, fcb, change)) {
    yield* drive.refresh();
  }
  let before = drive.entries;
  const changes = yield* drive.update(() => {
    before = drive.entries;
    return planChange(area, fcb, change);
  });
  const gone = (changes ?? []).flatMap(({ index, bytes }) => {
    const [old, changed] = [before[index], new Entry(bytes)];
    return old && !(changed.isFile && changed.paddedName === old.paddedName) ? old : [];
  });
  new Map(gone.map((file) => [file.paddedName, file])).forEach((file) =>
    noteGone(area, file, before),
  );
  return codeFor(changes !== undefined && changes.length > 0);
}

export function erase(area: UserArea, fcb: Fcb): Task<number> {
  return changeEach(area, fcb, markErased);
}

export function rename(area: UserArea, fcb: Fcb): Task<number> {
  const newName = fcb.second.bytes.subarray(At.name, At.extent);
  return changeEach(area, fcb, (entry) => {
    checkNotReadOnly(entry);
    const name = newName.map((code, at) => (code === WILDCARD ? entry.byteAt(At.name + at) : code));
    entry.bytes.set(name, At.name);
  });
}

export function setAttributes(area: UserArea, fcb: Fcb): Task<number> {
  return changeEach(area, fcb, (entry) => {
    for (let position = At.name; position < At.extent; position++) {
      entry.setAttribute(position, (fcb.byteAt(position) & ATTRIBUTE_BIT) !== 0);
    }
  });
}
