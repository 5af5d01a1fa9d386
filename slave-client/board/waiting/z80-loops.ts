// The judge's evidence from the Z80: a run of empty polls with no other activity. MBASIC polls
// between statements as it works, so polling alone shows nothing.
//
// - If the Z80's state comes round, that is proof of waiting.
// - A loop that counts or stirs a random seed never comes round. It may be waiting if it changes
//   only a few bytes, and is little code. An interpreter's statement is far more code than that.
// - A wait written in BASIC shows itself by polling from two places: INKEY$, and the break check.
//   But not while one FOR loop goes on counting, since that will end.
// - Any other loop looks like work, and is slowed only when it has gone on absurdly long.
import type { Cpu } from "../../z80/index.ts";
import { T_STATES_PER_MS } from "../board-clock.ts";
import type { Carrier } from "../carrier.ts";
import type { Scheduler } from "../scheduler.ts";
import type { Idleness } from "./patience.ts";
import { Snapshot } from "./snapshot.ts";
import {
  DOZE,
  FIRST_LOOK_POLLS,
  LONGEST_CYCLE_POLLS,
  Z80_LOOP,
  type LoopKind,
} from "./thresholds.ts";

/** Gives the most idle that a loop may be taken for, now that it has made so many more polls. */
export type Ceiling = (polls: number, kind: LoopKind) => Idleness;

/** The word here is where a program's memory ends and the system's begins. */
const SYSTEM_BASE_POINTER = 6;
const PROGRAM_START = 0x100;

/** MBASIC keeps a FOR loop on the stack, starting with this byte and its variable's address. */
const FOR_MARK = 0x82;
const VARIABLE_OFFSETS = [0, 1, 2, 3];
/** Room for a dozen loops and subroutines. */
const STACK_SEARCHED = 256;

interface Trace {
  readonly instructions: Set<number>;
  /** The places in the program from which it has polled. */
  readonly pollSites: Set<number>;
  lastProgramAddress: number;
  /** Tried at each poll, since only one of them is at the snapshot's point of the loop. */
  changesLittle: boolean;
}

export class Z80Loops {
  idleness: Idleness = "busy";
  /** Since the last activity. */
  polls = 0;

  readonly #cpu: Cpu;
  readonly #scheduler: Scheduler;
  readonly #ceiling: Ceiling;
  readonly #snapshot: Snapshot;
  #nextCheckpoint = FIRST_LOOK_POLLS;
  #firstPollTime = 0;
  #checkpoint = { polls: 0, time: 0 };
  /** Whatever is on the stack from here up has been there at every poll since the checkpoint. */
  #highestStack = 0;
  #trace: Trace | undefined;

  constructor(cpu: Cpu, scheduler: Scheduler, ceiling: Ceiling) {
    this.#cpu = cpu;
    this.#scheduler = scheduler;
    this.#ceiling = ceiling;
    this.#snapshot = new Snapshot(cpu);
  }

  /** Whether the program has been expecting a key for a while. */
  get isLingering(): boolean {
    return this.idleness === "expectant" && this.#quietTime >= Z80_LOOP.lingeringTStates;
  }

  noteActivity(): void {
    this.idleness = "busy";
    this.polls = 0;
    this.#nextCheckpoint = FIRST_LOOK_POLLS;
    this.#stopTracing();
  }

  /** For hardware that knows better. It holds until the next activity. */
  noteAsleep(): void {
    this.noteActivity();
    this.idleness = "asleep";
  }

  noteEmptyPoll(): void {
    if (this.#trace) {
      this.#trace.pollSites.add(this.#trace.lastProgramAddress);
      this.#trace.changesLittle ||= this.#snapshot.changesAtMost(Z80_LOOP.smallChangedBytes);
    }
    if (++this.polls === 1) {
      this.#firstPollTime = this.#scheduler.tStates;
    }
    this.#highestStack = Math.max(this.#highestStack, this.#cpu.registers.sp);
    if (this.polls > FIRST_LOOK_POLLS && this.#snapshot.hasComeRound()) {
      this.idleness = "asleep";
    } else if (this.polls >= this.#nextCheckpoint) {
      this.idleness = this.#judgeLoop();
      this.#passCheckpoint();
    } else if (
      this.#nextCheckpoint >= Z80_LOOP.expectantPolls &&
      this.polls === this.#nextCheckpoint - Z80_LOOP.tracedPolls
    ) {
      this.#startTracing();
    }
  }

  carry(state: Carrier): void {
    state.require(this.#trace === undefined, "A loop is being traced.");
    state.fields(this, "idleness", "polls");
    state.parts({ snapshot: this.#snapshot });
    this.#nextCheckpoint = state.value("nextCheckpoint", this.#nextCheckpoint);
    this.#firstPollTime = state.value("firstPollTime", this.#firstPollTime);
    this.#checkpoint = state.value("checkpoint", this.#checkpoint);
    this.#highestStack = state.value("highestStack", this.#highestStack);
  }

  get #quietTime(): number {
    return this.#scheduler.tStates - this.#firstPollTime;
  }

  #startTracing(): void {
    const trace: Trace = {
      instructions: new Set(),
      pollSites: new Set(),
      lastProgramAddress: 0,
      changesLittle: false,
    };
    const deadline = this.#scheduler.tStates + Z80_LOOP.tracedPolls * Z80_LOOP.smallTStates;
    const systemBase = this.#cpu.memory.readWord(SYSTEM_BASE_POINTER);
    this.#trace = trace;
    this.#scheduler.beforeInstruction = (address) => {
      trace.instructions.add(address);
      if (address >= PROGRAM_START && address < systemBase) {
        trace.lastProgramAddress = address;
      }
      if (this.#scheduler.tStates > deadline) {
        this.#stopTracing();
      }
    };
  }

  #stopTracing(): void {
    this.#trace = undefined;
    this.#scheduler.beforeInstruction = undefined;
  }

  #judgeLoop(): Idleness {
    const trace = this.#trace;
    this.#stopTracing();
    const polls = this.polls - this.#checkpoint.polls;
    const isTight =
      this.#scheduler.tStates - this.#checkpoint.time <= polls * Z80_LOOP.smallTStates;
    const isSmall = trace !== undefined && trace.instructions.size <= Z80_LOOP.smallInstructions;
    const isBasic = !isSmall && trace !== undefined && trace.pollSites.size > 1;
    if (isBasic && this.#isInForLoop()) {
      return "busy";
    }
    if ((isSmall || isBasic) && isTight && trace.changesLittle) {
      const ceiling = this.#ceiling(polls, isSmall ? "machineCode" : "basic");
      const isTooSoon = ceiling === "dozing" && this.#quietTime < DOZE.afterMs * T_STATES_PER_MS;
      return isTooSoon ? "expectant" : ceiling;
    }
    const isAbsurd = this.#quietTime >= Z80_LOOP.absurdTStates;
    return isAbsurd && this.#snapshot.changesAtMost(Z80_LOOP.anyChangedBytes) ? "dozing" : "busy";
  }

  /** Whether a FOR loop has lasted since the checkpoint, and its variable has moved on. */
  #isInForLoop(): boolean {
    const { memory } = this.#cpu;
    const hasChanged = (address: number): boolean => this.#snapshot.hasChanged(address & 0xffff);
    const isLasting = (frame: number): boolean => ![frame, frame + 1, frame + 2].some(hasChanged);
    const hasMoved = (variable: number): boolean =>
      VARIABLE_OFFSETS.some((offset) => hasChanged(variable + offset));
    for (let frame = this.#highestStack; frame < this.#highestStack + STACK_SEARCHED; frame++) {
      if (
        memory.readByte(frame) === FOR_MARK &&
        isLasting(frame) &&
        hasMoved(memory.readWord(frame + 1))
      ) {
        return true;
      }
    }
    return false;
  }

  #passCheckpoint(): void {
    this.#snapshot.take();
    this.#checkpoint = { polls: this.polls, time: this.#scheduler.tStates };
    this.#highestStack = this.#cpu.registers.sp;
    // A dozing program is looked at often, so that it is let go soon if it starts to work.
    const interval =
      this.idleness === "dozing"
        ? Z80_LOOP.dozingCheckPolls
        : Math.min(this.polls, LONGEST_CYCLE_POLLS);
    this.#nextCheckpoint = this.polls + interval;
  }
}
