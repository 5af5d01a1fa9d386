// Where the Z80 is to stop. Zapple and the debugger panel share this.
import type { Cpu, StopReason } from "../z80/index.ts";
import type { Carrier } from "./carrier.ts";

/** How far a program that has been let go may run. It holds until the program next stops. */
export interface Leash {
  /** Stop before the next Z80 instruction but one. Firmware in between counts as none. */
  readonly isStep?: boolean;
  readonly breakpoints?: readonly number[];
  stopped(): void;
}

export class Stepper {
  readonly #cpu: Cpu;
  #standing: Leash | undefined;
  #leash: Leash | undefined;
  #isLeavingStop = false;

  constructor(cpu: Cpu) {
    this.#cpu = cpu;
  }

  /** Whether a step or a breakpoint is to stop the program. */
  get isLeashed(): boolean {
    return this.#leash !== undefined || this.#standing !== undefined;
  }

  /** Breakpoints that outlast stops and resets. */
  setStandingBreakpoints(standing: Leash | undefined): void {
    this.#standing = standing;
    this.#arm();
  }

  /** `isAtInstruction`: the Z80 is next to run, and must get past a breakpoint where it stands. */
  start(leash: Leash | undefined, isAtInstruction: boolean): void {
    this.#leash = leash;
    this.#isLeavingStop = isAtInstruction;
    this.#arm();
  }

  cancel(): void {
    this.start(undefined, false);
  }

  /** As the CPU's `run`, but at a stop it tells whoever asked for it, and the board goes on. */
  run(budget: number): StopReason {
    if (this.#isLeavingStop) {
      return this.#leaveStop();
    }
    const reason = this.#leash?.isStep ? "breakpoint" : this.#cpu.run(budget);
    if (reason !== "breakpoint") {
      return reason;
    }
    const leash = this.#leash;
    const isLeashed = leash?.isStep || leash?.breakpoints?.includes(this.#cpu.registers.pc);
    this.cancel();
    (isLeashed ? leash : this.#standing)?.stopped();
    return "budget";
  }

  carry(state: Carrier): void {
    state.require(this.#leash === undefined, "The program is being stepped.");
    this.#isLeavingStop = state.value("isLeavingStop", this.#isLeavingStop);
  }

  /** Not the CPU's `step`, which would also pass a breakpoint on the instruction after. */
  #leaveStop(): StopReason {
    this.#isLeavingStop = false;
    this.#cpu.setBreakpoints([]);
    const reason = this.#cpu.run(1);
    this.#arm();
    return reason === "halt" ? "budget" : reason;
  }

  #arm(): void {
    const leashes = [this.#standing, this.#leash];
    this.#cpu.setBreakpoints(leashes.flatMap((leash) => leash?.breakpoints ?? []));
  }
}
