// Tells a program that polls for a key because it is waiting from one that polls as it works,
// as MBASIC does between statements. It watches runs of empty polls with no other activity.
//
// - If registers and memory come round to an earlier state, the program is in a loop that only a
//   key can end. That is proof, and the board sleeps. (Brent's method finds the cycle.)
// - A loop that counts never comes round. If it is short and changes only a few bytes, it is taken
//   for waiting: at first just enough to be fed pasted text, and after a while to be slowed down.
import type { Cpu } from "../z80/index.ts";

export type Idleness = "busy" | "expectant" | "dozing" | "asleep";

/** Most runs of polls are shorter than this, and cost no snapshot. */
const FIRST_CHECKPOINT = 16;
const EXPECTANT_POLLS = 256;
/** Five seconds at 4 MHz: longer than the delays that programs time by counting polls. */
const DOZING_T_STATES = 20_000_000;
const TIGHT_LOOP_T_STATES = 1200;
const TIGHT_LOOP_CHANGED_BYTES = 8;
/** How many places that have differed are tried before all of memory is compared. */
const MAX_WITNESSES = 8;

const MEMORY_SIZE = 0x10000;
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

export class IdleDetector {
  idleness: Idleness = "busy";

  readonly #cpu: Cpu;
  readonly #snapshot = new Uint8Array(MEMORY_SIZE);
  #snapshotRegisters: number[] = [];
  #witnesses: number[] = [];
  #polls = 0;
  #nextCheckpoint = FIRST_CHECKPOINT;
  #firstPollTime = 0;
  #checkpoint = { polls: 0, time: 0 };

  constructor(cpu: Cpu) {
    this.#cpu = cpu;
  }

  noteActivity(): void {
    this.idleness = "busy";
    this.#polls = 0;
    this.#nextCheckpoint = FIRST_CHECKPOINT;
  }

  /** `time` is in T-states. */
  noteEmptyPoll(time: number): Idleness {
    if (++this.#polls === 1) {
      this.#firstPollTime = time;
    }
    if (this.#polls > FIRST_CHECKPOINT && this.#isAtSnapshot()) {
      this.idleness = "asleep";
    } else if (this.#polls === this.#nextCheckpoint) {
      this.idleness = this.#judgeLoop(time);
      this.#takeSnapshot(time);
    }
    return this.idleness;
  }

  #judgeLoop(time: number): Idleness {
    const tStatesPerPoll = (time - this.#checkpoint.time) / (this.#polls - this.#checkpoint.polls);
    const isTight =
      this.#polls >= EXPECTANT_POLLS &&
      tStatesPerPoll <= TIGHT_LOOP_T_STATES &&
      this.#changedAddresses(TIGHT_LOOP_CHANGED_BYTES + 1).length <= TIGHT_LOOP_CHANGED_BYTES;
    if (!isTight) {
      return "busy";
    }
    return time - this.#firstPollTime >= DOZING_T_STATES ? "dozing" : "expectant";
  }

  #takeSnapshot(time: number): void {
    this.#snapshot.set(this.#cpu.memory.bytes.subarray(0, MEMORY_SIZE));
    this.#snapshotRegisters = REGISTER_NAMES.map((name) => this.#cpu.registers[name]);
    this.#checkpoint = { polls: this.#polls, time };
    // A dozing program is looked at often, so that it is let go soon if it starts to work.
    this.#nextCheckpoint =
      this.#polls + (this.idleness === "dozing" ? EXPECTANT_POLLS : this.#polls);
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
