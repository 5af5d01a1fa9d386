// Whole files on a MicroDoZ volume.
import type { Task } from "#task";
import { RefusedError } from "../errors.ts";
import type { FileInfo } from "../segment-format.ts";
import { padToSectors, sectorsFor, writeDirectory, type Volume } from "../volume.ts";
import { readContents, sizeOf } from "./density.ts";
import {
  findEntry,
  findFreeSlot,
  freeAddress,
  isFree,
  listEntries,
  shareSectors,
  slotsOf,
  withEntry,
  type Entry,
} from "./directory.ts";

export interface WholeFile {
  readonly name: string;
  readonly type: number;
  readonly detail: number;
  readonly data: Uint8Array;
}

export function describe(entry: Entry): FileInfo {
  const { name, readOnly, system, type } = entry;
  return { name, bytes: sizeOf(entry), readOnly, system, type };
}

/** Undefined if there is no such file. */
export function* readWholeFile(volume: Volume, name: string): Task<WholeFile | undefined> {
  const entry = findEntry((yield* volume.readDirectory()).bytes, name);
  return entry && { ...entry, data: yield* readContents(volume, entry) };
}

function runFrom(address: number, sectors: number): number[] {
  return Array.from({ length: sectors }, (_, index) => address + index);
}

export function sectorsOfEntry(entry: Entry): number[] {
  return runFrom(entry.address, entry.sectors);
}

/**
 * A program remembers where a file is, and may fill a new one before entering it. So while boards
 * have the segment, a file goes beyond all that they have written, and over its old self only as
 * a last resort.
 */
function chooseAddress(
  volume: Volume,
  directory: Uint8Array,
  { old, sectors }: { old: Entry | undefined; sectors: number },
  busySectors: ReadonlySet<number> | undefined,
): number {
  const next = freeAddress(directory, volume.directorySectors);
  const fresh = [...(busySectors ?? [])].reduce((end, busy) => Math.max(end, busy + 1), next);
  if (!old || (busySectors && fresh + sectors <= volume.sectors)) {
    return fresh;
  }
  const place = { address: old.address, sectors };
  const fitsInPlace =
    old.address >= volume.directorySectors &&
    (sectors <= old.sectors || old.address + old.sectors === next) &&
    !listEntries(directory).some(
      (other) => other.slot !== old.slot && shareSectors(other, place),
    ) &&
    !runFrom(old.address, sectors).some((sector) => busySectors?.has(sector));
  return fitsInPlace ? old.address : fresh;
}

function placeFile(
  volume: Volume,
  directory: Uint8Array,
  file: WholeFile,
  busySectors: ReadonlySet<number> | undefined,
): Entry {
  const old = findEntry(directory, file.name);
  const slot = old?.slot ?? findFreeSlot(directory);
  if (slot === undefined) {
    throw new RefusedError("no-room", `The directory has no room for ${file.name}.`);
  }
  const sectors = sectorsFor(file.data.length);
  const address = chooseAddress(volume, directory, { old, sectors }, busySectors);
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
export function* writeWholeFile(
  volume: Volume,
  file: WholeFile,
  busySectors?: ReadonlySet<number>,
): Task<Entry> {
  for (;;) {
    const image = yield* volume.readDirectory();
    const entry = placeFile(volume, image.bytes, file, busySectors);
    // The entry goes first, so that nobody else is given the same sectors.
    if (yield* writeDirectory(volume, image, withEntry(image.bytes, entry))) {
      yield* volume.write(entry.address, padToSectors(file.data, 0));
      return entry;
    }
  }
}

/** Creates, one after another, those of the files whose names are not there. Gives them. */
export function* addMissingFiles<File extends WholeFile>(
  volume: Volume,
  files: readonly File[],
): Task<File[]> {
  for (;;) {
    const image = yield* volume.readDirectory();
    const present = new Set(listEntries(image.bytes).map(({ name }) => name));
    const missing = files.filter(({ name }) => !present.has(name));
    const slots = slotsOf(image.bytes).filter((slot) => isFree(image.bytes, slot));
    const flags = { readOnly: false, system: false, attribute: 0, doubleDensity: true };
    const start = freeAddress(image.bytes, volume.directorySectors);
    let address = start;
    let directory = image.bytes;
    for (const { name, type, detail, data } of missing) {
      const slot = slots.shift();
      const sectors = sectorsFor(data.length);
      if (slot === undefined || address + sectors > volume.sectors) {
        throw new RefusedError("no-room", `There is no room for ${name}.`);
      }
      directory = withEntry(directory, { ...flags, slot, name, type, detail, address, sectors });
      address += sectors;
    }
    if (yield* writeDirectory(volume, image, directory)) {
      address = start;
      for (const { data } of missing) {
        yield* volume.write(address, padToSectors(data, 0));
        address += sectorsFor(data.length);
      }
      return missing;
    }
  }
}
