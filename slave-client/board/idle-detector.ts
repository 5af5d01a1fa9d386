// Tells a program that polls for a key because it is waiting from one that polls as it works,
// as MBASIC does between statements. It watches runs of empty polls with no other activity.
//
// - If registers and memory come round to an earlier state, the program is in a loop that only a
//   key can end. That is proof, and the board sleeps. (Brent's method finds the cycle.)
// - A loop that counts or stirs a random seed never comes round. If it is little code and changes
//   only a few bytes, it is taken for waiting: at first just enough to be fed pasted text, and
//   after a while to be slowed down. An interpreter's statement is far more code than that.
// - A wait written in BASIC shows itself by polling from two places: INKEY$, and the break check.
// - Any other loop looks like work, and is slowed only when it has gone on absurdly long.
import type { Cpu } from "../z80/index.ts";
import type { Processor } from "./processor.ts";

export type Idleness = "busy" | "expectant" | "dozing" | "asleep";

/** Most runs of polls are shorter than this, and cost no snapshot. */
const FIRST_CHECKPOINT = 16;
const EXPECTANT_POLLS = 128;
const DOZING_CHECK_POLLS = 1024;
/** Enough for a 16-bit counter, with a few polls each time round. */
const LONGEST_CYCLE_POLLS = 2 ** 18;
/** A second at 4 MHz: longer than the pauses that programs make as they draw a screen. */
const LINGERING_T_STATES = 4e6;
/** Five seconds at 4 MHz: longer than the delays that programs time by counting polls. */
const DOZING_T_STATES = 20e6;
/** Seven hours at 4 MHz. */
const ABSURD_T_STATES = 100e9;

/** With the system's own share, WordStar's and Zork's loops are under this; MBASIC's NEXT is over. */
const SMALL_LOOP_INSTRUCTIONS = 140;
const SMALL_LOOP_T_STATES = 8000;
const SMALL_LOOP_CHANGED_BYTES = 16;
const ANY_LOOP_CHANGED_BYTES = 48;
/** The loop is traced for this many polls before a checkpoint: a few statements' worth. */
const TRACED_POLLS = 6;
/** How many places that have differed are tried before all of memory is compared. */
const MAX_WITNESSES = 8;

const MEMORY_SIZE = 0x10000;
/** The word here is where a program's memory ends and the system's begins. */
const SYSTEM_BASE_POINTER = 6;
const PROGRAM_START = 0x100;
const REGISTER_NAMES = [
  "hl",
  "de",
  "bc",
  "af",
  "sp",
  "pc",
  "ix",
  "iy",
  "alternateAf",
  "alternateBc",
  "alternateDe",
  "alternateHl",
] as const;

interface Trace {
  readonly instructions: Set<number>;
  /** The places in the program from which it has polled. */
  readonly pollSites: Set<number>;
  lastProgramAddress: number;
  /** Tried at each poll, since only one of them is at the snapshot's point of the loop. */
  changesLittle: boolean;
}

export class IdleDetector {
  idleness: Idleness = "busy";

  readonly #cpu: Cpu;
  readonly #processor: Processor;
  readonly #snapshot = new Uint8Array(MEMORY_SIZE);
  #snapshotRegisters: number[] = [];
  #witnesses: number[] = [];
  #polls = 0;
  #nextCheckpoint = FIRST_CHECKPOINT;
  #firstPollTime = 0;
  #checkpoint = { polls: 0, time: 0 };
  #trace: Trace | undefined;

  constructor(cpu: Cpu, processor: Processor) {
    this.#cpu = cpu;
    this.#processor = processor;
  }

  /** Whether the program has been expecting a key for a while. */
  get isLingering(): boolean {
    const quietTime = this.#processor.tStates - this.#firstPollTime;
    return this.idleness === "expectant" && quietTime >= LINGERING_T_STATES;
  }

  noteActivity(): void {
    this.idleness = "busy";
    this.#polls = 0;
    this.#nextCheckpoint = FIRST_CHECKPOINT;
    this.#stopTracing();
  }

  /** For hardware that knows better. It holds until the next activity. */
  noteAsleep(): void {
    this.noteActivity();
    this.idleness = "asleep";
  }

  noteEmptyPoll(): Idleness {
    if (this.#trace) {
      this.#trace.pollSites.add(this.#trace.lastProgramAddress);
      this.#trace.changesLittle ||= this.#changesAtMost(SMALL_LOOP_CHANGED_BYTES);
    }
    if (++this.#polls === 1) {
      this.#firstPollTime = this.#processor.tStates;
    }
    if (this.#polls > FIRST_CHECKPOINT && this.#isAtSnapshot()) {
      this.idleness = "asleep";
    } else if (this.#polls >= this.#nextCheckpoint) {
      this.idleness = this.#judgeLoop();
      this.#takeSnapshot();
    } else if (
      this.#nextCheckpoint >= EXPECTANT_POLLS &&
      this.#polls === this.#nextCheckpoint - TRACED_POLLS
    ) {
      this.#startTracing();
    }
    return this.idleness;
  }

  #startTracing(): void {
    const trace: Trace = {
      instructions: new Set(),
      pollSites: new Set(),
      lastProgramAddress: 0,
      changesLittle: false,
    };
    const deadline = this.#processor.tStates + TRACED_POLLS * SMALL_LOOP_T_STATES;
    const systemBase = this.#cpu.memory.readWord(SYSTEM_BASE_POINTER);
    this.#trace = trace;
    this.#processor.beforeInstruction = (address) => {
      trace.instructions.add(address);
      if (address >= PROGRAM_START && address < systemBase) {
        trace.lastProgramAddress = address;
      }
      if (this.#processor.tStates > deadline) {
        this.#stopTracing();
      }
    };
  }

  #stopTracing(): void {
    this.#trace = undefined;
    this.#processor.beforeInstruction = undefined;
  }

  #judgeLoop(): Idleness {
    const trace = this.#trace;
    const isForKeys =
      trace && (trace.instructions.size <= SMALL_LOOP_INSTRUCTIONS || trace.pollSites.size > 1);
    this.#stopTracing();
    const { tStates } = this.#processor;
    const quietTime = tStates - this.#firstPollTime;
    const tStatesPerPoll =
      (tStates - this.#checkpoint.time) / (this.#polls - this.#checkpoint.polls);
    if (isForKeys && trace.changesLittle && tStatesPerPoll <= SMALL_LOOP_T_STATES) {
      return quietTime >= DOZING_T_STATES ? "dozing" : "expectant";
    }
    return quietTime >= ABSURD_T_STATES && this.#changesAtMost(ANY_LOOP_CHANGED_BYTES)
      ? "dozing"
      : "busy";
  }

  #takeSnapshot(): void {
    this.#snapshot.set(this.#cpu.memory.bytes.subarray(0, MEMORY_SIZE));
    this.#snapshotRegisters = REGISTER_NAMES.map((name) => this.#cpu.registers[name]);
    this.#checkpoint = { polls: this.#polls, time: this.#processor.tStates };
    // A dozing program is looked at often, so that it is let go soon if it starts to work.
    const interval =
      this.idleness === "dozing" ? DOZING_CHECK_POLLS : Math.min(this.#polls, LONGEST_CYCLE_POLLS);
    this.#nextCheckpoint = this.#polls + interval;
  }

  #isAtSnapshot(): boolean {
    const { registers, memory } = this.#cpu;
    if (
      this.#witnesses.some((address) => memory.bytes[address] !== this.#snapshot[address]) ||
      REGISTER_NAMES.some((name, index) => registers[name] !== this.#snapshotRegisters[index])
    ) {
      return false;
    }
    const changed = this.#changedAddresses(MAX_WITNESSES);
    this.#witnesses = [...changed, ...this.#witnesses].slice(0, MAX_WITNESSES);
    return changed.length === 0;
  }

  #changesAtMost(limit: number): boolean {
    return this.#changedAddresses(limit + 1).length <= limit;
  }

  #changedAddresses(limit: number): number[] {
    const { bytes } = this.#cpu.memory;
    const snapshot = this.#snapshot;
    const changed: number[] = [];
    for (let address = 0; address < MEMORY_SIZE && changed.length < limit; address++) {
      if (bytes[address] !== snapshot[address]) {
        changed.push(address);
      }
    }
    return changed;
  }
}
