// The shape of a CP/M segment. It is stored nowhere, so this rule must never change.
//
//   sector 0                                                        last whole block
//   | directory, in whole blocks | data blocks ...                  | unused remainder |
//
// There are no system tracks and no skew. Blocks are the smallest that CP/M allows while the
// segment has at most 2,048 of them and the directory at most 16.
import { SECTOR_SIZE } from "#protocol";

export const RECORD_SIZE = 128;
export const RECORDS_PER_SECTOR = SECTOR_SIZE / RECORD_SIZE;
export const RECORDS_PER_EXTENT = 128;
export const ENTRY_SIZE = 32;
/** The bytes of a directory entry that hold block numbers. */
export const BLOCK_MAP_SIZE = 16;

/** Seven allocation vectors of this many bits fit in the BIOS. */
export const MAX_BLOCKS = 2048;
const MAX_DIRECTORY_BLOCKS = 16;
const MAX_NARROW_BLOCKS = 256;
const SMALLEST_BLOCK = 1024;
const LARGEST_BLOCK = 16384;
const SECTORS_PER_DIRECTORY_SECTOR = 128;
const MIN_DIRECTORY_SECTORS = 4;
/** 1,024 entries, which a board reads in one round trip. */
export const MAX_DIRECTORY_SECTORS = 64;

export interface Geometry {
  readonly blockSize: number;
  readonly sectorsPerBlock: number;
  readonly recordsPerBlock: number;
  /** The directory's included. */
  readonly blocks: number;
  readonly directoryBlocks: number;
  readonly entries: number;
  /** 16 block numbers of one byte, or 8 of two. */
  readonly blocksPerEntry: number;
  readonly recordsPerEntry: number;
  /** EXM: one less than the 16K extents that an entry covers. */
  readonly extentMask: number;
}

export interface Dimensions {
  readonly sectors: number;
  readonly directorySectors: number;
}

/** All that follows from the figures in a disk parameter block. */
export function completeGeometry(
  figures: Pick<Geometry, "blockSize" | "blocks" | "directoryBlocks" | "entries">,
): Geometry {
  const recordsPerBlock = figures.blockSize / RECORD_SIZE;
  const blocksPerEntry = figures.blocks <= MAX_NARROW_BLOCKS ? BLOCK_MAP_SIZE : BLOCK_MAP_SIZE / 2;
  const recordsPerEntry = blocksPerEntry * recordsPerBlock;
  return {
    ...figures,
    sectorsPerBlock: figures.blockSize / SECTOR_SIZE,
    recordsPerBlock,
    blocksPerEntry,
    recordsPerEntry,
    extentMask: recordsPerEntry / RECORDS_PER_EXTENT - 1,
  };
}

function withBlockSize({ sectors, directorySectors }: Dimensions, blockSize: number): Geometry {
  return completeGeometry({
    blockSize,
    blocks: Math.floor((sectors * SECTOR_SIZE) / blockSize),
    directoryBlocks: Math.ceil((directorySectors * SECTOR_SIZE) / blockSize),
    entries: (directorySectors * SECTOR_SIZE) / ENTRY_SIZE,
  });
}

function isWorkable(geometry: Geometry): boolean {
  return (
    geometry.blocks <= MAX_BLOCKS &&
    geometry.directoryBlocks <= MAX_DIRECTORY_BLOCKS &&
    geometry.recordsPerEntry >= RECORDS_PER_EXTENT
  );
}

export function geometryOf(dimensions: Dimensions): Geometry {
  for (let blockSize = SMALLEST_BLOCK; blockSize < LARGEST_BLOCK; blockSize *= 2) {
    const geometry = withBlockSize(dimensions, blockSize);
    if (isWorkable(geometry)) {
      return geometry;
    }
  }
  return withBlockSize(dimensions, LARGEST_BLOCK);
}

/** An entry for every 4K, rounded up to a power of two so that the directory fills its blocks. */
export function directorySectorsFor(sectors: number): number {
  const wanted = 2 ** Math.ceil(Math.log2(sectors / SECTORS_PER_DIRECTORY_SECTOR));
  return Math.min(Math.max(wanted, MIN_DIRECTORY_SECTORS), MAX_DIRECTORY_SECTORS);
}

export function sectorsOfBlock(geometry: Geometry, block: number): number[] {
  const { sectorsPerBlock } = geometry;
  return Array.from({ length: sectorsPerBlock }, (_, index) => block * sectorsPerBlock + index);
}

/** Whether a file may hold this block. A damaged entry can name any. */
export function isDataBlock(geometry: Geometry, block: number): boolean {
  return block >= geometry.directoryBlocks && block < geometry.blocks;
}

/**
 * The entry for cpmtools' `diskdefs` file that reads a segment's raw image. A cpmtools built with
 * libdsk also needs `-T raw,pcw180`, or it takes the first directory entry for a boot sector.
 */
export function diskdefOf(name: string, geometry: Geometry): string {
  // A block to a track, so that every size is a whole number of tracks.
  return [
    `diskdef ${name}`,
    `  seclen ${SECTOR_SIZE}`,
    `  tracks ${geometry.blocks}`,
    `  sectrk ${geometry.sectorsPerBlock}`,
    `  blocksize ${geometry.blockSize}`,
    `  maxdir ${geometry.entries}`,
    "  skew 0",
    "  boottrk 0",
    "  os 2.2",
    "end",
    "",
  ].join("\n");
}
