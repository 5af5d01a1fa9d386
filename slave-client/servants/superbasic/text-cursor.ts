// A place in tokenised text. As in Level II, blanks count for nothing outside strings.
import { MAX_LINE_NUMBER, prefixed, TOKEN_PREFIX } from "#disk-store/formats/superbasic/tokens";
import { textOf } from "#protocol";
import { fail } from "./errors.ts";

export const Char = {
  endOfLine: 0x00,
  tab: 0x09,
  lineFeed: 0x0a,
  space: 0x20,
  exclamation: 0x21,
  quote: 0x22,
  hash: 0x23,
  dollar: 0x24,
  percent: 0x25,
  ampersand: 0x26,
  open: 0x28,
  close: 0x29,
  plus: 0x2b,
  comma: 0x2c,
  minus: 0x2d,
  point: 0x2e,
  zero: 0x30,
  nine: 0x39,
  colon: 0x3a,
  semicolon: 0x3b,
  at: 0x40,
  a: 0x41,
  z: 0x5a,
} as const;

export function isDigit(code: number): boolean {
  return code >= Char.zero && code <= Char.nine;
}

export function isLetter(code: number): boolean {
  return code >= Char.a && code <= Char.z;
}

export class TextCursor {
  address = 0;
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  get isAtStatementEnd(): boolean {
    const code = this.peek();
    return code === Char.endOfLine || code === Char.colon;
  }

  /** The next character or token. */
  peek(): number {
    const bytes = this.#bytes;
    let code = bytes[this.address] ?? Char.endOfLine;
    while (code === Char.space || code === Char.lineFeed || code === Char.tab) {
      code = bytes[++this.address] ?? Char.endOfLine;
    }
    return code === TOKEN_PREFIX ? prefixed(bytes[this.address + 1] ?? 0) : code;
  }

  take(): number {
    const code = this.peek();
    this.address += code > TOKEN_PREFIX ? 2 : 1;
    return code;
  }

  accept(code: number): boolean {
    const isNext = this.peek() === code;
    if (isNext) {
      this.take();
    }
    return isNext;
  }

  /** Takes a letter in either case. */
  acceptLetter(letter: string): boolean {
    return this.accept(letter.charCodeAt(0)) || this.accept(letter.toLowerCase().charCodeAt(0));
  }

  expect(code: number): void {
    if (!this.accept(code)) {
      fail("syntax");
    }
  }

  expectStatementEnd(): void {
    if (!this.isAtStatementEnd) {
      fail("syntax");
    }
  }

  /** No digits at all mean line 0. */
  takeLineNumber(): number {
    let number = 0;
    while (isDigit(this.peek())) {
      number = number * 10 + this.take() - Char.zero;
    }
    return number > MAX_LINE_NUMBER ? fail("syntax") : number;
  }

  /** Blanks included, up to the end of the line or the first of these characters. */
  takeUntil(...stops: number[]): string {
    const start = this.address;
    while (this.#bytes[this.address] && !stops.includes(this.#bytes[this.address]!)) {
      this.address++;
    }
    return textOf(this.#bytes.subarray(start, this.address));
  }

  /** From just after an opening quote. The closing one may be left off at the end of a line. */
  takeQuoted(): string {
    const text = this.takeUntil(Char.quote);
    this.accept(Char.quote);
    return text;
  }

  skipLine(): void {
    const end = this.#bytes.indexOf(Char.endOfLine, this.address);
    this.address = end < 0 ? this.#bytes.length : end;
  }

  /** Passes a character, a token or a whole string, and returns its first code. */
  skipItem(): number {
    const code = this.take();
    if (code === Char.quote) {
      this.takeQuoted();
    }
    return code;
  }

  skipStatement(): void {
    while (!this.isAtStatementEnd) {
      this.skipItem();
    }
  }
}
