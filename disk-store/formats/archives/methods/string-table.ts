// The table of every LZW method. A code stands for an earlier code's string and one more byte.
// The methods differ in how codes are packed, and in which code a new string gets.
import { failAsDamaged, type Sink } from "./streams.ts";

export const BYTE_VALUES = 256;
/** As a prefix: the string is a single byte. */
export const NO_PREFIX = 0xffff;
const UNDEFINED = 0xfffe;

/** Clearing takes time and gives no output, so a file may not do it much more often than is useful. */
const BYTES_PER_CLEARING = 256;
const SPARE_CLEARINGS = 16;

export class StringTable {
  readonly size: number;
  readonly #prefixes: Uint16Array;
  readonly #suffixes: Uint8Array;
  readonly #reversed: Uint8Array;
  readonly #output: Sink;
  #clearings = 0;
  /** The code that was last written, or `NO_PREFIX`. */
  previous = NO_PREFIX;
  /** The first byte of its string. */
  firstByte = 0;

  constructor(size: number, output: Sink) {
    this.size = size;
    this.#prefixes = new Uint16Array(size).fill(UNDEFINED);
    this.#suffixes = new Uint8Array(size);
    this.#reversed = new Uint8Array(size);
    this.#output = output;
  }

  /** With each byte as its own code. */
  static withBytes(size: number, output: Sink): StringTable {
    const table = new StringTable(size, output);
    for (let value = 0; value < BYTE_VALUES; value++) {
      table.define(value, NO_PREFIX, value);
    }
    return table;
  }

  has(code: number): boolean {
    return this.#prefixes[code] !== UNDEFINED;
  }

  prefixOf(code: number): number {
    return this.#prefixes[code] ?? UNDEFINED;
  }

  define(code: number, prefix: number, suffix: number): void {
    this.#prefixes[code] = prefix;
    this.#suffixes[code] = suffix;
  }

  /** Forgets the codes from `first` on, but for those that `isKept` picks. */
  clear(first: number, isKept: (code: number) => boolean = () => false): void {
    if (++this.#clearings > SPARE_CLEARINGS + this.#output.length / BYTES_PER_CLEARING) {
      failAsDamaged();
    }
    for (let code = first; code < this.size; code++) {
      if (!isKept(code)) {
        this.#prefixes[code] = UNDEFINED;
      }
    }
  }

  /** Writes a code's string. `newCode` becomes the string before it, with this one's first byte. */
  write(code: number, newCode?: number): void {
    if (newCode === undefined) {
      return this.#spell(code);
    }
    const { previous } = this;
    // The packer is a step ahead, and may use the new code at once; its last byte is then its first.
    this.define(newCode, previous, this.firstByte);
    this.#spell(code);
    this.define(newCode, previous, this.firstByte);
  }

  #spell(code: number): void {
    let length = 0;
    for (let link = code; link !== NO_PREFIX; link = this.prefixOf(link)) {
      if (link >= this.size || length === this.size) {
        failAsDamaged();
      }
      this.#reversed[length++] = this.#suffixes[link] ?? 0;
    }
    this.previous = code;
    this.firstByte = this.#reversed[length - 1] ?? 0;
    while (length > 0) {
      this.#output.put(this.#reversed[--length] ?? 0);
    }
  }
}
