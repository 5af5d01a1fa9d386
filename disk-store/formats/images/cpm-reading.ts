// What a diskdef makes of an image: how well it fits, and the files as a segment.
import { runNow } from "#task";
import { blocksOf, entriesOf, filesOf, type CpmFile } from "../cpm/directory.ts";
import { UNUSED, type Entry } from "../cpm/entry.ts";
import { cpmFormat } from "../cpm/format.ts";
import { directorySectorsFor, MAX_DIRECTORY_SECTORS, RECORD_SIZE } from "../cpm/geometry.ts";
import { faultOf, segmentWith, titleOf, type Source } from "../cpm/upkeep.ts";
import { RefusedError } from "../errors.ts";
import type { MemoryVolume } from "../memory-volume.ts";
import {
  CpmImageVolume,
  offsetOfRecord,
  offsetsOfDirectory,
  offsetsOfFile,
  offsetsOfSystem,
} from "./cpm-image-volume.ts";
import {
  claimsExtentTwice,
  filesPastDirectory,
  filesSharingBlocks,
  hasDirectoryInSystemTracks,
  hasSoundName,
  hasWrongBlockSize,
  isOdd,
  isSound,
  isUnsound,
  sampleContents,
} from "./cpm-sense.ts";
import { sizeOf, withLogicalExtents, type Diskdef } from "./diskdef.ts";
import { isWholeSize, type Contents, type FlatDisk, type Reading } from "./image-format.ts";

/** A larger disk becomes a segment of this size, 8 MB, unless its files need more. */
const USUAL_MOST_SECTORS = 16384;
/** A segment grows by a quarter until the files fit. */
const GROWTH = 1.25;
/** Segments come in steps of 64K. */
const SIZE_STEP = 128;
const MOST_FILES_NAMED = 8;
/** More than any BIOS reserves; a diskdef may count a whole earlier partition as its system tracks. */
const MAX_SYSTEM_BYTES = 512 * 1024;

function smallestSegment(source: Source): MemoryVolume {
  const entries = source.files.flatMap((file) => file.entries);
  const used = blocksOf(source.geometry, entries).length * source.geometry.sectorsPerBlock;
  let wanted = Math.max(used, Math.min(source.volume.sectors, USUAL_MOST_SECTORS));
  for (; ; wanted *= GROWTH) {
    const sectors = Math.min(Math.ceil(wanted / SIZE_STEP) * SIZE_STEP, cpmFormat.maximumSectors);
    const asOnDisk = Math.min(source.volume.directorySectors, MAX_DIRECTORY_SECTORS);
    const directorySectors = Math.max(directorySectorsFor(sectors), asOnDisk);
    try {
      return runNow(segmentWith(source, { sectors, directorySectors }));
    } catch (error) {
      const mayGrow = error instanceof RefusedError && sectors < cpmFormat.maximumSectors;
      if (!mayGrow) {
        throw error;
      }
    }
  }
}

function listOf(files: readonly CpmFile[]): string {
  const others = files.length - MOST_FILES_NAMED;
  const named = files.slice(0, MOST_FILES_NAMED).map(titleOf).join(", ");
  return others > 0 ? `${named} and ${others} more` : named;
}

function warningOf(files: readonly CpmFile[], sentence: (list: string) => string): string[] {
  return files.length > 0 ? [sentence(listOf(files))] : [];
}

/** Some BIOSes fill only part of each entry. A diskdef that does not say so shows it in its files. */
function fitted(diskdef: Diskdef, files: readonly CpmFile[]): Diskdef {
  const entries = files.flatMap((file) => file.entries);
  const oddUnder = ({ geometry }: Diskdef): number =>
    entries.filter((entry) => isOdd(geometry, entry)).length;
  const hasClash = ({ geometry }: Diskdef): boolean =>
    files.some((file) => claimsExtentTwice(geometry, file));
  if (!hasClash(diskdef)) {
    return diskdef;
  }
  for (let extents = (diskdef.geometry.extentMask + 1) / 2; extents >= 1; extents /= 2) {
    const narrower = withLogicalExtents(diskdef, extents);
    if (!hasClash(narrower) && oddUnder(narrower) < oddUnder(diskdef)) {
      return narrower;
    }
  }
  return diskdef;
}

class CpmReading implements Reading {
  readonly #given: Diskdef;
  readonly #diskdef: Diskdef;
  readonly #disk: FlatDisk;
  readonly #entries: readonly Entry[];
  readonly #sound: readonly Entry[];
  readonly #unsound: readonly Entry[];
  readonly #files: readonly CpmFile[];
  readonly #sample: ReturnType<typeof sampleContents>;
  readonly odd: number;

  constructor(given: Diskdef, disk: FlatDisk) {
    this.#given = given;
    this.#disk = disk;
    this.#entries = entriesOf(runNow(new CpmImageVolume(given, disk.bytes).readDirectory()).bytes);
    this.#sound = this.#entries.filter((entry) => isSound(given.geometry, entry));
    this.#unsound = this.#entries.filter((entry) => isUnsound(given.geometry, entry));
    this.#files = filesOf(this.#sound);
    this.#diskdef = fitted(given, this.#files);
    this.#sample = sampleContents(this.#diskdef, disk.bytes, this.#files);
    this.odd = this.#sound.filter((entry) => isOdd(this.#diskdef.geometry, entry)).length;
  }

  get sound(): number {
    return this.#sound.length;
  }

  get unsound(): number {
    return this.#unsound.length;
  }

  get garbled(): number {
    return this.#sample.garbled.length;
  }

  get misfit(): string | undefined {
    const { garbled, plausible } = this.#sample;
    if (hasWrongBlockSize(this.#diskdef.geometry, this.#sound)) {
      return "the files' sizes do not agree with their blocks";
    }
    // One file may well be misnamed.
    return garbled.length > 1 && 2 * garbled.length > plausible
      ? `${listOf(garbled)} do not hold what their types say`
      : undefined;
  }

  get isBlank(): boolean {
    const hasErasedFiles = this.#entries.some((entry) => /^[A-Z\d][ -`]*$/.test(entry.paddedName));
    const { directoryBlocks, recordsPerBlock } = this.#diskdef.geometry;
    const start = offsetOfRecord(this.#diskdef, directoryBlocks * recordsPerBlock);
    const area = this.#disk.bytes.subarray(start, sizeOf(this.#diskdef));
    return (
      this.#entries.every((entry) => entry.user === UNUSED) &&
      (hasErasedFiles || area.every((value) => value === UNUSED)) &&
      !hasDirectoryInSystemTracks(this.#diskdef, this.#disk.bytes)
    );
  }

  get isWholeDisk(): boolean {
    return isWholeSize(this.#disk.bytes.length, sizeOf(this.#diskdef));
  }

  get cutFile(): string | undefined {
    const { length } = this.#disk.bytes;
    const isCut = (file: CpmFile): boolean =>
      offsetsOfFile(this.#diskdef, file).some((offset) => offset + RECORD_SIZE > length);
    return length < sizeOf(this.#diskdef) ? this.#files.find(isCut)?.name : undefined;
  }

  get endsWithItsFiles(): boolean {
    const { geometry, sectorSize, sectorsPerTrack } = this.#diskdef;
    // Erased files count, since they too were once written.
    const last = this.#entries
      .filter((entry) => hasSoundName(entry) && !faultOf(geometry, entry))
      .flatMap((entry) => entry.blocks(geometry))
      .reduce((one, other) => Math.max(one, other), geometry.directoryBlocks);
    const end = offsetOfRecord(this.#diskdef, (last + 1) * geometry.recordsPerBlock);
    return this.#disk.bytes.length <= end + 2 * sectorSize * sectorsPerTrack;
  }

  contents(): Contents {
    const diskdef = this.#diskdef;
    const volume = new CpmImageVolume(diskdef, this.#disk.bytes);
    return {
      volume: smallestSegment({ volume, geometry: diskdef.geometry, files: this.#files }),
      warnings: [...this.#damage(), ...this.#doubts()],
      systemTracks: this.#systemTracks(),
      diskdef: diskdef === this.#given ? undefined : diskdef.text,
    };
  }

  #systemTracks(): Uint8Array | undefined {
    const offsets = offsetsOfSystem(this.#diskdef);
    if (offsets.length * RECORD_SIZE > MAX_SYSTEM_BYTES) {
      return undefined;
    }
    const kept = new Uint8Array(offsets.length * RECORD_SIZE).fill(UNUSED);
    offsets.forEach((offset, record) =>
      kept.set(this.#disk.bytes.subarray(offset, offset + RECORD_SIZE), record * RECORD_SIZE),
    );
    return kept;
  }

  #damage(): string[] {
    const diskdef = this.#diskdef;
    const { badSectors = new Set(), sectorSize = diskdef.sectorSize } = this.#disk;
    const isBad = (offset: number): boolean => badSectors.has(offset - (offset % sectorSize));
    const warnings = this.#files
      .filter((file) => badSectors.size > 0 && offsetsOfFile(diskdef, file).some(isBad))
      .map(titleOf)
      .map((title) => `${title} has a sector that could not be read when the image was made.`);
    if (offsetsOfDirectory(diskdef).some(isBad)) {
      warnings.push("Part of the directory could not be read when the image was made.");
    }
    if (this.unsound > 0) {
      const damaged = filesOf(this.#unsound.filter(hasSoundName)).map(titleOf);
      const names = damaged.length > 0 ? ` (of ${damaged.join(", ")})` : "";
      warnings.push(`Directory entries that make no sense were left out: ${this.unsound}${names}.`);
    }
    return warnings;
  }

  /** Signs that the diskdef is not quite the disk's. */
  #doubts(): string[] {
    const { name, geometry } = this.#diskdef;
    const { misfit } = this;
    const { garbled, plausible } = this.#sample;
    const files = this.#files;
    const clashing = files.filter((file) => claimsExtentTwice(this.#given.geometry, file));
    const outcome =
      this.#diskdef === this.#given
        ? "so part of each may be wrong"
        : `so the disk was read with "logicalextents ${geometry.extentMask + 1}"`;
    return [
      ...(misfit ? [`The disk may not be ${name}, and every file may be wrong: ${misfit}.`] : []),
      ...warningOf(
        misfit || 2 * garbled.length < plausible ? [] : garbled,
        (list) => `The disk may not be ${name}: ${list} does not hold what its type says.`,
      ),
      ...warningOf(clashing, (list) => `Two entries claim the same extent of ${list}, ${outcome}.`),
      ...warningOf(
        misfit ? [] : files.filter((file) => file.entries.some((entry) => isOdd(geometry, entry))),
        (list) =>
          `These have more or fewer blocks than their size needs, and may be wrong: ${list}.`,
      ),
      ...warningOf(
        filesSharingBlocks(geometry, files),
        (list) => `These share blocks, so some are probably wrong: ${list}.`,
      ),
      ...warningOf(
        filesPastDirectory(this.#diskdef, this.#disk.bytes, this.#sound),
        (list) =>
          `The directory goes on past "maxdir ${geometry.entries}", so these are missing or cut short: ${list}. Name a diskdef with a larger maxdir.`,
      ),
    ];
  }
}

/** Undefined if the image does not even hold a directory. */
export function readCpmDisk(diskdef: Diskdef, disk: FlatDisk): Reading | undefined {
  const isCut = (offset: number): boolean => offset + RECORD_SIZE > disk.bytes.length;
  return offsetsOfDirectory(diskdef).some(isCut) ? undefined : new CpmReading(diskdef, disk);
}
