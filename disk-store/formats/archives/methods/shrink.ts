// ZIP's method 1 (PKWARE's APPNOTE, "UnShrinking"): LZW in which the packer says when codes widen,
// and when the strings that are no other's prefix are forgotten.
import { failAsDamaged, LowBitsFirst, type Decoder } from "./streams.ts";
import { NO_PREFIX, StringTable } from "./string-table.ts";

const MIN_BITS = 9;
const MAX_BITS = 13;
const CODES = 1 << MAX_BITS;
const Code = { control: 256, firstString: 257 } as const;
const Control = { widen: 1, clearLeaves: 2 } as const;

function clearLeaves(table: StringTable): void {
  const isPrefix = new Uint8Array(CODES);
  for (let code = Code.firstString; code < CODES; code++) {
    if (table.has(code)) {
      isPrefix[table.prefixOf(code)] = 1;
    }
  }
  table.clear(Code.firstString, (code) => isPrefix[code] === 1);
}

export const unshrink: Decoder = (input, output, size) => {
  const bits = new LowBitsFirst(input);
  const table = StringTable.withBytes(CODES, output);
  let width = MIN_BITS;
  let free: number = Code.firstString;
  while (output.length < size) {
    const code = bits.read(width);
    if (code !== Code.control) {
      while (free < CODES && table.has(free)) {
        free++;
      }
      table.write(code, table.previous !== NO_PREFIX && free < CODES ? free : undefined);
      continue;
    }
    const control = bits.read(width);
    if (control === Control.widen && width < MAX_BITS) {
      width++;
    } else if (control === Control.clearLeaves) {
      clearLeaves(table);
      free = Code.firstString;
    } else {
      failAsDamaged();
    }
  }
};
