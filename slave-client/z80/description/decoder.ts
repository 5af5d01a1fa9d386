// Finds the description of the instruction at an address, and the values of its immediates.
import { MAIN_PAGE } from "./instruction-set.ts";
import type { Cell } from "./language.ts";
import type { Immediate, Instruction } from "./page.ts";

export const SIGN_OF_BYTE = 0x80;

export interface ByteSource {
  /** Addresses wrap. */
  readByte(address: number): number;
}

export interface Decoded {
  readonly address: number;
  readonly length: number;
  readonly instruction: Instruction;
  readonly immediates: ReadonlyMap<Cell, number>;
  /** What XY stands for. */
  readonly index: Cell | undefined;
  /** The opcode fetches that R counts. */
  readonly fetches: number;
}

export function decode(memory: ByteSource, address: number): Decoded {
  const immediates = new Map<Cell, number>();
  let length = 0;

  function nextByte(): number {
    return memory.readByte(address + length++);
  }

  function readImmediate({ cell, encoding }: Immediate): void {
    const first = nextByte();
    if (encoding === "word") {
      immediates.set(cell, first | (nextByte() << 8));
    } else {
      immediates.set(cell, encoding === "byte" ? first : (first ^ SIGN_OF_BYTE) - SIGN_OF_BYTE);
    }
  }

  let entry = MAIN_PAGE.entry(nextByte());
  let index: Cell | undefined;
  let fetches = 1;
  while (entry.kind === "prefix") {
    index ??= entry.index;
    if (entry.page.leadingImmediate) {
      readImmediate(entry.page.leadingImmediate);
    } else {
      fetches++;
    }
    entry = entry.page.entry(nextByte());
  }
  entry.immediates.forEach(readImmediate);
  if (entry.givesOpcodeBack) {
    length--;
  }
  return { address, length, instruction: entry, immediates, index, fetches };
}
