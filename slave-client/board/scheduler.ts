// Gives the Z80 and the firmware routines their turns, so that they act as one processor.
import type { Task, Wait } from "#task";
import { TRAP_OPCODE, type Cpu } from "../z80/index.ts";
import type { Carrier } from "./carrier.ts";
import { Stepper, type Leash } from "./stepper.ts";
import { readTrap } from "./traps.ts";

/** Runs with the caller's registers, and ends with a RET unless it jumps. */
export type Routine = () => Task<void>;

/** A routine whose Z80 code never came back is forgotten once this many newer ones are waiting. */
const MAX_SUSPENDED_ROUTINES = 64;

/** What a trap costs: about that of the Z80 routine that it stands for. */
const TRAP_T_STATES = 60;

export const PAUSE: Wait = { isOver: () => true };
const CALLING_Z80: Wait = { isOver: () => true };
const RESTING: Wait = { isOver: () => true };

/** Unwinds a routine that has jumped. A `catch` in firmware must let it pass. */
class Jump extends Error {}
const JUMP = new Jump();

/** Hears of every routine, for a trace. */
export interface RoutineObserver {
  /** The routine has done nothing yet. What this returns is called if it ends with a RET. */
  entered(name: string): (() => void) | undefined;
}

interface Activation {
  readonly task: Task<void>;
  /** Where its trap begins. */
  readonly address: number;
  returned?: () => void;
  /** Undefined for the PROM, which was not entered from memory. */
  readonly resumeAddress: number | undefined;
  wait?: Wait;
  /** SP as it will be when the Z80 comes back. */
  stackPointer?: number;
  /** The name of a routine that would do all that this one has left to do. */
  sequel?: string;
}

export class Scheduler {
  /** The INT line. */
  isInterruptWanted = false;
  /** While this is set the Z80 runs one instruction at a time, which is slow. */
  beforeInstruction: ((address: number) => void) | undefined;
  observer: RoutineObserver | undefined;
  /** While this is set, `run` stops at the first moment that `isAtRest`, and clears it. */
  isSeekingRest = false;
  readonly stepper: Stepper;

  readonly #cpu: Cpu;
  readonly #findRoutine: (name: string) => Routine;
  #running: Activation | undefined;
  #suspended: Activation[] = [];
  /** A monitor that runs in the program's place. */
  #holder: { readonly task: Task<void>; wait?: Wait } | undefined;
  #firmwareTStates = 0;
  #runEnd = 0;
  #stoppedAtHalt = false;

  constructor(cpu: Cpu, findRoutine: (name: string) => Routine) {
    this.#cpu = cpu;
    this.#findRoutine = findRoutine;
    this.stepper = new Stepper(cpu);
  }

  get isHeld(): boolean {
    return this.#holder !== undefined;
  }

  get isAtHalt(): boolean {
    return this.isAtInstruction && !this.isHeld && this.#stoppedAtHalt;
  }

  /** Whether the Z80 is at a HALT, with interrupts enabled. */
  get awaitsInterrupt(): boolean {
    return this.isAtHalt && this.#cpu.registers.iff1 === 1;
  }

  isHeldBy(task: Task<void> | undefined): boolean {
    return this.isHeld && this.#holder?.task === task;
  }

  /** Whether the Z80 is next to run, rather than a routine. */
  get isAtInstruction(): boolean {
    return this.#running === undefined;
  }

  get isInProm(): boolean {
    return this.#running !== undefined && this.#running.resumeAddress === undefined;
  }

  /** The program counter, as a debugger shows it: within a routine, the address of its trap. */
  get address(): number {
    return this.#running?.address ?? this.#cpu.registers.pc;
  }

  /** Whether a checkpoint could stand for every routine that is under way. */
  get isAtRest(): boolean {
    const isRunningAtRest = !this.#running || this.#running.sequel !== undefined;
    return isRunningAtRest && !this.isHeld && this.#areSuspendedAtRest;
  }

  carry(state: Carrier, findSequel: (name: string) => Routine): void {
    const carryRoutine = (own: Carrier, routine: Activation | undefined): Activation => {
      const { address, resumeAddress, stackPointer, sequel = "" } = routine ?? {};
      const place = own.value("place", { address, resumeAddress, stackPointer, sequel });
      return routine ?? ({ ...place, task: findSequel(place.sequel)() } as Activation);
    };
    state.require(state.isRestoring || this.isAtRest, "A routine is under way.");
    state.require(!this.beforeInstruction, "The program is being traced.");
    state.fields(this, "isInterruptWanted", "isSeekingRest");
    this.#running = state.object("running", this.#running, carryRoutine);
    this.#suspended = state.objects("suspended", this.#suspended, carryRoutine);
    this.#firmwareTStates = state.value("firmwareTStates", this.#firmwareTStates);
    this.#stoppedAtHalt = state.value("stoppedAtHalt", this.#stoppedAtHalt);
    state.parts({ stepper: this.stepper });
  }

  get #areSuspendedAtRest(): boolean {
    return this.#suspended.every(({ sequel }) => sequel !== undefined);
  }

  get tStates(): number {
    return this.#cpu.tStates + this.#firmwareTStates;
  }

  /** Drops every routine, wherever it is, and starts again with `prom`. */
  reset(prom: Task<void>): void {
    this.#cpu.reset();
    this.#suspended = [];
    this.#running = { task: prom, address: 0, resumeAddress: undefined };
    this.#holder = undefined;
    this.stepper.cancel();
  }

  /** The program stands still, even within a routine, and `task` runs. It may call no Z80 code. */
  hold(task: Task<void>): void {
    this.#holder = { task };
    this.stepper.cancel();
    this.endRun();
  }

  release(leash?: Leash): void {
    this.#holder = undefined;
    this.stepper.start(leash, this.isAtInstruction);
    this.endRun();
  }

  /** For a held program. A routine that it was in is dropped. */
  goTo(address: number): void {
    this.#running = undefined;
    this.#cpu.registers.pc = address;
  }

  /** Returns false if it stopped because there is nothing to do until something happens. */
  run(budget: number): boolean {
    this.#runEnd = this.tStates + budget;
    while (this.tStates < this.#runEnd) {
      if (!this.#takeTurn()) {
        return false;
      }
      if (this.isSeekingRest && this.isAtRest) {
        this.isSeekingRest = false;
        break;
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

  /**
   * For a routine whose future, from here, the routine `sequel` can stand for: a checkpoint may be
   * taken. The sequel must begin with this same call.
   */
  *offerRest(sequel: string): Task<void> {
    const routine = this.#running;
    if (routine && !routine.sequel && this.isSeekingRest && this.#areSuspendedAtRest) {
      routine.sequel = sequel;
      yield RESTING;
    }
    if (routine) {
      routine.sequel = undefined;
    }
  }

  /** Like `call`, where `sequel` can stand for what follows the return. */
  *callAtRest(address: number, sequel: string | undefined): Task<void> {
    const routine = this.#running as Activation;
    routine.sequel = sequel;
    yield* this.call(address);
    routine.sequel = undefined;
  }

  /** For a routine that has taken the board back: no Z80 code will return to any other. */
  forgetOtherRoutines(): void {
    this.#suspended = [];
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
    if (this.isInProm || this.isHeld) {
      return;
    }
    if (this.#running) {
      this.#suspend();
    }
    this.#callZ80(address);
  }

  #takeTurn(): boolean {
    const holder = this.#holder;
    if (!holder) {
      return this.#running ? this.#runFirmware(this.#running) : this.#runZ80();
    }
    if (holder.wait && !holder.wait.isOver()) {
      return false;
    }
    const step = holder.task.next();
    if (!step.done) {
      holder.wait = step.value;
    } else if (this.#holder === holder) {
      this.release();
    }
    return true;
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
    const isWaiting = routine.wait !== undefined && !routine.wait.isOver();
    // A routine that waits or spends time stands for a Z80 loop, which would take interrupts.
    const takesInterrupt =
      (isWaiting || routine.wait === PAUSE) &&
      this.isInterruptWanted &&
      this.#cpu.registers.iff1 === 1 &&
      routine.resumeAddress !== undefined;
    if (takesInterrupt) {
      routine.wait = isWaiting ? routine.wait : undefined;
      this.#suspend();
    }
    if (takesInterrupt || isWaiting) {
      return takesInterrupt;
    }
    try {
      const step = routine.task.next();
      if (step.done) {
        this.#running = undefined;
        this.#return();
        routine.returned?.();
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
    const reason = this.stepper.run(Math.max(1, budget));
    this.#stoppedAtHalt = reason === "halt";
    if (reason !== "trap") {
      return reason === "budget";
    }
    const trap = readTrap(this.#cpu.memory, this.#cpu.registers.pc);
    if (trap?.kind === "enter") {
      this.#firmwareTStates += TRAP_T_STATES;
      this.#enter(trap.name, trap.resumeAddress);
    } else if (trap) {
      this.#resume(trap.resumeAddress);
    }
    return true;
  }

  #enter(name: string, resumeAddress: number): void {
    const address = (this.#cpu.registers.pc - TRAP_OPCODE.length) & 0xffff;
    const routine: Activation = { task: this.#findRoutine(name)(), address, resumeAddress };
    this.#running = routine;
    routine.returned = this.observer?.entered(name);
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
