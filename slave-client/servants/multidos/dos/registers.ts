import type { Task } from "#task";
import type { Machine } from "../../../board/machine.ts";

/** For firmware that calls Z80 code in the middle of other work. */
export function* keepingRegisters<Result>(
  machine: Machine,
  work: () => Task<Result>,
): Task<Result> {
  const { af, bc, de, hl, ix, iy } = machine.registers;
  const result = yield* work();
  Object.assign(machine.registers, { af, bc, de, hl, ix, iy });
  return result;
}

/** As `OR A` would leave it: Z for zero, and no carry. */
export function returnInA(machine: Machine, value: number): void {
  machine.registers.a = value;
  machine.setFlag("zero", machine.registers.a === 0);
  machine.setFlag("carry", false);
}
