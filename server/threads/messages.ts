// What passes between the master and its threads.
import { DiskError, RefusedError, type Refusal } from "#disk-store/formats/errors";

/** Well above Node's pool of small buffers, which must never be moved. */
const LEAST_MOVED_BYTES = 64 * 1024;

export interface Call {
  readonly moduleUrl: string;
  readonly name: string;
  readonly parameters: readonly unknown[];
}

/** An error's class does not cross from one thread to another. */
export interface Failure {
  readonly message: string;
  readonly stack?: string;
  readonly refusal?: Refusal;
  readonly diskCode?: number;
}

export type Outcome = { readonly result: unknown } | { readonly failure: Failure };

export function failureOf(error: unknown): Failure {
  const { message, stack } = error instanceof Error ? error : new Error(String(error));
  return {
    message,
    stack,
    refusal: error instanceof RefusedError ? error.refusal : undefined,
    diskCode: error instanceof DiskError ? error.code : undefined,
  };
}

export function errorOf({ message, stack, refusal, diskCode }: Failure): Error {
  if (refusal !== undefined) {
    return new RefusedError(refusal, message);
  }
  return diskCode === undefined
    ? Object.assign(new Error(message), { stack })
    : new DiskError(diskCode, message);
}

/** The memory of the large byte arrays in a value, which is moved instead of copied. */
export function largeBuffersIn(value: unknown): ArrayBuffer[] {
  const found = new Set<ArrayBuffer>();
  function visit(part: unknown): void {
    if (ArrayBuffer.isView(part)) {
      if (part.byteLength >= LEAST_MOVED_BYTES) {
        found.add(part.buffer as ArrayBuffer);
      }
    } else if (typeof part === "object" && part !== null) {
      Object.values(part).forEach(visit);
    }
  }
  visit(value);
  return [...found];
}
