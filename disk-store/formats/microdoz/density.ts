// A single-density file has one block in each sector, as on a North Star disk of mixed density.
import { SECTOR_SIZE } from "#protocol";
import type { Task } from "#task";
import { BLOCK_SIZE } from "../north-star-block.ts";
import { sectorOf, type Volume } from "../volume.ts";
import type { Entry } from "./directory.ts";

/** Where some data starts, and how it is recorded. An entry will do. */
export type Place = Pick<Entry, "address" | "doubleDensity">;

export function bytesPerSector(doubleDensity: boolean): number {
  return doubleDensity ? SECTOR_SIZE : BLOCK_SIZE;
}

export function sectorsToHold(length: number, doubleDensity: boolean): number {
  return Math.ceil(length / bytesPerSector(doubleDensity));
}

/** In bytes. */
export function sizeOf(entry: Entry): number {
  return entry.sectors * bytesPerSector(entry.doubleDensity);
}

export function* readBytes(volume: Volume, place: Place, length: number): Task<Uint8Array> {
  const step = bytesPerSector(place.doubleDensity);
  const count = sectorsToHold(length, place.doubleDensity);
  const sectors = yield* volume.read(place.address, count);
  for (let index = 1; index < count; index++) {
    sectors.copyWithin(index * step, index * SECTOR_SIZE, index * SECTOR_SIZE + step);
  }
  return sectors.subarray(0, length);
}

export function readContents(volume: Volume, entry: Entry): Task<Uint8Array> {
  return readBytes(volume, entry, sizeOf(entry));
}

/** The rest of a last sector that the data does not fill stays as it was. */
export function* writeBytes(volume: Volume, place: Place, data: Uint8Array): Task<void> {
  const step = bytesPerSector(place.doubleDensity);
  const count = sectorsToHold(data.length, place.doubleDensity);
  const sectors = new Uint8Array(count * SECTOR_SIZE);
  if (data.length % step !== 0) {
    sectorOf(sectors, count - 1).set(yield* volume.read(place.address + count - 1, 1));
  }
  for (let index = 0; index < count; index++) {
    sectorOf(sectors, index).set(data.subarray(index * step, (index + 1) * step));
  }
  yield* volume.write(place.address, sectors);
}
