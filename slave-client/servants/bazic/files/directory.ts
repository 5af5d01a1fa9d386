// Files by name, on directories that other slaves may be changing at the same time.
import {
  changeDirectory,
  checkUnprotected,
  withNewFile,
} from "../../../../disk-store/formats/microdoz/changes.ts";
import { BLOCK_SIZE, sizeOf } from "../../../../disk-store/formats/microdoz/density.ts";
import {
  NAME_LENGTH,
  withoutEntry,
  type Entry,
} from "../../../../disk-store/formats/microdoz/directory.ts";
import { matchEntries } from "../../../../disk-store/formats/microdoz/names.ts";
import type { Task } from "../../../../disk-store/formats/task.ts";
import type { Volume } from "../../../../disk-store/formats/volume.ts";
import { fail } from "../errors.ts";
import type { Host, HostDisk } from "../host.ts";

/** Names are often padded, since a new string is full of spaces. */
const FILE_NAME = new RegExp(`^ *([^ ,]{1,${NAME_LENGTH}}) *(?:, *(\\d) *)?$`);

export interface FoundFile {
  readonly disk: HostDisk;
  readonly volume: Volume;
  readonly directoryVersion: number;
  readonly entry: Entry;
}

export function blocksOf(entry: Entry): number {
  return sizeOf(entry) / BLOCK_SIZE;
}

/** Undefined if the name is not legal, or its drive holds no MicroDoZ disk. */
function parseName(host: Host, fileName: string): { name: string; disk: HostDisk } | undefined {
  const [, name, drive] = FILE_NAME.exec(fileName) ?? [];
  const disk = host.disk(drive === undefined ? undefined : Number(drive));
  return name === undefined || !disk ? undefined : { name, disk };
}

/** As MicroDoZ finds it, but with no wild cards. */
function entryNamed(directory: Uint8Array, name: string, attribute: number): Entry | undefined {
  return matchEntries(directory, name, attribute).find(
    (entry) => entry.name.toUpperCase() === name.toUpperCase(),
  );
}

export function* findFile(host: Host, fileName: string): Task<FoundFile | undefined> {
  const place = parseName(host, fileName);
  if (!place) {
    return undefined;
  }
  const volume = yield* place.disk.volume();
  const { bytes, version } = yield* volume.readDirectory();
  const entry = entryNamed(bytes, place.name, host.fileAttribute);
  return entry && { disk: place.disk, volume, directoryVersion: version, entry };
}

export function* createFile(
  host: Host,
  fileName: string,
  shape: { blocks: number; type: number },
): Task<void> {
  const { name, disk } = parseName(host, fileName) ?? fail("FILE");
  const volume = yield* disk.volume();
  const file = { ...shape, name, attribute: host.fileAttribute, doubleDensity: true };
  yield* changeDirectory(volume, (directory) => withNewFile(volume, directory, file));
}

export function* destroyFile(host: Host, fileName: string): Task<void> {
  const { name, disk } = parseName(host, fileName) ?? fail("FILE");
  yield* changeDirectory(yield* disk.volume(), (directory) => {
    const entry = entryNamed(directory, name, host.fileAttribute) ?? fail("FILE");
    checkUnprotected(entry);
    return withoutEntry(directory, entry);
  });
}
