// A file control block in memory, which is all that there is of an open file's position and size.
//
//   0 state | 3 buffer | 5 PNR | 6 drive | 7 DIREC position | 8 PER | 9 LRL | 0A NRN | 0C ERN |
//   0E first extent | 10-1F four more, each after the count of granules before it
//
// ERN counts a last sector that is partly used, as it does under TRSDOS 2.3 and LDOS.
import {
  DOS_SECTOR_SIZE,
  dosSectorsFor,
  extentBytes,
  type FileEntry,
} from "#disk-store/formats/multidos/index";
import { bytesOf, textOf } from "#protocol";
import type { Memory } from "../../../z80/index.ts";
import type { Granted } from "./open-file.ts";
import { END_OF_TEXT } from "./text.ts";

export const FCB_SIZE = 32;

export const FcbAt = {
  state: 0,
  ldosState: 1,
  buffer: 3,
  nextByte: 5,
  drive: 6,
  slot: 7,
  endByte: 8,
  recordLength: 9,
  nextRecord: 10,
  endRecord: 12,
  extents: 14,
} as const;

export const State = {
  open: 0x80,
  keepsEnd: 0x40,
  bufferIsStale: 0x20,
  bufferIsChanged: 0x10,
  level: 0x0e,
  written: 0x01,
} as const;

const LEVEL_SHIFT = 1;
const NO_EXTENT = 0xff;
const LATER_EXTENTS = 4;
/** An extent's first granule, without its length. */
const GRANULE_BITS = 0xe0;

export class Fcb {
  readonly address: number;
  readonly #memory: Memory;

  constructor(memory: Memory, address: number) {
    this.#memory = memory;
    this.address = address;
  }

  byteAt(offset: number): number {
    return this.#memory.readByte(this.address + offset);
  }

  wordAt(offset: number): number {
    return this.#memory.readWord(this.address + offset);
  }

  has(state: number): boolean {
    return (this.byteAt(FcbAt.state) & state) !== 0;
  }

  set(state: number, isSet: boolean): void {
    const others = this.byteAt(FcbAt.state) & ~state;
    this.#memory.writeByte(this.address + FcbAt.state, others | (isSet ? state : 0));
  }

  /** The filespec of one that is not open. */
  get text(): string {
    return textOf(this.#memory.read(this.address, FCB_SIZE)).replace(/[\0- ].*/s, "");
  }

  set text(filespec: string) {
    this.#memory.write(this.address, [...bytesOf(filespec.slice(0, FCB_SIZE - 1)), END_OF_TEXT]);
  }

  get level(): number {
    return (this.byteAt(FcbAt.state) & State.level) >> LEVEL_SHIFT;
  }

  /** Programs for TRSDOS and LDOS set the same bit in the next byte. */
  get keepsEnd(): boolean {
    return this.has(State.keepsEnd) || (this.byteAt(FcbAt.ldosState) & State.keepsEnd) !== 0;
  }

  get buffer(): number {
    return this.wordAt(FcbAt.buffer);
  }

  /** 0 for whole sectors. */
  get recordLength(): number {
    return this.byteAt(FcbAt.recordLength);
  }

  get sector(): number {
    return this.wordAt(FcbAt.nextRecord);
  }

  get position(): number {
    return this.sector * DOS_SECTOR_SIZE + this.byteAt(FcbAt.nextByte);
  }

  set position(position: number) {
    this.#memory.writeByte(this.address + FcbAt.nextByte, position % DOS_SECTOR_SIZE);
    this.#memory.writeWord(this.address + FcbAt.nextRecord, Math.floor(position / DOS_SECTOR_SIZE));
  }

  get size(): number {
    const unused = (DOS_SECTOR_SIZE - this.byteAt(FcbAt.endByte)) % DOS_SECTOR_SIZE;
    return Math.max(0, this.wordAt(FcbAt.endRecord) * DOS_SECTOR_SIZE - unused);
  }

  set size(size: number) {
    this.#memory.writeByte(this.address + FcbAt.endByte, size % DOS_SECTOR_SIZE);
    this.#memory.writeWord(this.address + FcbAt.endRecord, dosSectorsFor(size));
  }

  open({ drive, entry, level }: Granted, buffer: number): void {
    const bytes = new Uint8Array(FcbAt.extents);
    bytes[FcbAt.state] = State.open | State.bufferIsStale | (level << LEVEL_SHIFT);
    bytes.set([buffer, buffer >> 8], FcbAt.buffer);
    bytes[FcbAt.drive] = drive;
    bytes[FcbAt.slot] = entry.slot;
    bytes[FcbAt.recordLength] = entry.recordLength % DOS_SECTOR_SIZE;
    this.#memory.write(this.address, bytes);
    this.size = entry.size;
    this.showExtents(entry);
  }

  showExtents({ extents }: FileEntry): void {
    const bytes: number[] = [];
    let before = 0;
    for (const extent of extents.slice(0, 1 + LATER_EXTENTS)) {
      bytes.push(...(before > 0 ? [before & 0xff, before >> 8] : []), ...extentBytes(extent));
      before += extent.count;
    }
    this.#memory.fill(this.address + FcbAt.extents, FCB_SIZE - FcbAt.extents, NO_EXTENT);
    this.#memory.write(this.address + FcbAt.extents, bytes);
  }

  /** False if the directory's slot has passed to a file that lies elsewhere. */
  isOf({ extents: [first] }: FileEntry): boolean {
    const [cylinder, packed = 0] = first ? extentBytes(first) : [];
    const own = this.byteAt(FcbAt.extents);
    const isSameGranule = ((this.byteAt(FcbAt.extents + 1) ^ packed) & GRANULE_BITS) === 0;
    return own === NO_EXTENT || (own === cylinder && isSameGranule);
  }
}
