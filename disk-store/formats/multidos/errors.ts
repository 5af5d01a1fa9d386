// The error codes and messages of the MULTIDOS manual.
import { DiskCode } from "#protocol";
import type { Task } from "#task";
import { DiskError, isDiskError } from "../errors.ts";

export const DosCode = {
  none: 0,
  lostDataOnRead: 3,
  parityOnRead: 4,
  recordNotFoundOnRead: 5,
  systemRecordRead: 6,
  driveNotAvailable: 8,
  lostDataOnWrite: 11,
  parityOnWrite: 12,
  recordNotFoundOnWrite: 13,
  writeFault: 14,
  writeProtected: 15,
  driveNotAvailableOnWrite: 16,
  directoryRead: 17,
  directoryWrite: 18,
  improperFileName: 19,
  gatRead: 20,
  gatWrite: 21,
  hitRead: 22,
  hitWrite: 23,
  fileNotFound: 24,
  accessDenied: 25,
  directoryFull: 26,
  diskFull: 27,
  endOfFile: 28,
  noRecord: 29,
  cannotExtend: 30,
  programNotFound: 31,
  improperDrive: 32,
  loadFormat: 34,
  memoryFault: 35,
  protectedFile: 37,
  fileNotOpen: 38,
  oneVolume: 39,
} as const;

const MESSAGES = new Map<number, string>([
  [DosCode.none, "No error."],
  [DosCode.lostDataOnRead, "Lost data during read."],
  [DosCode.parityOnRead, "Parity error during read."],
  [DosCode.recordNotFoundOnRead, "Data record not found during read."],
  [DosCode.systemRecordRead, "Attempted to read system data record."],
  [DosCode.driveNotAvailable, "Drive not available."],
  [DosCode.lostDataOnWrite, "Lost data during write."],
  [DosCode.parityOnWrite, "Parity error during write."],
  [DosCode.recordNotFoundOnWrite, "Data record not found during write."],
  [DosCode.writeFault, "Write fault on disk drive."],
  [DosCode.writeProtected, "Write protected media."],
  [DosCode.driveNotAvailableOnWrite, "Drive not available."],
  [DosCode.directoryRead, "Directory read error."],
  [DosCode.directoryWrite, "Directory write error."],
  [DosCode.improperFileName, "Improper file name."],
  [DosCode.gatRead, "Granule allocation table read error."],
  [DosCode.gatWrite, "Granule allocation table write error."],
  [DosCode.hitRead, "Hash index table read error."],
  [DosCode.hitWrite, "Hash index table write error."],
  [DosCode.fileNotFound, "File not in directory."],
  [DosCode.accessDenied, "File access denied."],
  [DosCode.directoryFull, "Directory space full."],
  [DosCode.diskFull, "Disk space full."],
  [DosCode.endOfFile, "End of file encountered."],
  [DosCode.noRecord, "No record found."],
  [DosCode.cannotExtend, "Full directory. File can't be extended."],
  [DosCode.programNotFound, "Program not found."],
  [DosCode.improperDrive, "Improper drive number specified."],
  [DosCode.loadFormat, "Load file format error."],
  [DosCode.memoryFault, "Memory fault."],
  [DosCode.protectedFile, "Access attempted to protected file."],
  [DosCode.fileNotOpen, "File has not been opened."],
  [DosCode.oneVolume, "Drive configuration one volume."],
]);

export function messageOf(code: number): string {
  return MESSAGES.get(code) ?? "Unknown error code.";
}

export class DosError extends Error {
  readonly code: number;
  /** Why a directory, GAT or HIT transfer failed. MULTIDOS shows both messages. */
  readonly secondCode: number | undefined;

  constructor(code: number, secondCode?: number, cause?: DiskError) {
    const codes = secondCode === undefined ? [code] : [code, secondCode];
    super(codes.map(messageOf).join("\n"), { cause });
    this.code = code;
    this.secondCode = secondCode;
  }
}

/** Whether it is a `DosError` with one of these codes. */
export function isDosError(error: unknown, ...codes: number[]): error is DosError {
  return error instanceof DosError && codes.includes(error.code);
}

/** Failures that are no fault of the sector that was being moved. */
const WHOLE_REASONS = new Map<number, number>([
  [DiskCode.notReady, DosCode.driveNotAvailable],
  [DiskCode.fileError, DosCode.driveNotAvailable],
  [DiskCode.segmentGrown, DosCode.driveNotAvailable],
  [DiskCode.held, DosCode.accessDenied],
  [DiskCode.notLeased, DosCode.accessDenied],
  [DiskCode.tooManyLeases, DosCode.accessDenied],
  [DiskCode.fileGone, DosCode.fileNotFound],
]);

/** Whether it is a `DosError` that stands for a volume's failure with one of these codes. */
export function isCausedBy(
  error: unknown,
  ...diskCodes: number[]
): error is DosError & { cause: DiskError } {
  return error instanceof DosError && isDiskError(error.cause, ...diskCodes);
}

function codeFor({ code }: DiskError, direction: "read" | "write"): number {
  if (code === DiskCode.writeProtected) {
    return DosCode.writeProtected;
  }
  return (
    WHOLE_REASONS.get(code) ?? (direction === "read" ? DosCode.parityOnRead : DosCode.parityOnWrite)
  );
}

/** Gives a volume's failure its MULTIDOS code. `tableCode` comes first, for a sector's fault. */
export function* transferring<Result>(
  direction: "read" | "write",
  transfer: Task<Result>,
  tableCode?: number,
): Task<Result> {
  try {
    return yield* transfer;
  } catch (error) {
    if (!(error instanceof DiskError)) {
      throw error;
    }
    const code = codeFor(error, direction);
    throw tableCode === undefined || WHOLE_REASONS.has(error.code)
      ? new DosError(code, undefined, error)
      : new DosError(tableCode, code, error);
  }
}
