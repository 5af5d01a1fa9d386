// Text in the Z80's memory.
import { textOf } from "#protocol";
import type { Memory } from "../../../z80/index.ts";

export const END_OF_TEXT = 0x03;
export const END_OF_LINE = 0x0d;

/** All of memory, so that a missing terminator cannot make a read endless. */
const MAX_TEXT_LENGTH = 0x10000;

/** Up to, and without, the first of the terminators. */
export function readText(
  memory: Memory,
  address: number,
  terminators: readonly number[] = [END_OF_LINE, END_OF_TEXT],
): string {
  let length = 0;
  while (length < MAX_TEXT_LENGTH && !terminators.includes(memory.readByte(address + length))) {
    length++;
  }
  return textOf(memory.read(address, length));
}
