// The listing of a program that MBASIC 5 has saved: FFH, and then for each line a link, a number,
// tokens and a zero. A link of zero ends it. The tables are what LIST shows for each code.
import { textOf } from "#protocol";
import { RefusedError } from "../errors.ts";

const PROGRAM_MARK = 0xff;
const PROTECTED_MARK = 0xfe;
/** A program must fit in memory. */
const MAX_PROGRAM_BYTES = 0x10000;
const FIRST_TOKEN = 0x81;
const FUNCTION_PREFIX = 0xff;
const Token = { data: 0x84, rem: 0x8f, else: 0xa2, while: 0xb4, apostrophe: 0xdb, plus: 0xf2 };
const Constant = { firstDigit: 0x11, lastDigit: 0x1a } as const;
const [COLON, QUOTE] = [0x3a, 0x22];

/** From 81H, with a dot for a code that is not used. */
function tableOf(words: string): ReadonlyMap<number, string> {
  const entries = words.split(" ").map((word, index) => [FIRST_TOKEN + index, word] as const);
  return new Map(entries.filter(([, word]) => word !== "."));
}

const KEYWORDS = tableOf(
  "END FOR NEXT DATA INPUT DIM READ LET GOTO RUN IF RESTORE GOSUB RETURN REM STOP PRINT CLEAR LIST " +
    "NEW ON NULL WAIT DEF POKE CONT . . OUT LPRINT LLIST . WIDTH ELSE TRON TROFF SWAP ERASE EDIT " +
    "ERROR RESUME DELETE AUTO RENUM DEFSTR DEFINT DEFSNG DEFDBL LINE . . WHILE WEND CALL WRITE " +
    "COMMON CHAIN OPTION RANDOMIZE . SYSTEM . OPEN FIELD GET PUT CLOSE LOAD MERGE FILES NAME KILL " +
    "LSET RSET SAVE RESET . TO THEN TAB( STEP USR FN SPC( NOT ERL ERR STRING$ USING INSTR ' " +
    `VARPTR INKEY$ ${". ".repeat(17)}> = < + - * / ^ AND OR XOR EQV IMP MOD \\`,
);
const FUNCTIONS = tableOf(
  "LEFT$ RIGHT$ MID$ SGN INT ABS SQR RND SIN LOG EXP COS TAN ATN FRE INP POS LEN STR$ VAL ASC CHR$ " +
    `PEEK SPACE$ OCT$ HEX$ LPOS CINT CSNG CDBL FIX ${". ".repeat(11)}CVI CVS CVD . EOF LOC LOF ` +
    "MKI$ MKS$ MKD$",
);

/** These are the start of a name. */
const PREFIXES = ["FN", "USR"];

const PRECISIONS = {
  single: { digits: 6, exponentMark: "E", typeMark: "!" },
  double: { digits: 16, exponentMark: "D", typeMark: "#" },
} as const;

class NotAProgram extends Error {}

function giveUp(): never {
  throw new NotAProgram();
}

function integerOf(bytes: Uint8Array): number {
  return bytes.reduceRight((value, byte) => value * 0x100 + byte, 0);
}

/** Rounded to `count` digits, with the power of ten that puts the point before the first. */
function decimalOf(bytes: Uint8Array, count: number): { digits: string; point: number } {
  const bits = 8 * (bytes.length - 1);
  // The mantissa's high bit is always 1, so the sign has its place; a constant has no sign.
  const stored = bytes.subarray(0, -1).reduceRight((sum, byte) => sum * 256n + BigInt(byte), 0n);
  const mantissa = stored | (1n << BigInt(bits - 1));
  const exponent = (bytes.at(-1) ?? 0) - 0x80 - bits;
  const exact = String(mantissa * (exponent < 0 ? 5n : 2n) ** BigInt(Math.abs(exponent)));
  const rounded = String((BigInt(exact.padEnd(count + 1, "0").slice(0, count + 1)) + 5n) / 10n);
  const point = exact.length + Math.min(exponent, 0) + rounded.length - count;
  return { digits: rounded.replace(/0+$/, ""), point };
}

function floatOf(bytes: Uint8Array, precision: keyof typeof PRECISIONS): string {
  const { digits: count, exponentMark, typeMark } = PRECISIONS[precision];
  if (bytes.at(-1) === 0) {
    return `0${typeMark}`;
  }
  const { digits, point } = decimalOf(bytes, count);
  if (point > count || digits.length - point > count + 1) {
    const fraction = digits.length > 1 ? `.${digits.slice(1)}` : "";
    const power = String(Math.abs(point - 1)).padStart(2, "0");
    return `${digits.charAt(0)}${fraction}${exponentMark}${point > 0 ? "+" : "-"}${power}`;
  }
  if (point >= digits.length) {
    return digits.padEnd(point, "0") + typeMark;
  }
  const whole = digits.slice(0, Math.max(point, 0));
  const fraction = digits.slice(whole.length).padStart(digits.length - point, "0");
  return `${whole}.${fraction}${precision === "double" ? typeMark : ""}`;
}

/** By the code that comes before each: its size, and how it is shown. */
const CONSTANTS = new Map<number, readonly [number, (bytes: Uint8Array) => string]>([
  [0x0b, [2, (bytes) => `&O${integerOf(bytes).toString(8)}`]],
  [0x0c, [2, (bytes) => `&H${integerOf(bytes).toString(16).toUpperCase()}`]],
  [0x0e, [2, (bytes) => String(integerOf(bytes))]],
  [0x0f, [1, (bytes) => String(integerOf(bytes))]],
  [0x1c, [2, (bytes) => String(integerOf(bytes))]],
  [0x1d, [4, (bytes) => floatOf(bytes, "single")]],
  [0x1f, [8, (bytes) => floatOf(bytes, "double")]],
]);

function withOperand(keyword: string, text: string): string {
  return /^[A-Z\d.]/i.test(text) ? `${keyword} ${text}` : keyword + text;
}

class Lister {
  readonly #file: Uint8Array;
  #position = 1;

  constructor(file: Uint8Array) {
    this.#file = file;
  }

  list(): string {
    const lines: string[] = [];
    while (integerOf(this.#take(2)) !== 0) {
      const number = integerOf(this.#take(2));
      const text = this.#line();
      lines.push(`${number}${text.startsWith("\t") ? "" : " "}${text}\n`);
    }
    return lines.length > 0 ? lines.join("") : giveUp();
  }

  /** Earlier versions stored no spaces round keywords, and MBASIC 5 cannot read them without. */
  #line(): string {
    const parts: string[] = [];
    let wasKeyword = false;
    while (!this.#skip(0)) {
      const isKeyword = (this.#file[this.#position] ?? 0) >= FIRST_TOKEN;
      const item = this.#item();
      const last = parts.at(-1) ?? "";
      const wouldJoin = /[A-Z\d.]$/i.test(last) && /^[A-Z\d.]/i.test(item);
      const isApart = wasKeyword ? !PREFIXES.includes(last) : isKeyword || item === "ELSE";
      parts.push(...(wouldJoin && isApart ? [" "] : []), item);
      wasKeyword = isKeyword || item === "ELSE";
    }
    return parts.join("");
  }

  #take(count: number): Uint8Array {
    const bytes = this.#file.subarray(this.#position, (this.#position += count));
    return bytes.length === count ? bytes : giveUp();
  }

  #skip(...codes: number[]): boolean {
    const isNext = codes.every((code, index) => this.#file[this.#position + index] === code);
    this.#position += isNext ? codes.length : 0;
    return isNext;
  }

  /** Characters that stand for themselves, up to one of `ends` or the end of the line. */
  #plain(...ends: number[]): string {
    const rest = this.#file.subarray(this.#position);
    const length = rest.findIndex((code) => code === 0 || ends.includes(code));
    return textOf(this.#take(length < 0 ? giveUp() : length).map((code) => code & 0x7f));
  }

  #item(): string {
    // ELSE and the apostrophe are stored behind a colon, and WHILE before a plus.
    if (this.#skip(COLON, Token.rem, Token.apostrophe)) {
      return `'${this.#plain()}`;
    }
    if (this.#skip(COLON, Token.else)) {
      return "ELSE";
    }
    if (this.#skip(Token.while, Token.plus)) {
      return "WHILE";
    }
    const code = integerOf(this.#take(1));
    const [size, show] = CONSTANTS.get(code) ?? [];
    if (size && show) {
      return show(this.#take(size));
    }
    switch (code) {
      case QUOTE:
        return `"${this.#plain(QUOTE)}${this.#skip(QUOTE) ? '"' : ""}`;
      case Token.rem:
        return withOperand("REM", this.#plain());
      case Token.data:
        return withOperand("DATA", this.#plain(COLON, QUOTE));
      case FUNCTION_PREFIX:
        return FUNCTIONS.get(integerOf(this.#take(1))) ?? giveUp();
    }
    if (code >= Constant.firstDigit && code <= Constant.lastDigit) {
      return String(code - Constant.firstDigit);
    }
    return code < 0x80 ? String.fromCharCode(code) : (KEYWORDS.get(code) ?? giveUp());
  }
}

function tryToList(file: Uint8Array): string | undefined {
  try {
    const isProgram = file[0] === PROGRAM_MARK && file.length <= MAX_PROGRAM_BYTES;
    return isProgram ? new Lister(file).list() : undefined;
  } catch (error) {
    if (error instanceof NotAProgram) {
      return undefined;
    }
    throw error;
  }
}

/** With LF line ends. Undefined for a file that is no saved program; a refusal for one with no listing. */
export function mbasicListingOf(name: string, file: Uint8Array): string | undefined {
  const listing = tryToList(file);
  const isSaved = name.endsWith(".BAS") && (file[0] ?? 0) >= PROTECTED_MARK;
  if (listing === undefined && isSaved) {
    const why = file[0] === PROTECTED_MARK ? "with protection" : "by another BASIC than MBASIC 5";
    throw new RefusedError("invalid", `${name} was saved ${why}, so it cannot be given as text.`);
  }
  return listing;
}
