// Hexadecimal parameters, read a key at a time. Only a number's last four digits count.
import type { Task } from "#task";
import { isBackspace, Key, Mistake, RUB_OUT, type Console } from "./console.ts";

const WORD_DIGITS = 4;
/** A line's worth of corrections. */
const MAX_DIGITS = 80;
const DELIMITERS: readonly string[] = [Key.return, Key.space, Key.comma];

export interface Field {
  /** Undefined if there were no digits. */
  readonly value: number | undefined;
  readonly end: string;
}

/** Backspace rubs a digit out; with none left, it ends the field. */
export function* readField(console: Console): Task<Field> {
  let digits = "";
  for (;;) {
    const key = yield* console.readKey();
    if (/[\dA-F]/.test(key) && digits.length < MAX_DIGITS) {
      digits += key;
    } else if (isBackspace(key) && digits !== "") {
      digits = digits.slice(0, -1);
      yield* console.print(RUB_OUT);
    } else if (isBackspace(key) || DELIMITERS.includes(key)) {
      const value = digits === "" ? undefined : parseInt(digits.slice(-WORD_DIGITS), 16);
      return { value, end: key };
    } else {
      throw new Mistake();
    }
  }
}

/** Spaces before a number are passed over. */
function* readParameter(console: Console): Task<Field> {
  for (;;) {
    const field = yield* readField(console);
    if (isBackspace(field.end)) {
      throw new Mistake();
    }
    if (field.value !== undefined || field.end !== Key.space) {
      return field;
    }
  }
}

export function required(value: number | undefined): number {
  if (value === undefined) {
    throw new Mistake();
  }
  return value;
}

/** The one parameter of a command that answers on the same line. */
export function* readSoleParameter(console: Console): Task<number> {
  const { value, end } = yield* readParameter(console);
  const parameter = required(value);
  yield* console.print(end === Key.space ? "" : Key.space);
  return parameter;
}

/** Up to Return. A parameter that was left out is undefined. */
export function* readParameters(console: Console, most: number): Task<(number | undefined)[]> {
  const parameters: (number | undefined)[] = [];
  for (;;) {
    const { value, end } = yield* readParameter(console);
    const isTrailing = end === Key.return && value === undefined;
    if (!isTrailing && parameters.push(value) > most) {
      throw new Mistake();
    }
    if (end === Key.return) {
      return parameters;
    }
  }
}

export interface Block {
  readonly start: number;
  readonly length: number;
}

export function blockOf(first: number | undefined, last: number | undefined): Block {
  const start = required(first);
  const length = required(last) - start + 1;
  if (length < 1) {
    throw new Mistake();
  }
  return { start, length };
}
