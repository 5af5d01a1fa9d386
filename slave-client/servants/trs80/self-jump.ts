import type { Machine } from "../../board/machine.ts";
import { Opcode } from "./resident.ts";

const BACK_TO_ITSELF = 0xfe;
/** With the condition's three bits clear. A JR has only the first four conditions. */
const CONDITIONAL_JUMP = { opcode: 0xc2, mask: 0xc7 };
const CONDITIONAL_RELATIVE_JUMP = { opcode: 0x20, mask: 0xe7 };
/** Each flag has two conditions: clear, and then set. */
const TESTED_FLAGS = ["zero", "carry", "parity", "sign"] as const;

/** Whether the next instruction jumps to itself, which is how some programs end. */
export function isAtSelfJump(machine: Machine): boolean {
  const { memory, registers } = machine;
  const { pc } = registers;
  const opcode = memory.readByte(pc);
  const isTaken = (plain: number, conditional: typeof CONDITIONAL_JUMP): boolean => {
    const condition = (opcode & ~conditional.mask) >> 3;
    const isMet = machine.hasFlag(TESTED_FLAGS[condition >> 1] ?? "zero") === (condition % 2 === 1);
    return opcode === plain || ((opcode & conditional.mask) === conditional.opcode && isMet);
  };
  return (
    (memory.readWord(pc + 1) === pc && isTaken(Opcode.jump, CONDITIONAL_JUMP)) ||
    (memory.readByte(pc + 1) === BACK_TO_ITSELF &&
      isTaken(Opcode.jumpRelative, CONDITIONAL_RELATIVE_JUMP))
  );
}
