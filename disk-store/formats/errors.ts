import { DiskCode } from "#protocol";

const DISK_CODE_MEANINGS = new Map<number, string>([
  [DiskCode.sync, "the disk cannot be read"],
  [DiskCode.checksum, "a sector is damaged"],
  [DiskCode.verify, "a sector could not be written"],
  [DiskCode.notReady, "there is no disk in the drive, or the drive is locked"],
  [DiskCode.density, "the density is wrong"],
  [DiskCode.writeProtected, "the disk is write protected"],
  [DiskCode.fileProtected, "the file is protected"],
  [DiskCode.fileError, "the drive is not assigned, or the address is out of range"],
  [DiskCode.directoryFull, "the directory is full"],
  [DiskCode.held, "someone else is writing the file"],
  [DiskCode.notLeased, "the slave has no lease on that part of the disk"],
  [DiskCode.fileGone, "the file has been erased or replaced since it was opened"],
  [DiskCode.segmentGrown, "the segment has grown"],
  [DiskCode.tooManyLeases, "too many files or records are held"],
]);

/** A failed transfer, with its MicroDoZ error code. */
export class DiskError extends Error {
  readonly code: number;

  constructor(code: number, message?: string) {
    super(message ?? `Disk error ${code}: ${DISK_CODE_MEANINGS.get(code) ?? "unknown cause"}.`);
    this.code = code;
  }
}

export function isDiskError(error: unknown, ...codes: number[]): error is DiskError {
  return error instanceof DiskError && codes.includes(error.code);
}

export type Refusal =
  "invalid" | "missing" | "exists" | "no-room" | "forbidden" | "in-use" | "changed";

/** A request that was turned down and changed nothing. The message is for the user. */
export class RefusedError extends Error {
  readonly refusal: Refusal;

  constructor(refusal: Refusal, message: string) {
    super(message);
    this.refusal = refusal;
  }
}
