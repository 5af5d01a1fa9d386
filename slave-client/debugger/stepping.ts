import type { Machine } from "../board/machine.ts";
import type { Leash } from "../board/stepper.ts";
import { instructionAt, isLengthy } from "./listing.ts";

/** One instruction, but a call or a repeat runs to its end. */
export function stepOver({ memory, scheduler }: Machine, stopped: () => void): Leash {
  const instruction = instructionAt(memory, scheduler.address);
  return isLengthy(instruction)
    ? { breakpoints: [instruction.next], stopped }
    : { isStep: true, stopped };
}
