import { SECTOR_SIZE } from "#protocol";
import type { Task } from "#task";

/** A directory's sectors as they stood at one version. Never changed in place. */
export interface DirectoryImage {
  readonly version: number;
  readonly bytes: Uint8Array;
}

/**
 * A segment or floppy, as sectors counted from its start; the directory comes first.
 * Every failure is a `DiskError`.
 */
export interface Volume {
  readonly sectors: number;
  readonly directorySectors: number;
  /** One call costs one round trip for each 64 sectors. */
  read(address: number, count: number): Task<Uint8Array>;
  /** `data` is whole sectors. They are durable when this returns. */
  write(address: number, data: Uint8Array): Task<void>;
  /** Returns `known` itself if it is still current. */
  readDirectory(known?: DirectoryImage): Task<DirectoryImage>;
  /**
   * Writes one sector, unless someone has changed the directory since `version`: that is how
   * writers share a segment without locks. Returns the version now, or undefined if not written.
   * With `NO_DATA` it only claims the sector, which keeps the master's transfers clear of it.
   */
  writeGuarded(address: number, sector: Uint8Array, version: number): Task<number | undefined>;
}

export function sectorsFor(byteCount: number): number {
  return Math.ceil(byteCount / SECTOR_SIZE);
}

/** A size for a message, such as "250K". */
export function kilobytes(sectors: number): string {
  return `${(sectors * SECTOR_SIZE) / 1024}K`;
}

export function sectorOf(bytes: Uint8Array, index: number): Uint8Array {
  return bytes.subarray(index * SECTOR_SIZE, (index + 1) * SECTOR_SIZE);
}

export function padToSectors(data: Uint8Array, fill: number): Uint8Array {
  const padded = new Uint8Array(sectorsFor(data.length) * SECTOR_SIZE).fill(fill);
  padded.set(data);
  return padded;
}

export function sameBytes(first: Uint8Array, second: Uint8Array): boolean {
  let index = 0;
  while (index < first.length && first[index] === second[index]) {
    index++;
  }
  return index === first.length && index === second.length;
}

/**
 * Writes the sectors in which `changed` differs from `image`, and returns the new image.
 * Undefined means that someone else came first: read the directory again and start over.
 */
export function* writeDirectory(
  volume: Volume,
  image: DirectoryImage,
  changed: Uint8Array,
): Task<DirectoryImage | undefined> {
  let version = image.version;
  for (let address = 0; address < volume.directorySectors; address++) {
    const sector = sectorOf(changed, address);
    if (sameBytes(sector, sectorOf(image.bytes, address))) {
      continue;
    }
    const written = yield* volume.writeGuarded(address, sector, version);
    if (written === undefined) {
      return undefined;
    }
    version = written;
  }
  return { version, bytes: changed };
}
