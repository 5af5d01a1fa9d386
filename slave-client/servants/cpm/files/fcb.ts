// A file control block: all that is known of an open file, kept in the program's own memory.
//
//   0       1-31                    32   33-35
//   drive   as a directory entry    CR   random record
import { At, ATTRIBUTE_BIT, Entry } from "#disk-store/formats/cpm/entry";
import { RECORDS_PER_EXTENT, type Geometry } from "#disk-store/formats/cpm/geometry";

export const FCB_SIZE = 36;
/** Where a rename finds the new name, and where the CCP puts a command's second argument. */
export const SECOND_NAME = 16;
export const WILDCARD = "?".charCodeAt(0);

const DRIVE = 0;
const CURRENT_RECORD = 32;
const RANDOM_RECORD = 33;
const EXTENT_BITS = 0x1f;
/** In S2: the extent that EX names is not the one that is open. */
const SEEK_FAILED = 0x40;

export class Fcb extends Entry {
  constructor(bytes: Uint8Array = new Uint8Array(FCB_SIZE)) {
    super(bytes);
  }

  static named(drive: number, fileName: string): Fcb {
    const fcb = new Fcb();
    fcb.drive = drive;
    fcb.fileName = fileName;
    return fcb;
  }

  /** For the file that a search has found, with its attributes. */
  static of(drive: number, file: Entry): Fcb {
    const fcb = new Fcb();
    fcb.bytes.set(file.bytes.subarray(0, At.extent));
    fcb.drive = drive;
    return fcb;
  }

  /** 0 for the current drive, 1 for A:, and so on. */
  get drive(): number {
    return this.byteAt(DRIVE);
  }

  set drive(drive: number) {
    this.bytes[DRIVE] = drive;
  }

  get currentRecord(): number {
    return this.byteAt(CURRENT_RECORD);
  }

  set currentRecord(record: number) {
    this.bytes[CURRENT_RECORD] = record;
  }

  get randomRecord(): number {
    const [low = 0, middle = 0, high = 0] = this.bytes.subarray(RANDOM_RECORD);
    return low | (middle << 8) | (high << 16);
  }

  set randomRecord(record: number) {
    this.bytes.set([record, record >> 8, record >> 16], RANDOM_RECORD);
  }

  /** The record of the file that the next sequential call moves. */
  get position(): number {
    return this.extent * RECORDS_PER_EXTENT + this.currentRecord;
  }

  /** Bit 7 of S2 is set until the extent is written. */
  get isModified(): boolean {
    return !this.hasAttribute(At.module);
  }

  set isModified(isModified: boolean) {
    this.setAttribute(At.module, !isModified);
  }

  get isAmbiguous(): boolean {
    return this.paddedName.includes("?");
  }

  get second(): Entry {
    return new Entry(this.bytes.subarray(SECOND_NAME));
  }

  isAt(extent: number): boolean {
    return this.extent === extent && (this.byteAt(At.module) & SEEK_FAILED) === 0;
  }

  markSeekFailed(): void {
    this.bytes[At.module] = ATTRIBUTE_BIT | SEEK_FAILED;
    // The blocks are another extent's, which a sequential write must not overwrite.
    this.bytes.fill(0, At.blocks, CURRENT_RECORD);
  }

  /** Programs need clear only EX before they open a file. */
  clearModule(): void {
    this.bytes[At.module] = 0;
  }

  matchesName(entry: Entry): boolean {
    for (let position = At.name; position < At.extent; position++) {
      if (!this.#matchesByte(entry, position, ~ATTRIBUTE_BIT)) {
        return false;
      }
    }
    return true;
  }

  matchesExtent(entry: Entry, geometry: Geometry): boolean {
    return (
      this.#matchesByte(entry, At.extent, EXTENT_BITS & ~geometry.extentMask) &&
      this.#matchesByte(entry, At.module, ~ATTRIBUTE_BIT)
    );
  }

  #matchesByte(entry: Entry, position: number, bits: number): boolean {
    const wanted = this.byteAt(position);
    return wanted === WILDCARD || ((wanted ^ entry.byteAt(position)) & bits) === 0;
  }
}
