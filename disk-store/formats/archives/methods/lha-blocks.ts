// LHA's -lh4- to -lh7-. Each block has a count of symbols and three Huffman codes: one in which the
// next is described, one for bytes and the lengths of repeats, and one for the widths of distances.
import { PrefixCode, type SymbolReader } from "./prefix-code.ts";
import { failAsDamaged, HighBitsFirst, type BitReader, type Decoder } from "./streams.ts";
import { BYTE_VALUES } from "./string-table.ts";

const SHORTEST_REPEAT = 3;
const SPACE = 0x20;
const LENGTH_COUNT_BITS = 5;
const SYMBOL_COUNT_BITS = 9;
/** In the first code, symbols 0 to 2 stand for runs of unused symbols. */
const GAPS = [
  { least: 1, bits: 0 },
  { least: 3, bits: 4 },
  { least: 20, bits: 9 },
];

/** A count of 0 is followed by the only symbol, which then takes no bits. */
function readCode(
  bits: BitReader,
  countBits: number,
  readLengths: (known: number) => number[],
): SymbolReader {
  const count = bits.read(countBits);
  if (count === 0) {
    const only = bits.read(countBits);
    return { read: () => only };
  }
  const lengths: number[] = [];
  while (lengths.length < count) {
    lengths.push(...readLengths(lengths.length));
  }
  return new PrefixCode(lengths);
}

/** Three bits, and from 7 on a 1 for each more. */
function readLength(bits: BitReader): number {
  let length = bits.read(3);
  if (length === 7) {
    while (bits.read(1) === 1) {
      length++;
    }
  }
  return length;
}

function unused(count: number): number[] {
  return Array<number>(count).fill(0);
}

function readSymbolCode(bits: BitReader): SymbolReader {
  const lengthCode = readCode(bits, LENGTH_COUNT_BITS, (known) => [
    readLength(bits),
    ...unused(known === GAPS.length - 1 ? bits.read(2) : 0),
  ]);
  return readCode(bits, SYMBOL_COUNT_BITS, () => {
    const symbol = lengthCode.read(bits);
    const gap = GAPS[symbol];
    return gap ? unused(gap.least + bits.read(gap.bits)) : [symbol - GAPS.length + 1];
  });
}

/** A distance's highest bit is not written. */
function readDistance(bits: BitReader, width: number): number {
  if (width > 16) {
    failAsDamaged();
  }
  return 1 + (width === 0 ? 0 : (1 << (width - 1)) + bits.read(width - 1));
}

/** `widthCountBits` is 4 for a window of up to 8K, and 5 for a larger one. */
export function lhaBlockDecoder(widthCountBits: number): Decoder {
  return (input, output, size) => {
    const bits = new HighBitsFirst(input);
    while (output.length < size) {
      const count = bits.read(16) || 0x10000;
      const symbols = readSymbolCode(bits);
      const widths = readCode(bits, widthCountBits, () => [readLength(bits)]);
      for (let left = count; left > 0 && output.length < size; left--) {
        const symbol = symbols.read(bits);
        if (symbol < BYTE_VALUES) {
          output.put(symbol);
        } else {
          const distance = readDistance(bits, widths.read(bits));
          output.copy(distance, symbol - BYTE_VALUES + SHORTEST_REPEAT, SPACE);
        }
      }
    }
  };
}
