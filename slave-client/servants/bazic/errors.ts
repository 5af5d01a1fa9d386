// baZic's errors, by the text that is shown for them.

/** ERRSET can trap these, and gives the program their codes. */
const TRAP_CODES = {
  ARG: 1,
  DIMENSION: 2,
  "OUT OF BOUNDS": 3,
  TYPE: 4,
  FORMAT: 5,
  "LINE NUMBER": 6,
  FILE: 7,
  "HARD DISK": 8,
  "DIVIDE ZERO": 9,
  SYNTAX: 10,
  READ: 11,
  INPUT: 12,
  "ARG MISMATCH": 13,
  "NUMERIC OV": 14,
  STOP: 15,
  LENGTH: 16,
} as const;

export type ErrorKind =
  | keyof typeof TRAP_CODES
  | "CONTROL STACK"
  | "FUNCTION DEF"
  | "CONTINUE"
  | "DOUBLE DEF"
  | "ILLEGAL DIRECT"
  | "MEMORY FULL"
  | "MISSING NEXT"
  | "NO PROGRAM"
  | "TOO LARGE OR NO PROGRAM";

export class BazicError extends Error {
  readonly kind: ErrorKind;
  /** Undefined in direct mode, and until the interpreter has placed the error. */
  line: number | undefined;

  constructor(kind: ErrorKind, line?: number) {
    super(kind);
    this.kind = kind;
    this.line = line;
  }

  get trapCode(): number | undefined {
    const codes: Partial<Record<ErrorKind, number>> = TRAP_CODES;
    return codes[this.kind];
  }

  get report(): string {
    const place = this.line === undefined ? "" : ` IN LINE ${this.line}`;
    return this.kind === "STOP" ? `STOP${place}` : `${this.kind} ERROR${place}`;
  }
}

export function fail(kind: ErrorKind, line?: number): never {
  throw new BazicError(kind, line);
}

export const MAX_BYTE = 0xff;
export const MAX_WORD = 0xffff;

/** Where a whole number is needed, the fraction is dropped. */
export function whole(value: number, maximum: number = MAX_WORD): number {
  return value >= 0 && value < maximum + 1 ? Math.floor(value) : fail("OUT OF BOUNDS");
}
