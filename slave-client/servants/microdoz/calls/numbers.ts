// Calls 14-22: messages and numbers (MicroDoZ manual §3.3).
import type { Task } from "#task";
import { hex } from "../../../hex.ts";
import { MAX_WORD } from "../commands/arguments.ts";
import { MAX_COMMAND_LENGTH, MEMORY_SIZE } from "../memory-map.ts";
import type { MicroDoz } from "../microdoz.ts";
import { hexByte, messageAt, textAt } from "../text.ts";
import type { Calls } from "./call.ts";

export function numberCalls({ console, machine }: MicroDoz): Calls {
  const { registers, memory } = machine;

  function printNumber(digits: string): Task<void> {
    return console.print(`${digits} `);
  }

  /** HL is left alone on an error. */
  function* convert(pattern: RegExp, radix: number): Task<void> {
    const [digits = ""] = pattern.exec(textAt(memory, registers.hl, MAX_COMMAND_LENGTH)) ?? [];
    const value = parseInt(digits, radix);
    const isValid = value <= MAX_WORD;
    registers.hl = isValid ? value : registers.hl;
    machine.setFlag("carry", !isValid);
  }

  return {
    14: () => console.printLine(),
    15: () => console.print(messageAt(memory, registers.hl, MEMORY_SIZE)),
    16: () => printNumber(hex(registers.hl, 4)),
    17: () => printNumber(hexByte(registers.l)),
    18: () => printNumber(String(registers.hl).padStart(5)),
    19: () => printNumber(String(registers.l).padStart(3)),
    20: () => convert(/^ *\d+/, 10),
    21: () => convert(/^ *[\dA-F]+/i, 16),
    22: () => console.print(" ".repeat(registers.a)),
  };
}
