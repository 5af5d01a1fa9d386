import { failAsDamaged, type BitReader } from "./streams.ts";

const LONGEST_CODE = 16;

export interface SymbolReader {
  read(bits: BitReader): number;
}

/** A Huffman code that its lengths describe: shorter codes come first, and then lower symbols. */
export class PrefixCode implements SymbolReader {
  readonly #symbolsByLength: number[][] = Array.from({ length: LONGEST_CODE }, () => []);
  readonly #inversion: number;

  /** A length of 0 is for a symbol that has no code. */
  constructor(lengths: readonly number[], { isInverted = false } = {}) {
    this.#inversion = Number(isInverted);
    lengths.forEach((length, symbol) => this.#symbolsByLength[length - 1]?.push(symbol));
  }

  read(bits: BitReader): number {
    // How far the bits so far lie beyond the last code of a shorter length.
    let rank = 0;
    for (const symbols of this.#symbolsByLength) {
      rank = 2 * rank + (bits.read(1) ^ this.#inversion);
      if (rank < symbols.length) {
        return symbols[rank] ?? 0;
      }
      rank -= symbols.length;
    }
    return failAsDamaged();
  }
}
