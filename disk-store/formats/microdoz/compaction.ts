// Closes the gaps between files. A file's entry changes only when its new copy is whole, so a
// reset at any moment loses nothing, unless the disk is too full for a second copy of a file.
import { together, type Task } from "#task";
import { sectorOf, writeDirectory, type DirectoryImage, type Volume } from "../volume.ts";
import { changeDirectory } from "./changes.ts";
import {
  freeAddress,
  listEntries,
  readEntry,
  shareSectors,
  withEntry,
  type Entry,
} from "./directory.ts";

const SECTORS_AT_ONCE = 64;

export interface CompactionRules {
  /** Files that must stay where they are. */
  isFixed(entry: Entry): boolean;
  /** Whether a file may be moved over itself, when there is no room for a second copy. */
  mayMoveInPlace(entry: Entry): Task<boolean>;
}

interface Move {
  readonly entry: Entry;
  readonly address: number;
}

/** The first file that can go lower. Files that share sectors stay, so that they still do. */
function nextMove(
  volume: Volume,
  directory: Uint8Array,
  stays: (entry: Entry) => boolean,
): Move | undefined {
  const entries = listEntries(directory).toSorted(
    (first, second) => first.address - second.address,
  );
  let address = volume.directorySectors;
  for (const entry of entries) {
    const isMovable =
      entry.address > address &&
      entry.address + entry.sectors <= volume.sectors &&
      !stays(entry) &&
      !entries.some((other) => other !== entry && shareSectors(other, entry));
    if (isMovable) {
      return { entry, address };
    }
    address = Math.max(address, entry.address + entry.sectors);
  }
  return undefined;
}

/** With a `version`, it gives up as soon as the directory changes: the space may be a new file's. */
function* copy(volume: Volume, { entry, address }: Move, version?: number): Task<boolean> {
  for (let done = 0; done < entry.sectors; done += SECTORS_AT_ONCE) {
    const count = Math.min(SECTORS_AT_ONCE, entry.sectors - done);
    const data = yield* volume.read(entry.address + done, count);
    if (version === undefined) {
      yield* volume.write(address + done, data);
      continue;
    }
    const writes = Array.from({ length: count }, (_, index) =>
      volume.writeGuarded(address + done + index, sectorOf(data, index), version),
    );
    if ((yield* together(writes)).includes(undefined)) {
      return false;
    }
  }
  return true;
}

/** Returns the directory afterwards, or undefined if someone else changed it and nothing moved. */
function* moveSafely(
  volume: Volume,
  image: DirectoryImage,
  move: Move,
): Task<DirectoryImage | undefined> {
  const moved = withEntry(image.bytes, { ...move.entry, address: move.address });
  return (yield* copy(volume, move, image.version))
    ? yield* writeDirectory(volume, image, moved)
    : undefined;
}

function* moveInPlace(volume: Volume, { entry, address }: Move): Task<void> {
  yield* copy(volume, { entry, address });
  yield* changeDirectory(volume, (directory) => {
    const current = readEntry(directory, entry.slot);
    return current.address === entry.address
      ? withEntry(directory, { ...current, address })
      : directory;
  });
}

export function* compact(volume: Volume, rules: CompactionRules): Task<void> {
  const declinedSlots = new Set<number>();
  const stays = (entry: Entry): boolean => rules.isFixed(entry) || declinedSlots.has(entry.slot);
  for (let image = yield* volume.readDirectory(); ; image = yield* volume.readDirectory(image)) {
    const move = nextMove(volume, image.bytes, stays);
    if (!move) {
      return;
    }
    const { entry, address } = move;
    const spare = freeAddress(image.bytes, volume.directorySectors);
    if (!shareSectors(entry, { ...entry, address })) {
      image = (yield* moveSafely(volume, image, move)) ?? image;
    } else if (spare + entry.sectors <= volume.sectors) {
      const parked = yield* moveSafely(volume, image, { entry, address: spare });
      const back = { entry: { ...entry, address: spare }, address };
      image = (parked && (yield* moveSafely(volume, parked, back))) ?? image;
    } else if (yield* rules.mayMoveInPlace(entry)) {
      yield* moveInPlace(volume, move);
    } else {
      declinedSlots.add(entry.slot);
    }
  }
}
