// The first crunching, of CRUNCH 1 and of ARC's methods 5 to 7. Codes have 12 bits, and a string's
// code is its place in the packer's hash table, so the unpacker must hash in the same way.
import { HighBitsFirst, type ByteReader, type Sink } from "./streams.ts";
import { BYTE_VALUES, NO_PREFIX, StringTable } from "./string-table.ts";

const CODE_BITS = 12;
const CODES = 1 << CODE_BITS;
/** After a collision, the search for a free place starts this far on. */
const COLLISION_STEP = 101;
/** CRUNCH keeps this place free, as its end mark. */
const END = 0;

export interface Hashing {
  /** Of the 16-bit sum of a prefix and a suffix. */
  hash(sum: number): number;
  readonly hasEndMark: boolean;
}

function middleOfSquare(sum: number): number {
  return Math.imul(sum | 0x800, sum | 0x800) >>> 6;
}

export const ARC_HASHING: Hashing = { hash: middleOfSquare, hasEndMark: false };
export const ARC_QUICK_HASHING: Hashing = { hash: (sum) => sum * 15073, hasEndMark: false };
export const CRUNCH_HASHING: Hashing = {
  // The byte 0 would otherwise fall on the end mark.
  hash: (sum) => (sum === NO_PREFIX ? 0x800 : middleOfSquare(sum)),
  hasEndMark: true,
};

class Places {
  readonly #hashing: Hashing;
  readonly #isTaken = new Uint8Array(CODES);
  /** For each place, the next that a collision led to; 0 for none. */
  readonly #links = new Uint16Array(CODES);
  free = CODES;

  constructor(hashing: Hashing) {
    this.#hashing = hashing;
    if (hashing.hasEndMark) {
      this.#isTaken[END] = 1;
      this.free--;
    }
  }

  take(prefix: number, suffix: number): number {
    let place = this.#hashing.hash((prefix + suffix) & 0xffff) % CODES;
    if (this.#isTaken[place]) {
      const last = this.#endOfChain(place);
      place = (last + COLLISION_STEP) % CODES;
      while (this.#isTaken[place]) {
        place = (place + 1) % CODES;
      }
      this.#links[last] = place;
    }
    this.#isTaken[place] = 1;
    this.free--;
    return place;
  }

  #endOfChain(start: number): number {
    let place = start;
    for (let next = this.#links[place]; next; next = this.#links[place]) {
      place = next;
    }
    return place;
  }
}

export function decodeHashedLzw(input: ByteReader, output: Sink, hashing: Hashing): void {
  const bits = new HighBitsFirst(input);
  const table = new StringTable(CODES, output);
  const places = new Places(hashing);
  const add = (prefix: number, suffix: number): void => {
    if (places.free > 0) {
      table.define(places.take(prefix, suffix), prefix, suffix);
    }
  };
  for (let value = 0; value < BYTE_VALUES; value++) {
    add(NO_PREFIX, value);
  }
  while (hashing.hasEndMark || bits.bitsLeft >= CODE_BITS) {
    const code = bits.read(CODE_BITS);
    if (hashing.hasEndMark && code === END) {
      return;
    }
    const { previous } = table;
    if (previous === NO_PREFIX) {
      table.write(code);
    } else if (table.has(code)) {
      table.write(code);
      add(previous, table.firstByte);
    } else {
      add(previous, table.firstByte);
      table.write(code);
    }
  }
}
