// The tables in memory that describe a drive to programs.
import { completeGeometry, RECORD_SIZE, type Geometry } from "#disk-store/formats/cpm/geometry";
import { byte, defineLayout, word, type ValuesOf } from "#protocol";
import type { Memory } from "../../../z80/index.ts";
import type { MemoryMap } from "../memory-map.ts";

/** A segment has no tracks, so this only sets how the BIOS's calls count its records. */
export const RECORDS_PER_TRACK = 64;

const TABLE_SPACING = 16;
const DIRECTORY_MASK_BITS = 16;

/** The DPH. */
export const diskHeader = defineLayout(16, {
  translation: word(1),
  directoryBuffer: word(9),
  parameters: word(11),
  allocationVector: word(15),
});

/** The DPB. */
export const diskParameters = defineLayout(15, {
  recordsPerTrack: word(1),
  blockShift: byte(3),
  blockMask: byte(4),
  extentMask: byte(5),
  lastBlock: word(6),
  lastEntry: word(8),
  directoryMaskHigh: byte(10),
  directoryMaskLow: byte(11),
  checkedRecords: word(12),
  reservedTracks: word(14),
});

export type DiskParameters = ValuesOf<typeof diskParameters>;

export function headerAt(memory: Memory, address: number): ValuesOf<typeof diskHeader> {
  return diskHeader.read(memory.read(address, diskHeader.size));
}

export function parametersAt(memory: Memory, address: number): DiskParameters {
  return diskParameters.read(memory.read(address, diskParameters.size));
}

export function geometryFrom(parameters: DiskParameters): Geometry {
  const mask = (parameters.directoryMaskHigh << 8) | parameters.directoryMaskLow;
  return completeGeometry({
    blockSize: RECORD_SIZE << parameters.blockShift,
    blocks: parameters.lastBlock + 1,
    directoryBlocks: mask.toString(2).replaceAll("0", "").length,
    entries: parameters.lastEntry + 1,
  });
}

/** Returns the address of the header. */
export function writeDiskTables(
  memory: Memory,
  map: MemoryMap,
  drive: number,
  geometry: Geometry,
): number {
  const header = map.diskHeaders + drive * TABLE_SPACING;
  const parameters = map.diskParameters + drive * TABLE_SPACING;
  const directoryMask = 0xffff << (DIRECTORY_MASK_BITS - geometry.directoryBlocks);
  memory.write(
    header,
    diskHeader.create({
      directoryBuffer: map.directoryBuffer,
      parameters,
      allocationVector: map.allocationVectors + drive * map.allocationVectorSpacing,
    }),
  );
  memory.write(
    parameters,
    diskParameters.create({
      recordsPerTrack: RECORDS_PER_TRACK,
      blockShift: Math.log2(geometry.recordsPerBlock),
      blockMask: geometry.recordsPerBlock - 1,
      extentMask: geometry.extentMask,
      lastBlock: geometry.blocks - 1,
      lastEntry: geometry.entries - 1,
      directoryMaskHigh: directoryMask >> 8,
      directoryMaskLow: directoryMask,
    }),
  );
  return header;
}
