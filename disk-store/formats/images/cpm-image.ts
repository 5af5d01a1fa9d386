// The image format that a diskdef describes. Files are copied one by one, since a segment has a
// geometry of its own.
import { SECTOR_SIZE } from "#protocol";
import { runNow } from "#task";
import { entriesOf } from "../cpm/directory.ts";
import { UNUSED } from "../cpm/entry.ts";
import { ENTRY_SIZE, RECORD_SIZE } from "../cpm/geometry.ts";
import { copyFiles, sourceOf, type Source } from "../cpm/upkeep.ts";
import { RefusedError } from "../errors.ts";
import { sectorsFor, type Volume } from "../volume.ts";
import { CpmImageVolume, offsetOfRecord, offsetsOfSystem } from "./cpm-image-volume.ts";
import { readCpmDisk } from "./cpm-reading.ts";
import { sizeOf, type Diskdef } from "./diskdef.ts";
import { MAX_IMAGE_BYTES, type ImageFormat, type Recording } from "./image-format.ts";

/** An 80-track drive can step a little further. */
const MOST_CYLINDERS = 84;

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

function write(diskdef: Diskdef, segment: Volume, systemTracks?: Uint8Array): Uint8Array {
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
  if (systemTracks) {
    offsetsOfSystem(diskdef).forEach((offset, record) =>
      image.set(systemTracks.subarray(record * RECORD_SIZE, (record + 1) * RECORD_SIZE), offset),
    );
  }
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
    read: (disk) => readCpmDisk(diskdef, disk),
    write: (volume, systemTracks) => write(diskdef, volume, systemTracks),
  };
}
