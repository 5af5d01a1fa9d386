// A file's sectors as chunks of a version, and back. Chunk 0 has its part of the directory.
import { DiskError, RefusedError } from "#disk-store/formats/errors";
import { MemoryVolume } from "#disk-store/formats/memory-volume";
import type { Segment } from "#disk-store/formats/segment-file";
import { formatOf } from "#disk-store/formats/segment-formats";
import { sectorOf, type Volume } from "#disk-store/formats/volume";
import type { LostVersions } from "#disk-store/sqlite/lost-versions";
import { inSlices } from "#disk-store/sqlite/slices";
import { SECTOR_SIZE } from "#protocol";
import { runNow } from "#task";
import { addressesIn, type Stretch } from "./outline.ts";

const SECTORS_PER_CHUNK = 64;

/** It is stored as JSON. */
export interface CopyLayout {
  readonly directory: readonly number[];
  readonly stretches: readonly Stretch[];
}

/** The segment as it was, with nothing on it but the one file. */
export interface Copy {
  readonly volume: Volume;
  readonly damagedSectors: number;
}

/** The sectors that each chunk holds. */
export function chunksOf({ directory, stretches }: CopyLayout): (readonly number[])[] {
  const addresses = addressesIn(stretches);
  const length = Math.ceil(addresses.length / SECTORS_PER_CHUNK);
  const chunkAt = (index: number): number[] =>
    addresses.slice(index * SECTORS_PER_CHUNK, (index + 1) * SECTORS_PER_CHUNK);
  return [directory, ...Array.from({ length }, (_, index) => chunkAt(index))];
}

/** A sector that cannot be read becomes zeros, and is counted. */
export function readChunk(
  volume: Volume,
  addresses: readonly number[],
): { data: Uint8Array; damagedSectors: number } {
  const data = new Uint8Array(addresses.length * SECTOR_SIZE);
  let damagedSectors = 0;
  addresses.forEach((address, index) => {
    try {
      sectorOf(data, index).set(runNow(volume.read(address, 1)));
    } catch (error) {
      if (!(error instanceof DiskError)) {
        throw error;
      }
      damagedSectors++;
    }
  });
  return { data, damagedSectors };
}

export async function openCopy(versions: LostVersions, id: number): Promise<Copy> {
  const gone = new RefusedError("missing", `Version ${id} is no longer kept.`);
  const contents = versions.contentsOf(id);
  if (!contents) {
    throw gone;
  }
  if (contents.snapshot !== null) {
    throw new RefusedError("no-room", `Version ${id} is waiting for room on the host's disk.`);
  }
  const { kind, sectors, directorySectors } = JSON.parse(contents.origin) as Segment;
  // Memory that is never written costs nothing.
  const bytes = new Uint8Array(sectors * SECTOR_SIZE);
  bytes.fill(formatOf(kind).blank, 0, directorySectors * SECTOR_SIZE);
  const chunks = chunksOf(JSON.parse(contents.layout) as CopyLayout);
  let next = 0;
  await inSlices(() => {
    const data = versions.chunk(id, next);
    if (!data) {
      throw gone;
    }
    chunks[next]?.forEach((address, index) => sectorOf(bytes, address).set(sectorOf(data, index)));
    return ++next < chunks.length;
  });
  return {
    volume: new MemoryVolume(bytes, directorySectors),
    damagedSectors: contents.damagedSectors,
  };
}
