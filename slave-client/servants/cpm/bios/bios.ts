// The BIOS as its callers see it: every call goes through the jump table, so that patches apply.
import { sameBytes } from "#disk-store/formats/volume";
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import type { Machine } from "../../../board/machine.ts";
import { Address } from "../memory-map.ts";

const JUMP_SIZE = 3;

/** Places in the jump table. */
export const Vector = {
  coldBoot: 0,
  warmBoot: 1,
  consoleStatus: 2,
  consoleInput: 3,
  consoleOutput: 4,
  list: 5,
  punch: 6,
  reader: 7,
  home: 8,
  selectDisk: 9,
  setTrack: 10,
  setSector: 11,
  setDma: 12,
  read: 13,
  write: 14,
  listStatus: 15,
  translate: 16,
} as const;

export function vectorAddress(vector: number): number {
  return Address.bios + vector * JUMP_SIZE;
}

export class Bios {
  /** What the next transfer works on. The BDOS sets the drive and the DMA address too. */
  readonly place = { drive: 0, track: 0, sector: 0, dma: Address.defaultDma as number };
  /** Whether the BDOS is moving its own sectors through the jump table. */
  isServingBdos = false;
  /** The record after the last that was moved. */
  nextRecord = 0;

  readonly #machine: Machine;
  #unpatchedDiskVectors: Uint8Array = new Uint8Array(0);

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  /** SLVCPM has just been loaded. */
  noteUnpatched(): void {
    this.#unpatchedDiskVectors = this.#diskVectors();
  }

  get isDiskPatched(): boolean {
    return !sameBytes(this.#diskVectors(), this.#unpatchedDiskVectors);
  }

  /** Returns A. */
  *call(vector: number, bc = 0): Task<number> {
    this.#machine.registers.bc = bc;
    yield* this.#machine.call(vectorAddress(vector));
    return this.#machine.registers.a;
  }

  /** Returns HL. */
  *callForWord(vector: number, bc: number, de: number): Task<number> {
    this.#machine.registers.de = de;
    yield* this.call(vector, bc);
    return this.#machine.registers.hl;
  }

  carry(state: Carrier): void {
    state.fields(this, "isServingBdos", "nextRecord");
    this.#unpatchedDiskVectors = state.value("unpatchedDiskVectors", this.#unpatchedDiskVectors);
    state.fields(this.place, "drive", "track", "sector", "dma");
  }

  #diskVectors(): Uint8Array {
    const start = vectorAddress(Vector.selectDisk);
    return this.#machine.memory.read(start, vectorAddress(Vector.listStatus) - start);
  }
}
