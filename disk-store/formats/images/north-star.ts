// North Star DOS disks as .nsi images: sectors in the order of their disk addresses, the directory
// in the first four. MicroDoZ has the same directory, so files keep their addresses where they can.
import { SECTOR_SIZE } from "#protocol";
import { runNow } from "#task";
import { RefusedError } from "../errors.ts";
import { MemoryVolume } from "../memory-volume.ts";
import { bytesPerSector, readContents, sectorsToHold, sizeOf } from "../microdoz/density.ts";
import {
  BLANK,
  entryLayout,
  listEntries,
  slotBytes,
  withEntry,
  withoutEntry,
  type Entry,
} from "../microdoz/directory.ts";
import { isLabel } from "../microdoz/upkeep.ts";
import { BLOCK_SIZE } from "../north-star-block.ts";
import type { Volume } from "../volume.ts";
import {
  isWholeSize,
  type Contents,
  type FlatDisk,
  type ImageFormat,
  type Reading,
} from "./image-format.ts";

const DIRECTORY_SECTORS = 4;
const SECTORS_PER_SIDE = 350;

interface Density {
  readonly sectors: number;
  readonly doubleDensity: boolean;
}

function directoryOf(image: Uint8Array, { doubleDensity }: Density): Uint8Array {
  return image.subarray(0, DIRECTORY_SECTORS * bytesPerSector(doubleDensity));
}

function endOf(entry: Entry): number {
  return entry.address + entry.sectors;
}

function isSound(entry: Entry, density: Density): boolean {
  const hasRoom = endOf(entry) <= density.sectors || entry.sectors === 0;
  return (
    /^[!-~][ -~]*$/.test(entry.name) && hasRoom && (density.doubleDensity || !entry.doubleDensity)
  );
}

function contentsOf(image: Uint8Array, density: Density, unsound: readonly Entry[]): Contents {
  const step = bytesPerSector(density.doubleDensity);
  const volume = MemoryVolume.initialised(density.sectors, DIRECTORY_SECTORS, BLANK);
  for (let address = DIRECTORY_SECTORS; address < density.sectors; address++) {
    volume.bytes.set(image.subarray(address * step, (address + 1) * step), address * SECTOR_SIZE);
  }
  volume.bytes.set(unsound.reduce(withoutEntry, directoryOf(image, density)));
  const warning = `Directory entries that make no sense were left out: ${unsound.length}.`;
  return { volume, warnings: unsound.length > 0 ? [warning] : [] };
}

function read({ bytes, sectorSize }: FlatDisk, density: Density): Reading | undefined {
  const step = bytesPerSector(density.doubleDensity);
  // No container holds these hard-sectored disks.
  if (sectorSize !== undefined || bytes.length < DIRECTORY_SECTORS * step) {
    return undefined;
  }
  const directory = directoryOf(bytes, density);
  const entries = listEntries(directory);
  const sound = entries.filter((entry) => isSound(entry, density));
  const unsound = entries.filter((entry) => !isSound(entry, density));
  const isWholeDisk = isWholeSize(bytes.length, density.sectors * step);
  const cutFile = sound.find((entry) => entry.sectors > 0 && endOf(entry) * step > bytes.length);
  return {
    sound: sound.length,
    unsound: unsound.length,
    odd: sound.filter((entry) => entry.doubleDensity !== density.doubleDensity).length,
    isBlank: entries.length === 0 && directory[0] === BLANK && isWholeDisk,
    isWholeDisk,
    cutFile: cutFile?.name,
    contents: () => contentsOf(bytes, density, unsound),
  };
}

/** The entries as they stand if the disk allows it, and otherwise closed up in its density. */
function arrange(volume: Volume, entries: readonly Entry[], density: Density): Entry[] {
  const { doubleDensity } = density;
  const isFile = (entry: Entry): boolean => !isLabel(entry, volume.directorySectors);
  const canStay = (entry: Entry): boolean =>
    entry.doubleDensity === doubleDensity && endOf(entry) <= density.sectors;
  if (entries.filter(isFile).every(canStay)) {
    return entries.map((entry) => ({ ...entry, doubleDensity }));
  }
  let next = DIRECTORY_SECTORS;
  return entries.map((entry) => {
    if (!isFile(entry)) {
      return {
        ...entry,
        doubleDensity,
        address: 0,
        sectors: Math.min(entry.sectors, DIRECTORY_SECTORS),
      };
    }
    const sectors = sectorsToHold(sizeOf(entry), doubleDensity);
    const address = next;
    next += sectors;
    return { ...entry, doubleDensity, address, sectors };
  });
}

function write(volume: Volume, density: Density): Uint8Array {
  const step = bytesPerSector(density.doubleDensity);
  const image = new Uint8Array(density.sectors * step).fill(BLANK);
  const source = runNow(volume.readDirectory()).bytes;
  const entries = listEntries(source);
  const placed = arrange(volume, entries, density);
  let directory = directoryOf(image, density);
  const slots = directory.length / entryLayout.size;
  if (entries.length > slots) {
    throw new RefusedError("no-room", `There are ${entries.length} files, and room for ${slots}.`);
  }
  const end = Math.max(...placed.filter((entry) => entry.sectors > 0).map(endOf));
  if (end > density.sectors) {
    const blocks = (sectors: number): number => ((sectors - DIRECTORY_SECTORS) * step) / BLOCK_SIZE;
    throw new RefusedError(
      "no-room",
      `The files need ${blocks(end)} blocks, and ${blocks(density.sectors)} are free.`,
    );
  }
  for (const [slot, entry] of entries.entries()) {
    const target = { ...entry, ...placed[slot], slot };
    slotBytes(directory, slot).set(slotBytes(source, entry.slot));
    directory = withEntry(directory, target);
    if (!isLabel(entry, volume.directorySectors)) {
      image.set(runNow(readContents(volume, entry)), target.address * step);
    }
  }
  image.set(directory);
  return image;
}

function northStar(name: string, description: string, density: Density): ImageFormat {
  return {
    name,
    description: `North Star DOS, ${description} density`,
    kind: "microdoz",
    extension: "nsi",
    bytes: density.sectors * bytesPerSector(density.doubleDensity),
    isUsual: density.doubleDensity,
    read: (disk) => read(disk, density),
    write: (volume) => write(volume, density),
  };
}

export const NORTH_STAR_DISKS: readonly ImageFormat[] = [
  northStar("nsi-sd", "single", { sectors: SECTORS_PER_SIDE, doubleDensity: false }),
  northStar("nsi-dd", "double", { sectors: SECTORS_PER_SIDE, doubleDensity: true }),
  northStar("nsi-qd", "quad", { sectors: 2 * SECTORS_PER_SIDE, doubleDensity: true }),
];
