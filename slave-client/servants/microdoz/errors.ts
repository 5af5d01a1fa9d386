// What goes wrong under MicroDoZ is a `RefusedError` or a `DiskError`. A user gets its message,
// and a program its code (MicroDoZ manual §3.4).
import { DiskError, RefusedError } from "#disk-store/formats/errors";
import { DiskCode } from "#protocol";
import type { Task } from "#task";

export interface Failure {
  readonly code: number;
  readonly message: string;
}

export function invalid(message: string): RefusedError {
  return new RefusedError("invalid", message);
}

/** Returns how the task failed, if it did. Jumps and firmware faults pass through. */
export function* attempt(task: Task<unknown>): Task<Failure | undefined> {
  try {
    yield* task;
    return undefined;
  } catch (error) {
    if (!(error instanceof DiskError || error instanceof RefusedError)) {
      throw error;
    }
    return {
      code: error instanceof DiskError ? error.code : DiskCode.fileError,
      message: error.message.toUpperCase().replace(/\.$/, ""),
    };
  }
}
