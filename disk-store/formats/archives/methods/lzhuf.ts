// LZHUF: bytes and the lengths of repeats share an adaptive code, and a repeat's distance follows in
// a fixed one. LHarc's -lh1-, CP/M's CRLZH and Teledisk each use it.
import { AdaptiveCode } from "./adaptive-code.ts";
import { PrefixCode } from "./prefix-code.ts";
import { HighBitsFirst, type BitReader, type ByteReader, type Output } from "./streams.ts";
import { BYTE_VALUES } from "./string-table.ts";

const SHORTEST_REPEAT = 3;
const LONGEST_REPEAT = 60;
const END = 256;
const SPACE = 0x20;

/** For the six high bits of a distance: how many codes have each length from 1 to 8. */
const HIGH_DISTANCES = new PrefixCode(
  [0, 0, 1, 3, 8, 12, 24, 16].flatMap((codes, at) => Array<number>(codes).fill(at + 1)),
);

export interface LzhufDialect {
  readonly lowDistanceBits: number;
  readonly hasEndMark: boolean;
}

export const PLAIN_LZHUF: LzhufDialect = { lowDistanceBits: 6, hasEndMark: false };

export class LzhufDecoder {
  readonly #bits: BitReader;
  readonly #output: Output;
  readonly #lowDistanceBits: number;
  readonly #firstRepeat: number;
  readonly #code: AdaptiveCode;

  constructor(input: ByteReader, output: Output, { lowDistanceBits, hasEndMark }: LzhufDialect) {
    this.#bits = new HighBitsFirst(input);
    this.#output = output;
    this.#lowDistanceBits = lowDistanceBits;
    this.#firstRepeat = hasEndMark ? END + 1 : BYTE_VALUES;
    this.#code = new AdaptiveCode(this.#firstRepeat + LONGEST_REPEAT - SHORTEST_REPEAT + 1);
  }

  /** Goes on until the output has at least `size` bytes, or to the end mark. */
  decode(size = Infinity): void {
    const bits = this.#bits;
    while (this.#output.length < size) {
      const symbol = this.#code.read(bits);
      if (symbol < BYTE_VALUES) {
        this.#output.put(symbol);
      } else if (symbol < this.#firstRepeat) {
        return;
      } else {
        const high = HIGH_DISTANCES.read(bits) << this.#lowDistanceBits;
        const distance = high + bits.read(this.#lowDistanceBits) + 1;
        this.#output.copy(distance, symbol - this.#firstRepeat + SHORTEST_REPEAT, SPACE);
      }
    }
  }
}
