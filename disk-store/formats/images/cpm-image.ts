// The image format that a diskdef describes. Files are copied one by one, since a segment has a
// geometry of its own; system tracks are left behind.
import { SECTOR_SIZE } from "#protocol";
import { runNow } from "#task";
import { blocksOf, entriesOf, filesOf, type CpmFile } from "../cpm/directory.ts";
import { At, EXTENTS_PER_MODULE, MAX_FILE_RECORDS, UNUSED, type Entry } from "../cpm/entry.ts";
import { cpmFormat } from "../cpm/format.ts";
import {
  directorySectorsFor,
  ENTRY_SIZE,
  MAX_DIRECTORY_SECTORS,
  RECORD_SIZE,
  type Geometry,
} from "../cpm/geometry.ts";
import {
  copyFiles,
  faultOf,
  LAST_KNOWN_STATUS,
  segmentWith,
  sourceOf,
  titleOf,
  type Source,
} from "../cpm/upkeep.ts";
import { RefusedError } from "../errors.ts";
import type { MemoryVolume } from "../memory-volume.ts";
import { sectorsFor, type Volume } from "../volume.ts";
import { CpmImageVolume, offsetOfRecord } from "./cpm-image-volume.ts";
import type { Diskdef } from "./diskdef.ts";
import {
  MAX_IMAGE_BYTES,
  type Contents,
  type FlatDisk,
  type ImageFormat,
  type Reading,
  type Recording,
} from "./image-format.ts";

/** Above this, CP/M 3 keeps passwords, and other systems files. */
const LAST_ORDINARY_USER = 15;
/** A larger disk becomes a segment of this size, 8 MB, unless its files need more. */
const USUAL_MOST_SECTORS = 16384;
/** A segment grows by a quarter until the files fit. */
const GROWTH = 1.25;
/** Segments come in steps of 64K. */
const SIZE_STEP = 128;
/** An 80-track drive can step a little further. */
const MOST_CYLINDERS = 84;

function hasSoundName(entry: Entry): boolean {
  return /^[!-~][ -~]*$/.test(entry.paddedName);
}

function isSound(geometry: Geometry, entry: Entry): boolean {
  return (
    entry.isFile &&
    hasSoundName(entry) &&
    entry.byteAt(At.extent) < EXTENTS_PER_MODULE &&
    entry.endRecord <= MAX_FILE_RECORDS &&
    faultOf(geometry, entry) === undefined
  );
}

function isUnsound(geometry: Geometry, entry: Entry): boolean {
  const isSpecial = entry.user > LAST_ORDINARY_USER && entry.user <= LAST_KNOWN_STATUS;
  return entry.user !== UNUSED && !isSpecial && !isSound(geometry, entry);
}

/** Whether the count of records disagrees with the blocks, as it does under a wrong block size. */
function isOdd(geometry: Geometry, entry: Entry): boolean {
  const records = entry.endRecord - entry.firstRecord(geometry);
  const slots = entry.blocks(geometry).findLastIndex((block) => block !== 0) + 1;
  return slots !== Math.ceil(records / geometry.recordsPerBlock);
}

function offsetsOfFile(diskdef: Diskdef, file: CpmFile): number[] {
  const { geometry } = diskdef;
  const { recordsPerBlock } = geometry;
  return file.entries.flatMap((entry) =>
    entry.blocks(geometry).flatMap((block, slot) => {
      const left = file.records - entry.firstRecord(geometry) - slot * recordsPerBlock;
      const length = block === 0 ? 0 : Math.min(left, recordsPerBlock);
      return Array.from({ length }, (_, at) =>
        offsetOfRecord(diskdef, block * recordsPerBlock + at),
      );
    }),
  );
}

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

function contentsOf(
  diskdef: Diskdef,
  disk: FlatDisk,
  source: Source,
  unsound: readonly Entry[],
): Contents {
  const { badSectors = new Set(), sectorSize = diskdef.sectorSize } = disk;
  const isBad = (offset: number): boolean => badSectors.has(offset - (offset % sectorSize));
  const warnings = source.files
    .filter((file) => badSectors.size > 0 && offsetsOfFile(diskdef, file).some(isBad))
    .map((file) => `${titleOf(file)} has a sector that could not be read when the image was made.`);
  if (offsetsOfDirectory(diskdef).some(isBad)) {
    warnings.push("Part of the directory could not be read when the image was made.");
  }
  const damaged = filesOf(unsound.filter(hasSoundName)).map(titleOf);
  if (unsound.length > 0) {
    const names = damaged.length > 0 ? ` (of ${damaged.join(", ")})` : "";
    warnings.push(`Directory entries that make no sense were left out: ${unsound.length}${names}.`);
  }
  return { volume: smallestSegment(source), warnings };
}

function offsetsOfDirectory(diskdef: Diskdef): number[] {
  const length = Math.ceil((diskdef.geometry.entries * ENTRY_SIZE) / RECORD_SIZE);
  return Array.from({ length }, (_, record) => offsetOfRecord(diskdef, record));
}

function sizeOf({ offset, tracks, sectorsPerTrack, sectorSize }: Diskdef): number {
  return offset + tracks * sectorsPerTrack * sectorSize;
}

function read(diskdef: Diskdef, disk: FlatDisk): Reading | undefined {
  const { geometry } = diskdef;
  const isCut = (offset: number): boolean => offset + RECORD_SIZE > disk.bytes.length;
  if (offsetsOfDirectory(diskdef).some(isCut)) {
    return undefined;
  }
  const volume = new CpmImageVolume(diskdef, disk.bytes);
  const entries = entriesOf(runNow(volume.readDirectory()).bytes);
  const sound = entries.filter((entry) => isSound(geometry, entry));
  const unsound = entries.filter((entry) => isUnsound(geometry, entry));
  const files = filesOf(sound);
  const isShort = disk.bytes.length < sizeOf(diskdef);
  const hasErasedFiles = entries.some((entry) => /^[A-Z\d][ -`]*$/.test(entry.paddedName));
  return {
    sound: sound.length,
    unsound: unsound.length,
    odd: sound.filter((entry) => isOdd(geometry, entry)).length,
    isBlank:
      entries.every((entry) => entry.user === UNUSED) &&
      (hasErasedFiles ||
        disk.bytes.subarray(offsetOfRecord(diskdef, 0)).every((value) => value === UNUSED)),
    isWholeDisk: disk.bytes.length === sizeOf(diskdef),
    cutFile: files.find((file) => isShort && offsetsOfFile(diskdef, file).some(isCut))?.name,
    contents: () => contentsOf(diskdef, disk, { volume, geometry, files }, unsound),
  };
}

/** A disk that is larger than any image may be is written only as far as its files go. */
function lengthFor(diskdef: Diskdef, source: Source): number {
  const { offset, bootSectors, sectorSize, sectorsPerTrack, geometry } = diskdef;
  if (sizeOf(diskdef) <= MAX_IMAGE_BYTES) {
    return sizeOf(diskdef);
  }
  const blocks = source.files.reduce(
    (sum, file) => sum + Math.ceil(file.records / geometry.recordsPerBlock),
    geometry.directoryBlocks,
  );
  const trackSize = sectorSize * sectorsPerTrack;
  const tracks = Math.ceil((bootSectors * sectorSize + blocks * geometry.blockSize) / trackSize);
  const length = offset + tracks * trackSize;
  if (length > MAX_IMAGE_BYTES) {
    throw new RefusedError("invalid", `A ${diskdef.name} image would be too large to write.`);
  }
  return length;
}

function write(diskdef: Diskdef, segment: Volume): Uint8Array {
  const source = runNow(sourceOf(segment));
  const image = new Uint8Array(lengthFor(diskdef, source)).fill(UNUSED);
  const volume = new CpmImageVolume(diskdef, image);
  const size = diskdef.geometry.entries * ENTRY_SIZE;
  const directory = new Uint8Array(sectorsFor(size) * SECTOR_SIZE).fill(UNUSED);
  const entries = entriesOf(directory.subarray(0, size));
  // cpmtools with libdsk takes an image's first bytes for a boot sector, unless they are blank.
  const order =
    offsetOfRecord(diskdef, 0) === 0 ? [...entries.slice(1), ...entries.slice(0, 1)] : entries;
  runNow(copyFiles(source, volume, diskdef.geometry, order));
  runNow(volume.write(0, directory));
  return image;
}

/** A diskdef does not say how the disk was recorded, so this goes by what was usual. */
function likelyRecording(diskdef: Diskdef): Recording | undefined {
  const { sectorSize, sectorsPerTrack, tracks } = diskdef;
  const trackSize = sectorSize * sectorsPerTrack;
  const sides = tracks > MOST_CYLINDERS ? 2 : 1;
  const inches = tracks / sides === 77 || trackSize > 6 * 1024 ? 8 : 5;
  if (tracks > 2 * MOST_CYLINDERS || trackSize > 10 * 1024 || diskdef.offset > 0) {
    return undefined;
  }
  const encoding = trackSize <= (inches === 8 ? 4096 : 2560) ? "fm" : "mfm";
  return { sectorSize, sectorsPerTrack, sides, inches, encoding, firstSectors: [1, 1] };
}

export function cpmImageFormat(diskdef: Diskdef): ImageFormat {
  return {
    name: diskdef.name,
    description: `diskdef ${diskdef.name}`,
    kind: "cpm",
    extension: "img",
    mayBeShort: true,
    bytes: sizeOf(diskdef),
    recording: likelyRecording(diskdef),
    read: (disk) => read(diskdef, disk),
    write: (volume) => write(diskdef, volume),
  };
}
