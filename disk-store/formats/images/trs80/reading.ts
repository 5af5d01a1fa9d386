// From a TRS-80 floppy to a segment with its files.
import { runNow } from "#task";
import { RefusedError } from "../../errors.ts";
import type { MemoryVolume } from "../../memory-volume.ts";
import { multidosFormat } from "../../multidos/format.ts";
import {
  decodeProgram,
  dosSectorsFor,
  NAME_LENGTH,
  SECTORS_PER_VOLUME_SECTOR,
  SEGMENT_DIRECTORY_SECTORS,
} from "../../multidos/index.ts";
import { segmentWith, type DiskContents, type WholeFile } from "../../multidos/whole-files.ts";
import type { Contents } from "../image-format.ts";
import type { ListedFile, Listing } from "./listing.ts";
import { findModel1Directory } from "./model-1-directory.ts";
import { findModel3Directory } from "./model-3-directory.ts";
import { Tracks, type Floppy } from "./sectors.ts";

const SIZE_STEP = 128;
/** Our granules are coarser than some. Files that need more than this must share sectors. */
const MOST_GROWTH = 4;

function refuse(message: string): never {
  throw new RefusedError("invalid", message);
}

/** A disk has one directory, or with "two volumes" one on each side. */
function listingsOf(tracks: Tracks): Listing[] {
  const ways = tracks.sides === 2 ? [[0, 1], [0]] : [[0]];
  const front = findModel3Directory(tracks) ?? findModel1Directory(tracks, ways);
  const hasFreeSide = front?.run.sides.length === 1 && tracks.sides === 2;
  const back = hasFreeSide ? findModel1Directory(tracks, [[1]]) : undefined;
  return [front, back].filter((listing) => listing !== undefined);
}

function requireWhole({ run, files, directorySectors }: Listing, { isCut }: Floppy): void {
  const lacks = (places: readonly number[]): boolean => places.some((place) => !run.at(place));
  if (isCut === false) {
    return;
  }
  if (lacks(directorySectors)) {
    refuse("The image is truncated, and part of its directory is missing.");
  }
  const cut = files.find((file) => lacks(file.sectors));
  if (cut) {
    refuse(`The image is truncated, and part of ${cut.name} is missing.`);
  }
}

function requirePlausible({ run, files }: Listing): void {
  if (files.reduce((sum, file) => sum + file.sectors.length, 0) > run.length * MOST_GROWTH) {
    refuse("The image's directory is damaged: its files are far larger than the disk.");
  }
}

function damageOf({ run, files }: Listing, file: ListedFile): string | undefined {
  const own = new Set(file.sectors);
  const sharer = files.find(
    (other) => other !== file && other.sectors.some((place) => own.has(place)),
  );
  if (file.sectors.length < dosSectorsFor(file.size)) {
    return `${file.name} is longer than its granules, and ends where they do.`;
  }
  if (file.sectors.some((place) => !run.at(place))) {
    return `${file.name} has a sector that is not in the image, and reads as zeros.`;
  }
  if (file.sectors.some((place) => run.at(place)?.isBad)) {
    return `${file.name} has a sector that could not be read when the image was made.`;
  }
  return sharer && `${file.name} shares sectors with ${sharer.name}, so one of them is damaged.`;
}

function warningsOf(listing: Listing): string[] {
  const { run, files, directorySectors, unsound } = listing;
  const isDamaged = directorySectors.some((place) => !run.at(place) || run.at(place)?.isBad);
  return [
    isDamaged ? "Part of the directory could not be read when the image was made." : undefined,
    unsound > 0 ? `Directory entries that make no sense were left out: ${unsound}.` : undefined,
    ...files.flatMap((file) => [damageOf(listing, file), file.warning]),
  ].filter((warning) => warning !== undefined);
}

/** NAME2/EXT for a second NAME/EXT. */
function freeName(wanted: string, taken: ReadonlySet<string>): string {
  let name = wanted;
  for (let copy = 2; taken.has(name); copy++) {
    const digits = String(copy);
    name = wanted.replace(/^[^/]*/, (stem) => stem.slice(0, NAME_LENGTH - digits.length) + digits);
  }
  return name;
}

function isLoadable(file: Uint8Array): boolean {
  try {
    decodeProgram(file);
    return true;
  } catch {
    return false;
  }
}

/** The period's loaders ignore the EOF byte, so some programs have one that cuts off their end. */
function dataOf(name: string, sectors: Uint8Array, size: number): Uint8Array {
  const stated = sectors.subarray(0, size);
  return name.endsWith("/CMD") && !isLoadable(stated) && isLoadable(sectors) ? sectors : stated;
}

function smallestSegment(contents: DiskContents, diskSectors: number): MemoryVolume {
  const steps = Math.ceil(diskSectors / SECTORS_PER_VOLUME_SECTOR / SIZE_STEP);
  const first = Math.max(steps * SIZE_STEP, multidosFormat.minimumSectors);
  for (let sectors = first; ; sectors += first) {
    try {
      return runNow(segmentWith(contents, sectors, SEGMENT_DIRECTORY_SECTORS));
    } catch (error) {
      if (!(error instanceof RefusedError) || sectors >= first * MOST_GROWTH) {
        throw error;
      }
    }
  }
}

/** Undefined if the floppy has no TRS-80 directory. */
export function contentsOfFloppy(floppy: Floppy): Contents | undefined {
  const listings = listingsOf(new Tracks(floppy.sectors));
  const [front, back] = listings;
  if (!front) {
    return undefined;
  }
  listings.forEach((listing) => requireWhole(listing, floppy));
  listings.forEach(requirePlausible);
  const warnings = [
    ...(floppy.isCut ? ["The image is truncated, but none of its files lacks anything."] : []),
    ...(back ? ["Each side is a disk of its own. The segment has the files of both."] : []),
    ...listings.flatMap(warningsOf),
  ];
  const taken = new Set(["BOOT/SYS", "DIR/SYS"]);
  const files: WholeFile[] = [];
  for (const { run, files: listed } of listings) {
    for (const { name: wanted, attributes, size, sectors } of listed) {
      const name = freeName(wanted, taken);
      if (name !== wanted) {
        warnings.push(`A second ${wanted} has come in as ${name}.`);
      }
      taken.add(name);
      files.push({ name, attributes, data: dataOf(name, run.read(sectors), size) });
    }
  }
  return {
    volume: smallestSegment({ label: front.label, files }, floppy.sectors.length),
    warnings,
  };
}
