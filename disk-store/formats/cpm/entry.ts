// A directory entry. The first 32 bytes of a file control block have the same layout.
//
//   0      1-8    9-11   12   13   14   15   16-31
//   user   name   type   EX   S1   S2   RC   block numbers
//
// Bit 7 of each character of the name and type is an attribute.
import { bytesOf } from "#protocol";
import { BLOCK_MAP_SIZE, ENTRY_SIZE, RECORDS_PER_EXTENT, type Geometry } from "./geometry.ts";

export const At = {
  user: 0,
  name: 1,
  type: 9,
  readOnly: 9,
  system: 10,
  archived: 11,
  extent: 12,
  reserved: 13,
  module: 14,
  recordCount: 15,
  blocks: 16,
} as const;

export const NAME_LENGTH = 8;
export const TYPE_LENGTH = 3;
export const ATTRIBUTE_BIT = 0x80;
/** In place of the user number: the entry is free. */
export const UNUSED = 0xe5;
export const MAX_USER = 31;
export const EXTENTS_PER_MODULE = 32;
export const MODULE_MASK = 0x3f;
/** 8 MB. */
export const MAX_FILE_RECORDS = 0x10000;

export class Entry {
  /** Not a copy: changes go to the directory or memory that it is part of. */
  readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  static create(user: number, fileName: string): Entry {
    const entry = new Entry(new Uint8Array(ENTRY_SIZE));
    entry.user = user;
    entry.fileName = fileName;
    return entry;
  }

  byteAt(position: number): number {
    return this.bytes[position] ?? 0;
  }

  get user(): number {
    return this.byteAt(At.user);
  }

  set user(user: number) {
    this.bytes[At.user] = user;
  }

  /** Later systems keep labels and time stamps under higher user numbers. */
  get isFile(): boolean {
    return this.user <= MAX_USER;
  }

  /** Name and type as eleven characters, without attributes. */
  get paddedName(): string {
    let name = "";
    for (let position: number = At.name; position < At.extent; position++) {
      name += String.fromCharCode(this.byteAt(position) & ~ATTRIBUTE_BIT);
    }
    return name;
  }

  /** What tells a file of this name, in that user area, from every other on the disk. */
  keyIn(user: number): string {
    return `${user}:${this.paddedName}`;
  }

  /** As NAME.TYP. */
  get fileName(): string {
    const padded = this.paddedName;
    const name = padded.slice(0, NAME_LENGTH).trimEnd();
    const type = padded.slice(NAME_LENGTH).trimEnd();
    return type === "" ? name : `${name}.${type}`;
  }

  set fileName(fileName: string) {
    const [name = "", type = ""] = fileName.split(".");
    this.bytes.set(bytesOf(name.padEnd(NAME_LENGTH) + type.padEnd(TYPE_LENGTH)), At.name);
  }

  hasAttribute(position: number): boolean {
    return (this.byteAt(position) & ATTRIBUTE_BIT) !== 0;
  }

  setAttribute(position: number, isOn: boolean): void {
    this.bytes[position] = (this.byteAt(position) & ~ATTRIBUTE_BIT) | (isOn ? ATTRIBUTE_BIT : 0);
  }

  /** EX and S2 as one number. In the directory it is the last 16K extent that the entry uses. */
  get extent(): number {
    const module = this.byteAt(At.module) & MODULE_MASK;
    return module * EXTENTS_PER_MODULE + (this.byteAt(At.extent) % EXTENTS_PER_MODULE);
  }

  set extent(extent: number) {
    this.bytes[At.extent] = extent % EXTENTS_PER_MODULE;
    this.bytes[At.module] = Math.floor(extent / EXTENTS_PER_MODULE);
  }

  get recordCount(): number {
    return this.byteAt(At.recordCount);
  }

  set recordCount(count: number) {
    this.bytes[At.recordCount] = count;
  }

  /** The number, within the file, of the record after this entry's last. */
  get endRecord(): number {
    return this.extent * RECORDS_PER_EXTENT + Math.min(this.recordCount, RECORDS_PER_EXTENT);
  }

  firstRecord(geometry: Geometry): number {
    return (this.extent & ~geometry.extentMask) * RECORDS_PER_EXTENT;
  }

  /** 0 where nothing has been written. */
  block(geometry: Geometry, slot: number): number {
    if (geometry.blocksPerEntry === BLOCK_MAP_SIZE) {
      return this.byteAt(At.blocks + slot);
    }
    return this.byteAt(At.blocks + 2 * slot) | (this.byteAt(At.blocks + 2 * slot + 1) << 8);
  }

  setBlock(geometry: Geometry, slot: number, block: number): void {
    if (geometry.blocksPerEntry === BLOCK_MAP_SIZE) {
      this.bytes[At.blocks + slot] = block;
    } else {
      this.bytes.set([block & 0xff, block >> 8], At.blocks + 2 * slot);
    }
  }

  blocks(geometry: Geometry): number[] {
    return Array.from({ length: geometry.blocksPerEntry }, (_, slot) => this.block(geometry, slot));
  }
}
