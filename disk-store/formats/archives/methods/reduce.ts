// ZIP's methods 2 to 5 (PKWARE's APPNOTE, "Expanding"). Each byte is coded by its place among the
// usual followers of the byte before, and the bytes so found describe repeats.
import { failAsDamaged, LowBitsFirst, type BitReader, type Decoder } from "./streams.ts";
import { BYTE_VALUES } from "./string-table.ts";

const FOLLOWER_COUNT_BITS = 6;
const REPEAT_MARKER = 0x90;
const SHORTEST_REPEAT = 3;

class FollowerReader {
  readonly #bits: BitReader;
  readonly #followers: readonly Uint8Array[];
  #previous = 0;

  constructor(bits: BitReader) {
    this.#bits = bits;
    const readSet = (): Uint8Array =>
      Uint8Array.from({ length: bits.read(FOLLOWER_COUNT_BITS) }, () => bits.read(8));
    this.#followers = Array.from({ length: BYTE_VALUES }, readSet).reverse();
  }

  byte(): number {
    const followers = this.#followers[this.#previous];
    if (!followers?.length || this.#bits.read(1) === 1) {
      this.#previous = this.#bits.read(8);
    } else {
      const width = Math.max(1, 32 - Math.clz32(followers.length - 1));
      this.#previous = followers[this.#bits.read(width)] ?? failAsDamaged();
    }
    return this.#previous;
  }
}

/** `factor`, 1 to 4, is how many bits of a repeat's first byte belong to its distance. */
export function expander(factor: number): Decoder {
  const lengthMask = 0xff >> factor;
  return (input, output, size) => {
    const reader = new FollowerReader(new LowBitsFirst(input));
    while (output.length < size) {
      const value = reader.byte();
      const repeat = value === REPEAT_MARKER ? reader.byte() : 0;
      if (repeat === 0) {
        output.put(value);
        continue;
      }
      const isLong = (repeat & lengthMask) === lengthMask;
      const length = (repeat & lengthMask) + (isLong ? reader.byte() : 0) + SHORTEST_REPEAT;
      const distance = (repeat >> (8 - factor)) * 0x100 + reader.byte() + 1;
      output.copy(distance, length, 0);
    }
  };
}
