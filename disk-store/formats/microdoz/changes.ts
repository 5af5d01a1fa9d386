// Changing a directory that other slaves may be changing too.
import { DiskCode } from "#protocol";
import type { Task } from "#task";
import { DiskError, RefusedError } from "../errors.ts";
import { BLOCK_SIZE } from "../north-star-block.ts";
import { writeDirectory, type DirectoryImage, type Volume } from "../volume.ts";
import { bytesPerSector, sectorsToHold } from "./density.ts";
import { findFreeSlot, freeAddress, withEntry, type Entry } from "./directory.ts";
import { matchEntries, newName } from "./names.ts";

/**
 * `change` makes a changed copy, or throws to leave the directory alone. It is called again
 * whenever someone else has come first. Returns the directory as it was written.
 */
export function* changeDirectory(
  volume: Volume,
  change: (directory: Uint8Array) => Uint8Array,
  known?: DirectoryImage,
): Task<DirectoryImage> {
  for (;;) {
    const image = yield* volume.readDirectory(known);
    const written = yield* writeDirectory(volume, image, change(image.bytes));
    if (written) {
      return written;
    }
  }
}

export function checkUnprotected(entry: Entry): void {
  checkNotSystem(entry);
  if (entry.readOnly) {
    throw new DiskError(DiskCode.fileProtected, `${entry.name} is read only`);
  }
}

export function checkNotSystem(entry: Entry): void {
  if (entry.system) {
    throw new DiskError(DiskCode.fileProtected, `${entry.name} is a system file`);
  }
}

export function takeFreeSlot(directory: Uint8Array): number {
  const slot = findFreeSlot(directory);
  if (slot === undefined) {
    throw new DiskError(DiskCode.directoryFull, "The directory is full");
  }
  return slot;
}

export interface NewFile {
  readonly name: string;
  readonly blocks: number;
  readonly type: number;
  readonly attribute: number;
  readonly doubleDensity: boolean;
  /** Without this, the file goes after the last one. */
  readonly address?: number;
}

/** A copy of the directory with the new file in it. */
export function withNewFile(volume: Volume, directory: Uint8Array, file: NewFile): Uint8Array {
  const { blocks, type, attribute, doubleDensity } = file;
  const name = newName(file.name);
  if (matchEntries(directory, name, attribute).length > 0) {
    throw new RefusedError("exists", `${name} exists already`);
  }
  const slot = takeFreeSlot(directory);
  const address = file.address ?? freeAddress(directory, volume.directorySectors);
  const sectors = sectorsToHold(blocks * BLOCK_SIZE, doubleDensity);
  if (address < volume.directorySectors) {
    throw new RefusedError("invalid", `Disk address ${address} is in the directory`);
  }
  if (address + sectors > volume.sectors) {
    const room = Math.max(0, volume.sectors - address) * bytesPerSector(doubleDensity);
    throw new RefusedError("no-room", `There is room for only ${room / BLOCK_SIZE} blocks`);
  }
  const flags = { readOnly: false, system: false, attribute, doubleDensity };
  return withEntry(directory, { ...flags, slot, name, address, sectors, type, detail: 0 });
}
