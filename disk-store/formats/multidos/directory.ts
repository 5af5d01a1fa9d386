// DIR/SYS: the GAT, the HIT, and then the records.
//
// The records are the truth. The GAT and the HIT are made from them after every change, so a
// change takes effect in the one write of a file's primary record.
import { GranuleTable, labelOf, type Label } from "./gat.ts";
import {
  DOS_SECTOR_SIZE,
  MAX_RECORD_SECTORS,
  numbersFrom,
  systemGranules,
  TABLE_SECTORS,
  type Geometry,
} from "./geometry.ts";
import { nameHash } from "./hashes.ts";
import { At, DirectoryRecord, Flag, RECORD_SIZE, type Attributes, type Extent } from "./record.ts";

export const RECORDS_PER_SECTOR = DOS_SECTOR_SIZE / RECORD_SIZE;
export const BOOT_SLOT = 0;
export const DIRECTORY_SLOT = 1;

export interface FileEntry extends Attributes {
  /** NAME/EXT. */
  readonly name: string;
  /** The DIREC position code of its primary record, which is also its place in the HIT. */
  readonly slot: number;
  readonly extendedSlots: readonly number[];
  /** In bytes. */
  readonly size: number;
  readonly extents: readonly Extent[];
  /** In the file's order, each counted from cylinder 0. */
  readonly granules: readonly number[];
  readonly isKilled: boolean;
  /** A link leads to no extended record of this file. */
  readonly isBroken: boolean;
}

/** The sector of the directory that holds a slot, counted from the GAT. */
export function sectorOfSlot(slot: number): number {
  return TABLE_SECTORS + (slot % MAX_RECORD_SECTORS);
}

export function offsetInSector(slot: number): number {
  return Math.floor(slot / MAX_RECORD_SECTORS) * RECORD_SIZE;
}

export function offsetOfSlot(slot: number): number {
  return sectorOfSlot(slot) * DOS_SECTOR_SIZE + offsetInSector(slot);
}

/** BOOT/SYS and DIR/SYS, which describe the disk itself. */
export function isStructural({ slot, name }: Pick<FileEntry, "slot" | "name">): boolean {
  return (
    (slot === BOOT_SLOT && name === "BOOT/SYS") || (slot === DIRECTORY_SLOT && name === "DIR/SYS")
  );
}

/** A reading of the directory's bytes, which must not change under it. */
export class Directory {
  readonly bytes: Uint8Array;
  readonly geometry: Geometry;
  /** In the order in which they lie. */
  readonly slots: readonly number[];
  readonly files: readonly FileEntry[];
  readonly #bySlot: ReadonlyMap<number, FileEntry>;

  constructor(bytes: Uint8Array, geometry: Geometry) {
    this.bytes = bytes;
    this.geometry = geometry;
    this.slots = numbersFrom(0, geometry.recordSectors * RECORDS_PER_SECTOR).map(
      (index) =>
        (index % RECORDS_PER_SECTOR) * MAX_RECORD_SECTORS + Math.floor(index / RECORDS_PER_SECTOR),
    );
    this.files = this.#entries(true);
    this.#bySlot = new Map(this.files.map((file) => [file.slot, file]));
  }

  get gat(): Uint8Array {
    return this.bytes.subarray(0, DOS_SECTOR_SIZE);
  }

  get hit(): Uint8Array {
    return this.bytes.subarray(DOS_SECTOR_SIZE, TABLE_SECTORS * DOS_SECTOR_SIZE);
  }

  get label(): Label {
    return labelOf(this.gat);
  }

  get killedFiles(): FileEntry[] {
    return this.#entries(false);
  }

  /** A copy. */
  record(slot: number): DirectoryRecord {
    return new DirectoryRecord(new Uint8Array(this.#view(slot).bytes));
  }

  find(name: string): FileEntry | undefined {
    return this.files.find((file) => file.name === name);
  }

  fileAt(slot: number): FileEntry | undefined {
    return this.#bySlot.get(slot);
  }

  freeSlots(): number[] {
    const taken = new Set(this.files.flatMap((file) => [file.slot, ...file.extendedSlots]));
    return this.slots.filter((slot) => !taken.has(slot));
  }

  freeGranules(): number[] {
    const { boot, directory } = systemGranules(this.geometry);
    const taken = new Set([...boot, ...directory, ...this.files.flatMap((file) => file.granules)]);
    const lockedOut = new GranuleTable(this.gat, "lockedOut", this.geometry);
    return numbersFrom(0, this.geometry.granules).filter(
      (granule) => !taken.has(granule) && !lockedOut.has(granule),
    );
  }

  /** The same bytes with a true GAT and HIT, and no extended record that belongs to no file. */
  tidied(): Uint8Array {
    const bytes = new Uint8Array(this.bytes);
    const assigned = new GranuleTable(bytes, "assigned", this.geometry);
    assigned.bytes.fill(0xff);
    this.freeGranules().forEach((granule) => assigned.set(granule, false));
    const hit = bytes.subarray(DOS_SECTOR_SIZE, TABLE_SECTORS * DOS_SECTOR_SIZE).fill(0);
    for (const { name, slot, extendedSlots } of this.files) {
      [slot, ...extendedSlots].forEach((taken) => (hit[taken] = nameHash(name)));
    }
    for (const slot of this.freeSlots()) {
      const record = new DirectoryRecord(bytes.subarray(offsetOfSlot(slot)));
      record.setFlag(Flag.active, false);
    }
    return bytes;
  }

  #view(slot: number): DirectoryRecord {
    const start = offsetOfSlot(slot);
    return new DirectoryRecord(this.bytes.subarray(start, start + RECORD_SIZE));
  }

  #entries(isActive: boolean): FileEntry[] {
    return this.slots
      .filter((slot) => this.#view(slot).isNamed && this.#view(slot).has(Flag.active) === isActive)
      .map((slot) => this.#entryAt(slot));
  }

  #entryAt(slot: number): FileEntry {
    const primary = this.#view(slot);
    const isKilled = !primary.has(Flag.active);
    const chain = [slot];
    let next = primary.next;
    while (next !== undefined && this.#continues(chain, next, isKilled)) {
      chain.push(next);
      next = this.#view(next).next;
    }
    const extents = chain.flatMap((link) => this.#view(link).extents);
    const granules = extents.flatMap(({ cylinder, granule, count }) =>
      numbersFrom(cylinder * this.geometry.granulesPerCylinder + granule, count),
    );
    return {
      ...primary.attributes,
      name: primary.name,
      slot,
      extendedSlots: chain.slice(1),
      size: primary.size,
      extents,
      granules,
      isKilled,
      isBroken: next !== undefined,
    };
  }

  #continues(chain: readonly number[], next: number, isKilled: boolean): boolean {
    const record = this.#view(next);
    if (!this.slots.includes(next) || chain.includes(next) || !record.has(Flag.extended)) {
      return false;
    }
    // A killed file's extended record may have passed to another file since.
    return isKilled ? record.byteAt(At.previous) === chain.at(-1) : record.has(Flag.active);
  }
}
