// JV1: the sectors of a one-sided, single-density disk in order, and nothing else.
import { DOS_SECTOR_SIZE, dosSectorOf, numbersFrom } from "../../multidos/index.ts";
import type { FlatDisk } from "../image-format.ts";
import type { Floppy, SectorFile } from "./sectors.ts";

const SECTORS_PER_TRACK = 10;
const USUAL_TRACKS = [35, 40, 80];
/** More than any floppy, so that a hard disk's image is not searched. */
const MOST_BYTES = 2 * 1024 * 1024;

/** Any disk's sectors in order will do: the directory shows how they fall into cylinders. */
export function floppyOf({ bytes, badSectors, sectorSize }: FlatDisk): Floppy | undefined {
  if (bytes.length > MOST_BYTES || (sectorSize ?? DOS_SECTOR_SIZE) !== DOS_SECTOR_SIZE) {
    return undefined;
  }
  const sectors = numbersFrom(0, Math.floor(bytes.length / DOS_SECTOR_SIZE)).map((place) => ({
    cylinder: Math.floor(place / SECTORS_PER_TRACK),
    side: 0,
    number: place % SECTORS_PER_TRACK,
    data: dosSectorOf(bytes, place),
    isDouble: false,
    isBad: badSectors?.has(place * DOS_SECTOR_SIZE),
  }));
  const isWhole = USUAL_TRACKS.includes(sectors.length / SECTORS_PER_TRACK);
  return { sectors, isCut: isWhole ? false : undefined };
}

export const jv1: SectorFile = {
  unwrap: (bytes) => floppyOf({ bytes }),
  wrap(sectors) {
    const file = new Uint8Array(sectors.length * DOS_SECTOR_SIZE);
    sectors.forEach(({ data }, place) => dosSectorOf(file, place).set(data));
    return file;
  },
};
