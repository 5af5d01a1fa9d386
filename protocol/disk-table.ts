// The disk table (MDZ/OS manual §6.2): one entry for each of a slave's logical drives.
//
//   1      2-3     4           5-6      7      8
//   drive  -size   directory   offset   lock   read-only
import { byte, defineLayout, flag, negatedWord, word, type ValuesOf } from "./layout.ts";

export const SECTOR_SIZE = 512;
export const LOGICAL_DRIVES: readonly number[] = [1, 2, 3, 4, 5, 6, 7];
export const FLOPPY_DRIVES: readonly number[] = [1, 2, 3, 4];
export const HARD_DRIVES: readonly number[] = [5, 6, 7, 8];

/** The logical drive on which a slave finds SYSTEM when it boots. */
export const SYSTEM_DRIVE = 5;

/** Bit 7 of a drive number means double density. */
export const DOUBLE_DENSITY = 0x80;

export const diskTableEntry = defineLayout(8, {
  /** The physical drive; 0 when the logical drive is unassigned. */
  drive: byte(1),
  sectors: negatedWord(2),
  directorySectors: byte(4),
  offset: word(5),
  exclusive: flag(7),
  /** Set by the master, whatever the slave stored. */
  readOnly: flag(8),
});

export type DiskTableEntry = ValuesOf<typeof diskTableEntry>;

export const UNASSIGNED: Readonly<DiskTableEntry> = diskTableEntry.read(diskTableEntry.create());
export const DISK_TABLE_SIZE = LOGICAL_DRIVES.length * diskTableEntry.size;

export function entryOffset(logicalDrive: number): number {
  return (logicalDrive - 1) * diskTableEntry.size;
}

/** The entries of logical drives 1-7, in order. */
export function decodeDiskTable(bytes: Uint8Array): DiskTableEntry[] {
  return LOGICAL_DRIVES.map((drive) => diskTableEntry.read(bytes.subarray(entryOffset(drive))));
}

export function encodeDiskTable(
  entries: readonly (Partial<DiskTableEntry> | undefined)[],
): Uint8Array {
  const bytes = new Uint8Array(DISK_TABLE_SIZE);
  for (const drive of LOGICAL_DRIVES) {
    diskTableEntry.write(bytes.subarray(entryOffset(drive)), entries[drive - 1] ?? UNASSIGNED);
  }
  return bytes;
}
