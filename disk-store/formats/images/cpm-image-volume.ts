// The file area of a CP/M image as a volume: the system tracks left out, and the skew undone.
import { SECTOR_SIZE } from "#protocol";
import type { Task } from "#task";
import type { CpmFile } from "../cpm/directory.ts";
import { UNUSED } from "../cpm/entry.ts";
import { ENTRY_SIZE, RECORD_SIZE, RECORDS_PER_SECTOR } from "../cpm/geometry.ts";
import { sectorsFor, type DirectoryImage, type Volume } from "../volume.ts";
import type { Diskdef } from "./diskdef.ts";

/** Where a record of the file area lies in the image. Those of the system tracks are negative. */
export function offsetOfRecord(diskdef: Diskdef, record: number): number {
  const { sectorSize, sectorsPerTrack, bootSectors, skew, offset } = diskdef;
  const position = bootSectors * sectorSize + record * RECORD_SIZE;
  const logical = Math.floor(position / sectorSize);
  const onTrack = logical % sectorsPerTrack;
  const physical = logical - onTrack + (skew[onTrack] ?? onTrack);
  return offset + physical * sectorSize + (position % sectorSize);
}

export function offsetsOfFile(diskdef: Diskdef, file: CpmFile): number[] {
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

export function offsetsOfDirectory(diskdef: Diskdef): number[] {
  const length = Math.ceil((diskdef.geometry.entries * ENTRY_SIZE) / RECORD_SIZE);
  return Array.from({ length }, (_, record) => offsetOfRecord(diskdef, record));
}

/** The system tracks, and the blocks reserved beyond the directory, where a Kaypro has more system. */
export function offsetsOfSystem(diskdef: Diskdef): number[] {
  const { bootSectors, sectorSize, geometry } = diskdef;
  const offsets = (first: number, end: number): number[] =>
    Array.from({ length: end - first }, (_, at) => offsetOfRecord(diskdef, first + at));
  return [
    ...offsets((-bootSectors * sectorSize) / RECORD_SIZE, 0),
    ...offsets(
      offsetsOfDirectory(diskdef).length,
      geometry.directoryBlocks * geometry.recordsPerBlock,
    ),
  ];
}

/** What lies beyond the image's end reads as freshly formatted. */
export class CpmImageVolume implements Volume {
  readonly sectors: number;
  readonly directorySectors: number;
  readonly #diskdef: Diskdef;
  readonly #image: Uint8Array;

  constructor(diskdef: Diskdef, image: Uint8Array) {
    const { blocks, sectorsPerBlock, entries } = diskdef.geometry;
    this.sectors = blocks * sectorsPerBlock;
    this.directorySectors = sectorsFor(entries * ENTRY_SIZE);
    this.#diskdef = diskdef;
    this.#image = image;
  }

  *read(address: number, count: number): Task<Uint8Array> {
    const data = new Uint8Array(count * SECTOR_SIZE).fill(UNUSED);
    for (let position = 0; position < data.length; position += RECORD_SIZE) {
      data.set(this.#record(address, position), position);
    }
    return data;
  }

  *write(address: number, data: Uint8Array): Task<void> {
    for (let position = 0; position < data.length; position += RECORD_SIZE) {
      this.#record(address, position).set(data.subarray(position, position + RECORD_SIZE));
    }
  }

  *readDirectory(): Task<DirectoryImage> {
    const bytes = yield* this.read(0, this.directorySectors);
    return { version: 0, bytes: bytes.subarray(0, this.#diskdef.geometry.entries * ENTRY_SIZE) };
  }

  *writeGuarded(address: number, sector: Uint8Array, version: number): Task<number> {
    yield* this.write(address, sector);
    return version;
  }

  #record(address: number, position: number): Uint8Array {
    const record = address * RECORDS_PER_SECTOR + position / RECORD_SIZE;
    const start = offsetOfRecord(this.#diskdef, record);
    return this.#image.subarray(start, start + RECORD_SIZE);
  }
}
