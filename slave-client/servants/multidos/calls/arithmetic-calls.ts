// The entry points that only compute.
import type { ResidentRoutine, Session } from "../session.ts";

const SKIPPED = [0x20, 0x09, 0x0a];

/** RST 10H: the next character that is not blank; carry for a digit, Z for a statement's end. */
function parse({ machine, memory }: Session): void {
  const { registers } = machine;
  const start = registers.hl;
  do {
    registers.hl++;
  } while (SKIPPED.includes(memory.readByte(registers.hl)) && registers.hl !== start);
  registers.a = memory.readByte(registers.hl);
  const character = String.fromCharCode(registers.a);
  machine.setFlag("carry", /\d/.test(character));
  machine.setFlag("zero", character === ":" || character === "\0");
}

/** RST 18H: the flags of HL - DE. */
function compare({ machine }: Session): void {
  const { registers } = machine;
  registers.a = registers.h === registers.d ? registers.l - registers.e : registers.h - registers.d;
  machine.setFlag("zero", registers.hl === registers.de);
  machine.setFlag("carry", registers.hl < registers.de);
}

function divide({ machine: { registers } }: Session): void {
  const { hl: dividend, a: divisor } = registers;
  registers.hl = divisor === 0 ? 0xffff : Math.floor(dividend / divisor);
  registers.a = divisor === 0 ? dividend : dividend % divisor;
}

export const ARITHMETIC_CALLS: Readonly<Record<string, ResidentRoutine>> = {
  PARSE: parse,
  compare,
  DIVID: divide,
};
