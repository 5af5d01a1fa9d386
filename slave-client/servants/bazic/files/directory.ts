// Files by name, on directories that other slaves may be changing at the same time.
import { DiskError } from "#disk-store/formats/errors";
import {
  changeDirectory,
  checkUnprotected,
  withNewFile,
} from "#disk-store/formats/microdoz/changes";
import { sizeOf } from "#disk-store/formats/microdoz/density";
import { NAME_LENGTH, withoutEntry, type Entry } from "#disk-store/formats/microdoz/directory";
import { matchEntries } from "#disk-store/formats/microdoz/names";
import { BLOCK_SIZE } from "#disk-store/formats/north-star-block";
import type { DirectoryImage, Volume } from "#disk-store/formats/volume";
import { together, type Task } from "#task";
import { fail } from "../errors.ts";
import type { Host, HostDisk } from "../host.ts";

/** Names are often padded, since a new string is full of spaces. */
const FILE_NAME = new RegExp(`^ *([^ ,]{1,${NAME_LENGTH}}) *(?:, *(\\d) *)?$`);

export interface FoundFile {
  readonly disk: HostDisk;
  readonly volume: Volume;
  readonly directoryVersion: number;
  readonly entry: Entry;
  /** All of its sectors, if they came with the directory. */
  readonly contents?: Uint8Array;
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

/** As MicroDoZ finds it, but `*` stands only for `_`, which rubs out when it is typed. */
function entryNamed(directory: Uint8Array, name: string, attribute: number): Entry | undefined {
  return matchEntries(directory, name, attribute).find((entry) =>
    [entry.name, entry.name.replaceAll("_", "*")].some(
      (spelling) => spelling.toUpperCase() === name.toUpperCase(),
    ),
  );
}

/** A failure means only that the guess was no use. */
function* readGuess(volume: Volume, guess: Entry | undefined): Task<Uint8Array | undefined> {
  try {
    return guess && (yield* volume.read(guess.address, guess.sectors));
  } catch (error) {
    if (error instanceof DiskError) {
      return undefined;
    }
    throw error;
  }
}

/**
 * A file of up to `mostSectors` is asked for along with the directory, at the place where it was
 * last seen. That saves a round trip whenever it is still there.
 */
export function* findFile(
  host: Host,
  fileName: string,
  mostSectors = 0,
): Task<FoundFile | undefined> {
  const place = parseName(host, fileName);
  if (!place) {
    return undefined;
  }
  const { disk, name } = place;
  const volume = yield* disk.volume();
  const seen = entryNamed(disk.lastDirectory() ?? new Uint8Array(), name, host.fileAttribute);
  const guess = seen && seen.sectors <= mostSectors ? seen : undefined;
  const [directory, guessed] = (yield* together<unknown>([
    volume.readDirectory(),
    readGuess(volume, guess),
  ])) as [DirectoryImage, Uint8Array | undefined];
  const entry = entryNamed(directory.bytes, name, host.fileAttribute);
  const isRight = entry?.address === guess?.address && entry?.sectors === guess?.sectors;
  const contents = isRight ? guessed : undefined;
  return entry && { disk, volume, directoryVersion: directory.version, entry, contents };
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
