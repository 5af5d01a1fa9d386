// Z80 programs as commands. A program may end with a RET or with a jump to TODOS, whatever it has
// done to the stack; either way, the firmware that started it goes on.
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import type { Machine } from "../../../board/machine.ts";
import { readTrap } from "../../../board/traps.ts";
import { TRAP_OPCODE } from "../../../z80/index.ts";

interface Caller {
  readonly stackPointer: number;
  readonly resumeAddress: number;
}

export class Programs {
  /** For DEBUG. `depth` is what it will be while that program runs. */
  beforeStart: ((entry: number, isExecuteOnly: boolean, depth: number) => void) | undefined;
  readonly #machine: Machine;
  #callers: Caller[] = [];

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  /** How many programs are running, one within another. */
  get depth(): number {
    return this.#callers.length;
  }

  /** HL should point to the command's arguments. `sequel` can stand for what follows the program. */
  *run(entry: number, isExecuteOnly = false, sequel?: string): Task<void> {
    const { memory, registers, scheduler } = this.#machine;
    const { depth } = this;
    const trap = readTrap(memory, scheduler.address + TRAP_OPCODE.length);
    this.beforeStart?.(entry, isExecuteOnly, depth + 1);
    this.#callers.push({ stackPointer: registers.sp, resumeAddress: trap?.resumeAddress ?? 0 });
    yield* scheduler.callAtRest(entry, sequel);
    this.#callers.length = Math.min(depth, this.#callers.length);
  }

  /** Ends the innermost program. It returns only if there is none. */
  exit(): void {
    const caller = this.#callers.at(-1);
    if (caller) {
      this.#machine.registers.sp = caller.stackPointer;
      this.#machine.jump(caller.resumeAddress);
    }
  }

  forgetAll(): void {
    this.#callers = [];
  }

  carry(state: Carrier): void {
    this.#callers = state.value("callers", this.#callers);
  }
}
