// The BIOS as its callers see it: every call goes through the jump table, so that patches apply.
import { sameBytes } from "#disk-store/formats/volume";
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import type { Machine } from "../../../board/machine.ts";
import { Address, DOCUMENTED_MAP, LARGE_MAP, Offset, type MemoryMap } from "../memory-map.ts";

const JP = 0xc3;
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

export function vectorAddress(vector: number, map = DOCUMENTED_MAP): number {
  return map.bios + vector * JUMP_SIZE;
}

export class Bios {
  map = DOCUMENTED_MAP;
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

  /** The system for that map has just been put in memory, as it is on the disk. */
  noteUnpatched(map: MemoryMap): void {
    this.map = map;
    this.#unpatchedDiskVectors = this.#diskVectors();
  }

  get isDiskPatched(): boolean {
    return !sameBytes(this.#diskVectors(), this.#unpatchedDiskVectors);
  }

  /** The two jumps that tell a program where the system is. */
  writePageZeroJumps(): void {
    const { memory } = this.#machine;
    for (const [place, target] of [
      [Address.warmBootJump, vectorAddress(Vector.warmBoot, this.map)],
      [Address.bdosJump, this.map.bdos + Offset.bdosEntry],
    ] as const) {
      memory.writeByte(place, JP);
      memory.writeWord(place + 1, target);
    }
  }

  releasePrinter(): Task<void> {
    return this.#machine.call(this.map.overlay + Offset.overlayReleasePrinter);
  }

  /** Returns A. */
  *call(vector: number, bc = 0): Task<number> {
    this.#machine.registers.bc = bc;
    yield* this.#machine.call(vectorAddress(vector, this.map));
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
    this.map = state.choice("map", this.map, [DOCUMENTED_MAP, LARGE_MAP]);
    this.#unpatchedDiskVectors = state.value("unpatchedDiskVectors", this.#unpatchedDiskVectors);
    state.fields(this.place, "drive", "track", "sector", "dma");
  }

  #diskVectors(): Uint8Array {
    const size = (Vector.listStatus - Vector.selectDisk) * JUMP_SIZE;
    return this.#machine.memory.read(vectorAddress(Vector.selectDisk, this.map), size);
  }
}
