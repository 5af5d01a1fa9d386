// What FORMAT leaves: a boot sector, and a directory with BOOT/SYS and DIR/SYS.
import { sectorOf } from "../volume.ts";
import { chainPatches, newRecord, patched } from "./allocation.ts";
import { BOOT_SLOT, Directory, DIRECTORY_SLOT } from "./directory.ts";
import { newGat, type Label } from "./gat.ts";
import {
  DOS_SECTOR_SIZE,
  granuleBytes,
  systemGranules,
  TABLE_SECTORS,
  type Geometry,
} from "./geometry.ts";
import { passwordHash } from "./hashes.ts";
import { Level } from "./protection.ts";
import { PLAIN_ATTRIBUTES, type Attributes } from "./record.ts";

/** The byte of the boot sector that names the directory's cylinder. */
export const DIRECTORY_CYLINDER_AT = 2;

const Opcode = { nop: 0x00, compare: 0xfe, halt: 0x76 } as const;

const STRUCTURAL: Attributes = {
  ...PLAIN_ATTRIBUTES,
  level: Level.read,
  updateHash: passwordHash("MDZOS"),
  isSystem: true,
  isInvisible: true,
  isHiddenFromVfu: true,
};

/** The cylinder's number is the operand of a harmless instruction. The disk boots nothing. */
export function newBootSector(geometry: Geometry): Uint8Array {
  const sector = new Uint8Array(DOS_SECTOR_SIZE);
  sector.set([Opcode.nop, Opcode.compare, geometry.directoryCylinder, Opcode.halt]);
  return sector;
}

export function newDirectory(geometry: Geometry, label: Label): Uint8Array {
  const size = (TABLE_SECTORS + geometry.recordSectors) * DOS_SECTOR_SIZE;
  const { boot, directory } = systemGranules(geometry);
  const bootRecord = newRecord("BOOT/SYS", STRUCTURAL, granuleBytes(geometry));
  const directoryRecord = newRecord("DIR/SYS", STRUCTURAL, size);
  const bytes = patched(new Uint8Array(size), [
    { offset: 0, bytes: newGat(geometry, label) },
    ...chainPatches(geometry, bootRecord, boot, [BOOT_SLOT]),
    ...chainPatches(geometry, directoryRecord, directory, [DIRECTORY_SLOT]),
  ]);
  return new Directory(bytes, geometry).tidied();
}

/** What a directory that is one byte throughout stands for. Undefined for any other. */
export function inPlaceOfBlank(
  bytes: Uint8Array,
  geometry: Geometry,
  label: Label,
): Uint8Array | undefined {
  const [filler] = bytes;
  const hasNoTables = sectorOf(bytes, 0).every((byte) => byte === filler);
  const fresh = hasNoTables ? newDirectory(geometry, label) : undefined;
  // Wiped tables over real records are damage, and not an empty disk.
  return fresh?.every((byte, at) => bytes[at] === filler || bytes[at] === byte) ? fresh : undefined;
}
