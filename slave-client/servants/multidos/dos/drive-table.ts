// The drive control table: sixteen bytes in memory for each drive number. Programs may change them.
import { sectorsPerCylinder, type Geometry } from "#disk-store/formats/multidos/index";
import type { Computer } from "../../trs80/index.ts";

const DCT_SIZE = 16;

export const DctAt = {
  medium: 0,
  unit: 1,
  heads: 2,
  directoryCylinder: 3,
  sectorsPerGranule: 6,
  granulesPerCylinder: 7,
  sectorsPerHead: 8,
  recordSectors: 9,
  /** High byte first. For a MEMDISK, its address. */
  cylinderOffset: 12,
  cylinders: 15,
} as const;

const Medium = { hard: 0x50, memory: 0xd0 } as const;
const Unit = {
  physical: 0x07,
  memory: 0x08,
  notFloppy: 0x10,
  protected: 0x40,
  absent: 0x80,
} as const;
const NIL = 0xff;

/** A view of one drive's bytes. */
export class Dct {
  readonly address: number;
  readonly #memory: Computer["memory"];

  constructor({ memory, at }: Computer, drive: number) {
    this.#memory = memory;
    this.address = at.DCT + drive * DCT_SIZE;
  }

  byteAt(offset: number): number {
    return this.#memory.readByte(this.address + offset);
  }

  get isNil(): boolean {
    return this.#has(Unit.absent);
  }

  get isMemory(): boolean {
    return !this.isNil && this.#has(Unit.memory);
  }

  /** 0 to 6 are the slave's logical drives 1 to 7, and 7 is the system disk. */
  get physical(): number | undefined {
    return this.isNil || this.isMemory ? undefined : this.byteAt(DctAt.unit) & Unit.physical;
  }

  get isProtected(): boolean {
    return !this.isNil && this.#has(Unit.protected);
  }

  set isProtected(isProtected: boolean) {
    if (!this.isNil) {
      const others = this.byteAt(DctAt.unit) & ~Unit.protected;
      this.#write(DctAt.unit, others | (isProtected ? Unit.protected : 0));
    }
  }

  get memoryAddress(): number {
    return (this.byteAt(DctAt.cylinderOffset) << 8) | this.byteAt(DctAt.cylinderOffset + 1);
  }

  makeNil(): void {
    this.#write(DctAt.unit, NIL);
  }

  /** Every segment and floppy is a hard disk to MULTIDOS. */
  connect(physical: number): void {
    const kept = this.isProtected ? Unit.protected : 0;
    this.#write(DctAt.medium, Medium.hard, Unit.notFloppy | kept | (physical & Unit.physical));
  }

  connectMemory(address: number): void {
    this.#write(DctAt.medium, Medium.memory, Unit.notFloppy | Unit.memory);
    this.#write(DctAt.cylinderOffset, address >> 8, address & 0xff);
  }

  describe(geometry: Geometry): void {
    this.#write(DctAt.heads, geometry.heads, geometry.directoryCylinder);
    this.#write(DctAt.sectorsPerGranule, geometry.sectorsPerGranule, geometry.granulesPerCylinder);
    this.#write(DctAt.sectorsPerHead, sectorsPerCylinder(geometry) / geometry.heads);
    this.#write(DctAt.recordSectors, geometry.recordSectors);
    this.#write(DctAt.cylinders, geometry.cylinders);
  }

  #has(bit: number): boolean {
    return (this.byteAt(DctAt.unit) & bit) !== 0;
  }

  #write(offset: number, ...values: number[]): void {
    this.#memory.write(this.address + offset, Uint8Array.from(values));
  }
}
