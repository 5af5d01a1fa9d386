// Where a printer's escape sequence ends. Epson's are known by length even where they have no effect here,
// and other makers' by their shape, so that no parameter is ever printed.

export interface Escape {
  /** The character after ESC; empty for another maker's sequence. */
  readonly code: string;
  readonly parameters: Uint8Array;
  /** The index of the first byte after it. */
  readonly end: number;
}

export const SEVEN_BITS = 0x7f;
const ESCAPE = 0x1b;

/** The control codes at the end are those of daisy-wheel printers. */
const ONE_PARAMETER = "!%+-/3AIJNQRSUWahijklmpqrstwx\x19 \t\v\f\x1e\x1f";
const TWO_PARAMETERS = "$?\\cef";
const THREE_PARAMETERS = ":X";
const BYTES_PER_DEFINED_CHARACTER = 12;
export const FIRST_24_PIN_MODE = 32;
const FIRST_PRINTABLE = 0x20;
/** No sequence of letters and digits is longer. */
const MAX_SPELLED_LENGTH = 48;
const ANSI_SEQUENCE = /^\[[0-?]*[ -/]*[@-~]/;
const HP_SEQUENCE = /^[&()*][a-z]?(?:[-+.\d]*[a-z])*[-+.\d]*[@-Z]/;
const MAX_TAB_STOPS = 32;

function countAt(rest: Uint8Array, index: number): number {
  return (rest[index] ?? 0) + (rest[index + 1] ?? 0) * 256;
}

/** A list of tab stops ends at a zero, or at any value below the one before. */
function listLength(rest: Uint8Array, start: number): number {
  const end = rest
    .subarray(start, start + MAX_TAB_STOPS + 1)
    .findIndex((stop, index, stops) => stop === 0 || stop < (stops[index - 1] ?? 0));
  return start + end + 1;
}

/** How many of the bytes after its code belong to one of Epson's sequences. */
function parameterCount(code: string, rest: Uint8Array): number {
  const [first = 0, second = 0, third = 0] = rest;
  switch (code) {
    case "C":
      return first === 0 ? 2 : 1;
    case "B":
    case "D":
      return listLength(rest, 0);
    case "b":
      return listLength(rest, 1);
    case "K":
    case "L":
    case "Y":
    case "Z":
      return 2 + countAt(rest, 0);
    case "*":
      return 3 + countAt(rest, 1) * (first >= FIRST_24_PIN_MODE ? 3 : 1);
    case "^":
      return 3 + countAt(rest, 1) * 2;
    case "(":
      return third < FIRST_PRINTABLE ? 3 + countAt(rest, 1) : 1;
    case "&":
      return first === 0 ? 3 + Math.max(third - second + 1, 0) * BYTES_PER_DEFINED_CHARACTER : 0;
    default:
      return (
        [ONE_PARAMETER, TWO_PARAMETERS, THREE_PARAMETERS].findIndex((codes) =>
          codes.includes(code),
        ) + 1
      );
  }
}

/** `start` is the index of the byte after ESC. */
export function readEscape(bytes: Uint8Array, start: number): Escape {
  const code = String.fromCharCode((bytes[start] ?? 0) & SEVEN_BITS);
  const rest = bytes.subarray(start + 1);
  const spelled = String.fromCharCode(...bytes.subarray(start, start + MAX_SPELLED_LENGTH));
  const [foreign] = ANSI_SEQUENCE.exec(spelled) ?? HP_SEQUENCE.exec(spelled) ?? [];
  // Epson's ESC ( has a letter too, but then a count, whose high byte is no character.
  const isCounted = code === "(" && foreign?.length === 2 && rest[2] === 0;
  if (foreign !== undefined && !isCounted) {
    return { code: "", parameters: rest.subarray(0, 0), end: start + foreign.length };
  }
  const count = parameterCount(code, rest);
  return { code, parameters: rest.subarray(0, count), end: start + 1 + count };
}

export function isEscape(byte: number): boolean {
  return (byte & SEVEN_BITS) === ESCAPE;
}

/** Follows a printout as it is sent, to tell a control code from a sequence's data. */
export class EscapeTracker {
  /** From the ESC of a sequence whose length is not yet certain. */
  undecided: number[] = [];
  /** What is still to come of a sequence whose length is known. */
  remaining = 0;

  add(byte: number): void {
    if (this.remaining > 0) {
      this.remaining--;
    } else if (this.undecided.length > 0 || isEscape(byte)) {
      this.undecided.push(byte);
      if (this.undecided.length > MAX_SPELLED_LENGTH) {
        this.#decide();
      }
    }
  }

  /** Whether the byte would belong to a sequence, if it came next. */
  wouldTake(byte: number): boolean {
    const next = this.undecided.length;
    // The zero ends a list that is still open.
    const bytes = Uint8Array.from([...this.undecided, byte, 0, 0]);
    let index = 0;
    while (index < next) {
      index = isEscape(bytes[index] ?? 0) ? readEscape(bytes, index + 1).end : index + 1;
    }
    return this.remaining > 0 || index > next;
  }

  #decide(): void {
    const bytes = Uint8Array.from(this.undecided);
    const { end } = readEscape(bytes, 1);
    this.undecided = [];
    this.remaining = Math.max(end - bytes.length, 0);
    bytes.subarray(end).forEach((byte) => this.add(byte));
  }
}
