// ZIP's method 6 (PKWARE's APPNOTE, "Imploding"): repeats within 4K or 8K, in Shannon-Fano codes.
import { PrefixCode } from "./prefix-code.ts";
import { failAsDamaged, LowBitsFirst, type ByteReader, type Decoder } from "./streams.ts";
import { BYTE_VALUES } from "./string-table.ts";

/** Of lengths, and of a distance's high bits. The last length takes a further byte. */
const SYMBOLS = 64;

export interface Implosion {
  readonly hasLargeWindow: boolean;
  readonly hasCodedLiterals: boolean;
}

/** Each byte gives a count of symbols and the length of their codes, both less one. */
function readCode(input: ByteReader, symbols: number): PrefixCode {
  const runs = [...input.take(input.byte() + 1)];
  const lengths = runs.flatMap((run) => Array<number>((run >> 4) + 1).fill((run & 0x0f) + 1));
  return lengths.length === symbols
    ? new PrefixCode(lengths, { isInverted: true })
    : failAsDamaged();
}

export function exploder({ hasLargeWindow, hasCodedLiterals }: Implosion): Decoder {
  const lowDistanceBits = hasLargeWindow ? 7 : 6;
  const shortestRepeat = hasCodedLiterals ? 3 : 2;
  return (input, output, size) => {
    const literals = hasCodedLiterals ? readCode(input, BYTE_VALUES) : undefined;
    const lengths = readCode(input, SYMBOLS);
    const distances = readCode(input, SYMBOLS);
    const bits = new LowBitsFirst(input);
    while (output.length < size) {
      if (bits.read(1) === 1) {
        output.put(literals ? literals.read(bits) : bits.read(8));
        continue;
      }
      const distance = bits.read(lowDistanceBits) + (distances.read(bits) << lowDistanceBits) + 1;
      const length = lengths.read(bits);
      output.copy(
        distance,
        shortestRepeat + length + (length === SYMBOLS - 1 ? bits.read(8) : 0),
        0,
      );
    }
  };
}
