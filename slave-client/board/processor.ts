// The Z80 and the firmware routines, taking turns as one processor.
import type { Task, Wait } from "../../disk-store/formats/task.ts";
import type { Cpu } from "../z80/index.ts";
import { readTrap } from "./traps.ts";

/** Runs with the caller's registers, and ends with a RET unless it jumps. */
export type Routine = () => Task<void>;

/** A routine whose Z80 code never came back is forgotten once this many newer ones are waiting. */
const MAX_SUSPENDED_ROUTINES = 64;

/** What a trap costs: about that of the Z80 routine that it stands for. */
const TRAP_T_STATES = 60;

const PAUSE: Wait = { isOver: () => true };
const CALLING_Z80: Wait = { isOver: () => true };

/** Unwinds a routine that has jumped. A `catch` in firmware must let it pass. */
class Jump extends Error {}
const JUMP = new Jump();

interface Activation {
  readonly task: Task<void>;
  /** Undefined for the PROM, which was not entered from memory. */
  readonly resumeAddress: number | undefined;
  wait?: Wait;
  /** SP as it will be when the Z80 comes back. */
  stackPointer?: number;
}

export class Processor {
  /** The INT line. */
  isInterruptWanted = false;
  /** While this is set the Z80 runs one instruction at a time, which is slow. */
  beforeInstruction: ((address: number) => void) | undefined;

  readonly #cpu: Cpu;
  readonly #findRoutine: (name: string) => Routine;
  #running: Activation | undefined;
  #suspended: Activation[] = [];
  #firmwareTStates = 0;
  #runEnd = 0;

  constructor(cpu: Cpu, findRoutine: (name: string) => Routine) {
    this.#cpu = cpu;
    this.#findRoutine = findRoutine;
  }

  get tStates(): number {
    return this.#cpu.tStates + this.#firmwareTStates;
  }

  /** Drops every routine, wherever it is, and starts again with `prom`. */
  reset(prom: Task<void>): void {
    this.#cpu.reset();
    this.#suspended = [];
    this.#running = { task: prom, resumeAddress: undefined };
  }

  /** Returns false if it stopped because there is nothing to do until something happens. */
  run(budget: number): boolean {
    this.#runEnd = this.tStates + budget;
    while (this.tStates < this.#runEnd) {
      const canGoOn = this.#running ? this.#runFirmware(this.#running) : this.#runZ80();
      if (!canGoOn) {
        return false;
      }
    }
    return true;
  }

  /** Ends `run` at the next chance. */
  endRun(): void {
    this.#runEnd = 0;
  }

  /** For a routine: runs Z80 code until it returns. */
  *call(address: number): Task<void> {
    this.#suspend();
    this.#callZ80(address);
    yield CALLING_Z80;
  }

  /** For a routine: leaves it for good. */
  jump(address: number): never {
    this.#cpu.registers.pc = address;
    throw JUMP;
  }

  /** For a routine: counts time, and lets the host have a turn when one is due. */
  *spend(tStates: number): Task<void> {
    this.#firmwareTStates += tStates;
    if (this.tStates >= this.#runEnd) {
      yield PAUSE;
    }
  }

  /** Calls Z80 code from outside, as an interrupt would. It must keep every register. */
  interruptWith(address: number): void {
    if (this.#running && this.#running.resumeAddress === undefined) {
      return;
    }
    if (this.#running) {
      this.#suspend();
    }
    this.#callZ80(address);
  }

  #callZ80(address: number): void {
    const { registers, memory } = this.#cpu;
    registers.sp -= 2;
    memory.writeWord(registers.sp, registers.pc);
    registers.pc = address;
  }

  /** Parks the running routine, and points the Z80 at the trap that resumes it. */
  #suspend(): void {
    const routine = this.#running;
    if (routine?.resumeAddress === undefined) {
      throw new Error("Only a routine that was entered by a trap can call Z80 code.");
    }
    routine.stackPointer = this.#cpu.registers.sp;
    this.#cpu.registers.pc = routine.resumeAddress;
    if (this.#suspended.push(routine) > MAX_SUSPENDED_ROUTINES) {
      this.#suspended.shift();
    }
    this.#running = undefined;
  }

  #runFirmware(routine: Activation): boolean {
    if (routine.wait && !routine.wait.isOver()) {
      // A waiting routine stands for a Z80 loop, which would take interrupts.
      const takesInterrupt =
        this.isInterruptWanted &&
        this.#cpu.registers.iff1 === 1 &&
        routine.resumeAddress !== undefined;
      if (takesInterrupt) {
        this.#suspend();
      }
      return takesInterrupt;
    }
    try {
      const step = routine.task.next();
      if (step.done) {
        this.#running = undefined;
        this.#return();
      } else {
        routine.wait = step.value;
      }
    } catch (error) {
      this.#running = undefined;
      if (error !== JUMP) {
        throw error;
      }
    }
    return true;
  }

  #return(): void {
    const { registers, memory } = this.#cpu;
    registers.pc = memory.readWord(registers.sp);
    registers.sp += 2;
  }

  #runZ80(): boolean {
    this.beforeInstruction?.(this.#cpu.registers.pc);
    const budget = this.beforeInstruction ? 1 : Math.ceil(this.#runEnd - this.tStates);
    const reason = this.#cpu.run(Math.max(1, budget));
    if (reason !== "trap") {
      return reason === "budget";
    }
    const trap = readTrap(this.#cpu.memory, this.#cpu.registers.pc);
    if (trap?.kind === "enter") {
      this.#firmwareTStates += TRAP_T_STATES;
      this.#running = { task: this.#findRoutine(trap.name)(), resumeAddress: trap.resumeAddress };
    } else if (trap) {
      this.#resume(trap.resumeAddress);
    }
    return true;
  }

  #resume(resumeAddress: number): void {
    const isHere = (routine: Activation): boolean => routine.resumeAddress === resumeAddress;
    const { sp } = this.#cpu.registers;
    const exact = this.#suspended.findLastIndex(
      (routine) => isHere(routine) && routine.stackPointer === sp,
    );
    const index = exact >= 0 ? exact : this.#suspended.findLastIndex(isHere);
    if (index >= 0) {
      // Any newer routine has been returned past, and will not go on.
      [this.#running] = this.#suspended.splice(index);
    }
  }
}
