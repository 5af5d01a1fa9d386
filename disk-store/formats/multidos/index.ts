// The MULTIDOS file system, for boards and the master alike. Start at `Disk`.
export { isSystemSlot, sectorsOfFile, type Patch } from "./allocation.ts";
export { checkDirectory } from "./check.ts";
export * from "./directory.ts";
export { DiskFile } from "./disk-file.ts";
export { Disk, type DiskOptions, type RestoreOutcome } from "./disk.ts";
export { DosCode, DosError, isCausedBy, isDosError, messageOf } from "./errors.ts";
export * from "./filespec.ts";
export * from "./gat.ts";
export * from "./geometry.ts";
export * from "./hashes.ts";
export { DIRECTORY_CYLINDER_AT } from "./new-disk.ts";
export * from "./program-file.ts";
export * from "./protection.ts";
export * from "./record.ts";
export { dosSectorOf } from "./sector-buffers.ts";
export { BLANK } from "./whole-files.ts";
