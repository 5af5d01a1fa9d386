// What the terminal's line can signal besides characters (MDZ/OS manual §6.3).
import type { Executive } from "./executive.ts";
import { Handle } from "./handles.ts";

const NOP = 0x00;
const RET = 0xc9;
const VECTOR_SIZE = 3;
const CONTROL_C = 0x03;

/** Calls the vector if a program has filled it, and says whether one has. */
function signal({ machine, user, drives }: Executive, vector: number, caller: number): boolean {
  const firstInstruction = machine.memory.read(vector, VECTOR_SIZE).find((byte) => byte !== NOP);
  const hasVectors = user !== undefined && drives.isExecutiveInMemory;
  const isFilled = hasVectors && firstInstruction !== undefined && firstInstruction !== RET;
  if (isFilled) {
    machine.noteProgress();
    machine.scheduler.interruptWith(caller);
  }
  return isFilled;
}

/** With nothing in the vector, BREAK does what its user most likely wants: it stops a paste and types Control-C. */
export function signalBreak(executive: Executive): void {
  if (!signal(executive, Handle.crtBreakVector, Handle.signalBreak)) {
    executive.machine.keyboard.clear();
    executive.machine.keyboard.type(Uint8Array.of(CONTROL_C));
  }
}

export function signalCarrierLost(executive: Executive): void {
  signal(executive, Handle.crtCarrierVector, Handle.signalCarrierLost);
}
