// The way from BASIC into machine code and back, and the two ROM routines that pass USR's values.
import type { Task } from "#task";
import type { ResidentRoutine, Session } from "../../multidos/index.ts";
import { Opcode } from "../../trs80/index.ts";
import { BasicError, fail } from "../errors.ts";
import type { CallRegisters } from "../host.ts";
import { holdsString, readAccumulator, writeAccumulator } from "../memory/accumulator.ts";
import { Address } from "../memory/pointers.ts";
import { asInteger, integer } from "../values.ts";

const CALL = 0xcd;
const CLEAR_A = 0xaf;
const STORE_A = 0x32;
/** Any other outcome is an error's number. */
const Outcome = { returned: 0, jumped: 0xff } as const;

const ROM_ENTRIES = { cint: 0x0a7f, result: 0x0a9a } as const;

function argumentToHl({ machine, memory, programs }: Session): void {
  try {
    const value = asInteger(holdsString(memory) ? fail("typeMismatch") : readAccumulator(memory));
    writeAccumulator(memory, integer(value));
    machine.registers.hl = value & 0xffff;
  } catch (error) {
    if (!(error instanceof BasicError)) {
      throw error;
    }
    memory.writeByte(Address.callOutcome, error.number);
    programs.exit();
  }
}

export const USR_ROUTINES: Readonly<Record<keyof typeof ROM_ENTRIES, ResidentRoutine>> = {
  cint: argumentToHl,
  result: ({ machine, memory }) => writeAccumulator(memory, integer(machine.registers.hl)),
};

/** On every model, since the manual's USR depends on them. */
export function plantUsrRoutines({ resident }: Session): void {
  for (const [name, address] of Object.entries(ROM_ENTRIES)) {
    resident.plantJump(address, name);
  }
}

function wordBytes(word: number): number[] {
  return [word & 0xff, word >> 8];
}

/** False if the code left by a jump to READY or to the DOS, which both come back here. */
export function* callMachineCode(
  { machine, memory, programs }: Session,
  address: number,
  registers: CallRegisters,
): Task<boolean> {
  const { sp } = machine.registers;
  const call = [CALL, ...wordBytes(address)];
  const noteReturn = [CLEAR_A, STORE_A, ...wordBytes(Address.callOutcome)];
  memory.write(Address.callStub, [...call, ...noteReturn, Opcode.return]);
  memory.writeByte(Address.callOutcome, Outcome.jumped);
  Object.assign(machine.registers, registers);
  yield* programs.run(Address.callStub);
  machine.registers.sp = sp;
  const outcome = memory.readByte(Address.callOutcome);
  if (outcome !== Outcome.returned && outcome !== Outcome.jumped) {
    throw new BasicError(outcome);
  }
  return outcome === Outcome.returned;
}
