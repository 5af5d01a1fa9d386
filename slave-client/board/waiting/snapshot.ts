// The Z80's state at one poll, to compare with later ones. If it comes round again, the program is in
// a loop that only a key can end. With snapshots at doubling intervals, this is Brent's method.
import type { Cpu } from "../../z80/index.ts";
import type { Carrier } from "../carrier.ts";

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

export class Snapshot {
  readonly #cpu: Cpu;
  #memory: Uint8Array | undefined;
  #registers: number[] = [];
  #witnesses: number[] = [];

  constructor(cpu: Cpu) {
    this.#cpu = cpu;
  }

  take(): void {
    this.#memory ??= new Uint8Array(MEMORY_SIZE);
    this.#memory.set(this.#cpu.memory.bytes.subarray(0, MEMORY_SIZE));
    this.#registers = REGISTER_NAMES.map((name) => this.#cpu.registers[name]);
  }

  hasChanged(address: number): boolean {
    return this.#cpu.memory.bytes[address] !== this.#memory?.[address];
  }

  hasComeRound(): boolean {
    const { registers } = this.#cpu;
    if (
      this.#witnesses.some((address) => this.hasChanged(address)) ||
      REGISTER_NAMES.some((name, index) => registers[name] !== this.#registers[index])
    ) {
      return false;
    }
    const changed = this.#changedAddresses(MAX_WITNESSES);
    this.#witnesses = [...changed, ...this.#witnesses].slice(0, MAX_WITNESSES);
    return changed.length === 0;
  }

  changesAtMost(limit: number): boolean {
    return this.#changedAddresses(limit + 1).length <= limit;
  }

  carry(state: Carrier): void {
    this.#memory = state.value("memory", this.#memory);
    this.#registers = state.value("registers", this.#registers);
    this.#witnesses = state.value("witnesses", this.#witnesses);
  }

  #changedAddresses(limit: number): number[] {
    const { bytes } = this.#cpu.memory;
    const before = this.#memory ?? [];
    const changed: number[] = [];
    for (let address = 0; address < MEMORY_SIZE && changed.length < limit; address++) {
      if (bytes[address] !== before[address]) {
        changed.push(address);
      }
    }
    return changed;
  }
}
