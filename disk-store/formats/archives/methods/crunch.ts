// Steven Greenberg's CRUNCH 2: LZW with codes of 9 to 12 bits. Once the table is full, a new string
// takes the code of one that was never used, found along its path through the packer's hash table.
import { HighBitsFirst, type ByteReader, type Sink } from "./streams.ts";
import { BYTE_VALUES, NO_PREFIX, StringTable } from "./string-table.ts";

const MIN_BITS = 9;
const MAX_BITS = 12;
const CODES = 1 << MAX_BITS;
const Code = { end: 256, reset: 257, firstString: 260 } as const;
/** What the packer hashes as the prefix of the four special codes. */
const SPECIAL_PREFIX = 0x7fff;
const HASH_PLACES = 5003;
const EMPTY = -1;

/** The packer's hash table, which decides the codes that are given out again. */
class Codes {
  readonly #places = new Int16Array(HASH_PLACES).fill(EMPTY);
  readonly #wasUsed = new Uint8Array(CODES).fill(1, 0, Code.firstString);
  next = 0;

  constructor() {
    for (let code = 0; code < Code.firstString; code++) {
      if (code < BYTE_VALUES) {
        this.add(NO_PREFIX, code);
      } else {
        this.add(SPECIAL_PREFIX, 0);
      }
    }
  }

  /** Codes widen one string early. */
  get width(): number {
    return Math.min(Math.max(32 - Math.clz32(this.next + 1), MIN_BITS), MAX_BITS);
  }

  markUsed(code: number): void {
    this.#wasUsed[code] = 1;
  }

  add(prefix: number, suffix: number): void {
    this.#places[this.#search(prefix, suffix, false)] = this.next++;
  }

  findUnused(prefix: number, suffix: number): number | undefined {
    const code = this.#places[this.#search(prefix, suffix, true)];
    return code === EMPTY ? undefined : code;
  }

  #search(prefix: number, suffix: number, stopsAtUnused: boolean): number {
    const step = ((((prefix >> 4) & 0xff) ^ suffix) | ((prefix & 0x0f) << 8)) + 1;
    for (let place = step; ; place = (place + step) % HASH_PLACES) {
      const code = this.#places[place] ?? EMPTY;
      if (code === EMPTY || (stopsAtUnused && !this.#wasUsed[code])) {
        return place;
      }
    }
  }
}

function writeString(table: StringTable, codes: Codes, code: number): void {
  const { previous } = table;
  codes.markUsed(code);
  if (previous === NO_PREFIX) {
    table.write(code);
  } else if (codes.next < CODES) {
    table.write(code, codes.next);
    codes.add(previous, table.firstByte);
  } else {
    table.write(code);
    const unused = codes.findUnused(previous, table.firstByte);
    if (unused !== undefined) {
      table.define(unused, previous, table.firstByte);
    }
  }
}

export function uncrunch(input: ByteReader, output: Sink): void {
  const bits = new HighBitsFirst(input);
  const table = StringTable.withBytes(CODES, output);
  let codes = new Codes();
  for (let code = bits.read(codes.width); code !== Code.end; code = bits.read(codes.width)) {
    if (code === Code.reset) {
      table.clear(Code.firstString);
      table.previous = NO_PREFIX;
      codes = new Codes();
    } else if (code < BYTE_VALUES || code >= Code.firstString) {
      writeString(table, codes, code);
    }
  }
}
