// Fills in the mnemonics of the instruction description.
import { decode } from "./description/decoder.ts";
import type { ByteSource } from "./description/decoder.ts";
import { WORD } from "./description/language.ts";
import type { Cell } from "./description/language.ts";
import { d, e, n } from "./description/page.ts";
import { XY } from "./description/state.ts";

export interface Disassembly {
  /** In Zilog's syntax, such as `LD (IX+05H),0FFH`. */
  readonly text: string;
  /** From 1 to 4 bytes. */
  readonly length: number;
}

const Digits = { byte: 2, word: 4 } as const;

export function disassemble(memory: ByteSource, address: number): Disassembly {
  const { instruction, immediates, index, length } = decode(memory, address);
  let text = instruction.mnemonic.replaceAll(XY.name, index?.name ?? "");
  for (const [cell, value] of immediates) {
    text = text.replace(cell.name, formatImmediate(cell, value, address + length));
  }
  return { text, length };
}

function formatImmediate(cell: Cell, value: number, nextAddress: number): string {
  switch (cell) {
    case n:
      return hexadecimal(value, Digits.byte);
    case d:
      return (value < 0 ? "-" : "+") + hexadecimal(Math.abs(value), Digits.byte);
    case e:
      return hexadecimal((nextAddress + value) & WORD, Digits.word);
    default:
      return hexadecimal(value, Digits.word);
  }
}

/** An assembler would take a number that starts with a letter for a name. */
function hexadecimal(value: number, digits: number): string {
  const text = value.toString(16).toUpperCase().padStart(digits, "0");
  return /^\d/.test(text) ? `${text}H` : `0${text}H`;
}
