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
import type { Cpu } from "../../z80/index.ts";
import type { Scheduler } from "../scheduler.ts";
import { Z80_LOOP } from "./thresholds.ts";

export type Idleness = "busy" | "expectant" | "dozing" | "asleep";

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

export class Z80Loops {
  idleness: Idleness = "busy";

  readonly #cpu: Cpu;
  readonly #scheduler: Scheduler;
  readonly #snapshot = new Uint8Array(MEMORY_SIZE);
  #snapshotRegisters: number[] = [];
  #witnesses: number[] = [];
  #polls = 0;
  #nextCheckpoint: number = Z80_LOOP.firstCheckpoint;
  #firstPollTime = 0;
  #checkpoint = { polls: 0, time: 0 };
  #trace: Trace | undefined;

  constructor(cpu: Cpu, scheduler: Scheduler) {
    this.#cpu = cpu;
    this.#scheduler = scheduler;
  }

  /** Whether the program has been expecting a key for a while. */
  get isLingering(): boolean {
    const quietTime = this.#scheduler.tStates - this.#firstPollTime;
    return this.idleness === "expectant" && quietTime >= Z80_LOOP.lingeringTStates;
  }

  noteActivity(): void {
    this.idleness = "busy";
    this.#polls = 0;
    this.#nextCheckpoint = Z80_LOOP.firstCheckpoint;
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
      this.#trace.changesLittle ||= this.#changesAtMost(Z80_LOOP.smallChangedBytes);
    }
    if (++this.#polls === 1) {
      this.#firstPollTime = this.#scheduler.tStates;
    }
    if (this.#polls > Z80_LOOP.firstCheckpoint && this.#isAtSnapshot()) {
      this.idleness = "asleep";
    } else if (this.#polls >= this.#nextCheckpoint) {
      this.idleness = this.#judgeLoop();
      this.#takeSnapshot();
    } else if (
      this.#nextCheckpoint >= Z80_LOOP.expectantPolls &&
      this.#polls === this.#nextCheckpoint - Z80_LOOP.tracedPolls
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
    const isForKeys =
      trace && (trace.instructions.size <= Z80_LOOP.smallInstructions || trace.pollSites.size > 1);
    this.#stopTracing();
    const { tStates } = this.#scheduler;
    const quietTime = tStates - this.#firstPollTime;
    const tStatesPerPoll =
      (tStates - this.#checkpoint.time) / (this.#polls - this.#checkpoint.polls);
    if (isForKeys && trace.changesLittle && tStatesPerPoll <= Z80_LOOP.smallTStates) {
      return quietTime >= Z80_LOOP.dozingTStates ? "dozing" : "expectant";
    }
    return quietTime >= Z80_LOOP.absurdTStates && this.#changesAtMost(Z80_LOOP.anyChangedBytes)
      ? "dozing"
      : "busy";
  }

  #takeSnapshot(): void {
    this.#snapshot.set(this.#cpu.memory.bytes.subarray(0, MEMORY_SIZE));
    this.#snapshotRegisters = REGISTER_NAMES.map((name) => this.#cpu.registers[name]);
    this.#checkpoint = { polls: this.#polls, time: this.#scheduler.tStates };
    // A dozing program is looked at often, so that it is let go soon if it starts to work.
    const interval =
      this.idleness === "dozing"
        ? Z80_LOOP.dozingCheckPolls
        : Math.min(this.#polls, Z80_LOOP.longestCyclePolls);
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
