// A RomWBW card holds many CP/M disks, called slices, one after another. Those with 1,024 entries
// lie in a partition of their own; the older ones, with 512, begin at the card's first sector.
import { SECTOR_SIZE } from "#protocol";
import { ByteReader } from "../archives/methods/streams.ts";
import { CPM_DISKS, ROMWBW_SLICES } from "./cpm-disks.ts";
import type { FlatDisk, ImageFormat } from "./image-format.ts";

const PARTITION_TABLE = 0x1be;
const PARTITION_SIZE = 16;
const PARTITIONS = 4;
const At = { type: 4, firstSector: 8, sectors: 12 } as const;
const ROMWBW_TYPE = 0x2e;
const BOOT_SIGNATURE = 0xaa55;
/** Where RomWBW's own images begin the partition. */
const USUAL_PREFIX = 1024 * 1024;

export interface Card {
  readonly format: ImageFormat;
  readonly slices: readonly FlatDisk[];
}

function partitionOf(image: Uint8Array): Uint8Array | undefined {
  if (new ByteReader(image, SECTOR_SIZE - 2).word() !== BOOT_SIGNATURE) {
    return undefined;
  }
  for (let index = 0; index < PARTITIONS; index++) {
    const entry = PARTITION_TABLE + index * PARTITION_SIZE;
    if (image[entry + At.type] === ROMWBW_TYPE) {
      const start = new ByteReader(image, entry + At.firstSector).long() * SECTOR_SIZE;
      const size = new ByteReader(image, entry + At.sectors).long() * SECTOR_SIZE;
      return image.subarray(start, start + size);
    }
  }
  return undefined;
}

function sliced(area: Uint8Array, format: ImageFormat): Card {
  const slices = Array.from({ length: Math.floor(area.length / format.bytes) }, (_, index) => ({
    bytes: area.subarray(index * format.bytes, (index + 1) * format.bytes),
  }));
  return { format, slices };
}

function hasFiles({ format, slices }: Card): boolean {
  return slices.some((slice) => {
    const reading = format.read(slice);
    return reading !== undefined && reading.sound > 0 && reading.unsound === 0;
  });
}

/** The image of a large hard disk may stop at a size that slices could have. */
function isOneDisk(bytes: Uint8Array): boolean {
  return CPM_DISKS.filter((format) => format.bytes >= bytes.length).some((format) => {
    const reading = format.read({ bytes });
    return reading !== undefined && reading.sound > 0 && reading.unsound + reading.odd === 0;
  });
}

/** Undefined for any other image, one of a single slice included. */
export function cardIn(image: Uint8Array): Card | undefined {
  const { modern, legacy } = ROMWBW_SLICES;
  if (image.length < USUAL_PREFIX + modern.bytes) {
    return undefined;
  }
  const isUsual = (image.length - USUAL_PREFIX) % modern.bytes === 0;
  const partition = partitionOf(image) ?? (isUsual ? image.subarray(USUAL_PREFIX) : undefined);
  const cards = [
    ...(partition ? [sliced(partition, modern)] : []),
    ...[modern, legacy]
      .filter((format) => image.length % format.bytes === 0)
      .map((format) => sliced(image, format)),
  ];
  const card = cards.find(hasFiles);
  return card && !isOneDisk(image) ? card : undefined;
}
