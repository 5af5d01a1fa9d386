// Whole files on a MicroDoZ volume.
import { RefusedError } from "../errors.ts";
import type { Task } from "../task.ts";
import { padToSectors, sectorsFor, writeDirectory, type Volume } from "../volume.ts";
import { readContents } from "./density.ts";
import { findEntry, findFreeSlot, freeAddress, withEntry, type Entry } from "./directory.ts";

export interface WholeFile {
  readonly name: string;
  readonly type: number;
  readonly detail: number;
  readonly data: Uint8Array;
}

/** Undefined if there is no such file. */
export function* readWholeFile(volume: Volume, name: string): Task<WholeFile | undefined> {
  const entry = findEntry((yield* volume.readDirectory()).bytes, name);
  return entry && { ...entry, data: yield* readContents(volume, entry) };
}

function placeFile(volume: Volume, directory: Uint8Array, file: WholeFile): Entry {
  const old = findEntry(directory, file.name);
  const slot = old?.slot ?? findFreeSlot(directory);
  if (slot === undefined) {
    throw new RefusedError("no-room", `The directory has no room for ${file.name}.`);
  }
  const sectors = sectorsFor(file.data.length);
  const next = freeAddress(directory, volume.directorySectors);
  const fitsInPlace = old && (sectors <= old.sectors || old.address + old.sectors === next);
  const address = fitsInPlace ? old.address : next;
  if (address + sectors > volume.sectors) {
    const free = Math.max(0, volume.sectors - address);
    throw new RefusedError(
      "no-room",
      `${file.name} needs ${sectors} sectors, and ${free} are free.`,
    );
  }
  const flags = old ?? { readOnly: false, system: false, attribute: 0 };
  const { name, type, detail } = file;
  return { ...flags, slot, name, type, detail, address, sectors, doubleDensity: true };
}

/** Creates the file, or replaces the one of that name. */
export function* writeWholeFile(volume: Volume, file: WholeFile): Task<Entry> {
  for (;;) {
    const image = yield* volume.readDirectory();
    const entry = placeFile(volume, image.bytes, file);
    // The entry goes first, so that nobody else is given the same sectors.
    if (yield* writeDirectory(volume, image, withEntry(image.bytes, entry))) {
      yield* volume.write(entry.address, padToSectors(file.data, 0));
      return entry;
    }
  }
}
