// The LZW of Unix's compress, which is ARC's crunching (method 8) and squashing (method 9).
import { failAsDamaged, LowBitsFirst, type ByteReader, type Sink } from "./streams.ts";
import { NO_PREFIX, StringTable } from "./string-table.ts";

const MIN_BITS = 9;
const MAX_BITS = 15;
const Code = { clear: 256, firstString: 257 } as const;
/** Codes are written eight at a time, and a clearing leaves the rest of its group unused. */
const GROUP = 8;

export function uncompress(input: ByteReader, output: Sink, mostBits: number): void {
  if (mostBits < MIN_BITS || mostBits > MAX_BITS) {
    failAsDamaged();
  }
  const bits = new LowBitsFirst(input);
  const table = StringTable.withBytes(1 << mostBits, output);
  let next: number = Code.firstString;
  let width = MIN_BITS;
  for (let count = 1; bits.bitsLeft >= width; count++) {
    const code = bits.read(width);
    if (code === Code.clear) {
      for (; count % GROUP !== 0 && bits.bitsLeft >= width; count++) {
        bits.read(width);
      }
      table.clear(Code.firstString);
      table.previous = NO_PREFIX;
      next = Code.firstString;
      width = MIN_BITS;
    } else {
      const addsString = table.previous !== NO_PREFIX && next < table.size;
      table.write(code, addsString ? next++ : undefined);
      if (next === 1 << width && width < mostBits) {
        width++;
      }
    }
  }
}
