// Code as a person reads it: Z80 instructions, with each firmware trap shown by its name.
import { encodeTrap, readTrap } from "../board/traps.ts";
import { disassemble, TRAP_OPCODE, type Memory } from "../z80/index.ts";

export interface Instruction {
  readonly address: number;
  /** Of a trap, only its opcode. */
  readonly bytes: readonly number[];
  readonly text: string;
  readonly next: number;
}

const ADDRESS_MASK = 0xffff;
const TRAP_MNEMONIC = "FIRMWARE";
/** Instructions that come back to the next one after doing much. */
const LENGTHY = /^(CALL|RST|DJNZ|HALT|(LD|CP|IN|OT)[ID]R)\b/;

function trapAt(memory: Memory, address: number): { text: string; length: number } | undefined {
  const isTrap = TRAP_OPCODE.every((code, index) => memory.readByte(address + index) === code);
  const trap = isTrap ? readTrap(memory, address + TRAP_OPCODE.length) : undefined;
  if (trap?.kind === "enter") {
    const name = trap.name.replace(/[^ -~]/g, "?");
    return { text: `${TRAP_MNEMONIC} ${name}`, length: encodeTrap(name).length };
  }
  return trap && { text: "BACK TO FIRMWARE", length: TRAP_OPCODE.length + 1 };
}

export function instructionAt(memory: Memory, address: number): Instruction {
  const trap = trapAt(memory, address);
  const { text, length } = trap ?? disassemble(memory, address);
  const bytes = trap ? [...TRAP_OPCODE] : [...memory.read(address, length)];
  return { address, bytes, text, next: (address + length) & ADDRESS_MASK };
}

export function listInstructions(memory: Memory, start: number, count: number): Instruction[] {
  const instructions: Instruction[] = [];
  for (let address = start; instructions.length < count;) {
    const instruction = instructionAt(memory, address);
    instructions.push(instruction);
    address = instruction.next;
  }
  return instructions;
}

export function isLengthy({ text }: Instruction): boolean {
  return LENGTHY.test(text);
}
