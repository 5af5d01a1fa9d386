// A directory record (DIREC), as the MULTIDOS manual gives it under ZAP.
//
//   0 flags | 1-2 date | 3 EOF byte | 4 LRL | 5-15 name | 16 update hash | 18 access hash |
//   20 sectors | 22-29 four extents | 30-31 link to an extended record
import { bytesOf, textOf } from "#protocol";
import { paddedName, unpaddedName } from "./filespec.ts";
import { DOS_SECTOR_SIZE, dosSectorsFor } from "./geometry.ts";
import { BLANK_PASSWORD } from "./hashes.ts";
import { Level, type Protection } from "./protection.ts";

export const RECORD_SIZE = 32;
export const EXTENTS_PER_RECORD = 4;
export const MAX_EXTENT_GRANULES = 32;
export const MAX_FILE_BYTES = 0xffff * DOS_SECTOR_SIZE;
export const FIRST_YEAR = 1980;

export const At = {
  flags: 0,
  month: 1,
  /** In an extended record. */
  previous: 1,
  day: 2,
  endByte: 3,
  recordLength: 4,
  name: 5,
  updateHash: 16,
  accessHash: 18,
  sectors: 20,
  extents: 22,
  link: 30,
  next: 31,
} as const;

export const Flag = {
  extended: 0x80,
  system: 0x40,
  hiddenFromVfu: 0x20,
  active: 0x10,
  invisible: 0x08,
  level: 0x07,
} as const;

const LINKED = 0xfe;
const NO_EXTENT = 0xff;
const EXTENT_SIZE = 2;
const GRANULE_SHIFT = 5;
const DAY_SHIFT = 3;
const MONTH_MASK = 0x0f;
/** MULTIDOS counts years in three bits. We count these spans in the four that it leaves unused. */
export const YEARS_PER_SPAN = 8;
const SPAN_SHIFT = 4;
const YEARS = YEARS_PER_SPAN * 16;

export interface FileDate {
  /** Such as 1984. */
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export interface Attributes extends Protection {
  readonly isSystem: boolean;
  readonly isInvisible: boolean;
  readonly isHiddenFromVfu: boolean;
  /** 1 to 256. */
  readonly recordLength: number;
  readonly date: FileDate | undefined;
}

export const PLAIN_ATTRIBUTES: Attributes = {
  level: Level.full,
  updateHash: BLANK_PASSWORD,
  accessHash: BLANK_PASSWORD,
  isSystem: false,
  isInvisible: false,
  isHiddenFromVfu: false,
  recordLength: DOS_SECTOR_SIZE,
  date: undefined,
};

/** A run of granules, which the manual calls a segment. */
export interface Extent {
  readonly cylinder: number;
  /** Within the cylinder. */
  readonly granule: number;
  readonly count: number;
}

export function extentBytes({ cylinder, granule, count }: Extent): number[] {
  return [cylinder, (granule << GRANULE_SHIFT) | (count - 1)];
}

/** A view of the record's bytes. */
export class DirectoryRecord {
  readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array = new Uint8Array(RECORD_SIZE)) {
    this.bytes = bytes;
  }

  byteAt(offset: number): number {
    return this.bytes[offset] ?? 0;
  }

  wordAt(offset: number): number {
    return this.byteAt(offset) | (this.byteAt(offset + 1) << 8);
  }

  has(flag: number): boolean {
    return (this.byteAt(At.flags) & flag) !== 0;
  }

  setFlag(flag: number, isSet: boolean): void {
    this.bytes[At.flags] = (this.byteAt(At.flags) & ~flag) | (isSet ? flag : 0);
  }

  /** Whether it names a file, killed or not. */
  get isNamed(): boolean {
    return !this.has(Flag.extended) && this.byteAt(At.name) > " ".charCodeAt(0);
  }

  get name(): string {
    return unpaddedName(textOf(this.bytes.subarray(At.name, At.updateHash)));
  }

  set name(fileName: string) {
    this.bytes.set(bytesOf(paddedName(fileName)), At.name);
  }

  /** The count of sectors includes a last one that is partly used. */
  get size(): number {
    const unused = (DOS_SECTOR_SIZE - this.byteAt(At.endByte)) % DOS_SECTOR_SIZE;
    return Math.max(0, this.wordAt(At.sectors) * DOS_SECTOR_SIZE - unused);
  }

  set size(byteCount: number) {
    this.bytes[At.endByte] = byteCount % DOS_SECTOR_SIZE;
    this.#setWord(At.sectors, dosSectorsFor(byteCount));
  }

  get attributes(): Attributes {
    return {
      level: this.byteAt(At.flags) & Flag.level,
      updateHash: this.wordAt(At.updateHash),
      accessHash: this.wordAt(At.accessHash),
      isSystem: this.has(Flag.system),
      isInvisible: this.has(Flag.invisible),
      isHiddenFromVfu: this.has(Flag.hiddenFromVfu),
      recordLength: this.byteAt(At.recordLength) || DOS_SECTOR_SIZE,
      date: this.#date(),
    };
  }

  set attributes(attributes: Attributes) {
    this.bytes[At.flags] = (this.byteAt(At.flags) & Flag.active) | (attributes.level & Flag.level);
    this.setFlag(Flag.system, attributes.isSystem);
    this.setFlag(Flag.invisible, attributes.isInvisible);
    this.setFlag(Flag.hiddenFromVfu, attributes.isHiddenFromVfu);
    this.bytes[At.recordLength] = attributes.recordLength % DOS_SECTOR_SIZE;
    this.#setWord(At.updateHash, attributes.updateHash);
    this.#setWord(At.accessHash, attributes.accessHash);
    this.#setDate(attributes.date);
  }

  get extents(): Extent[] {
    const extents: Extent[] = [];
    for (let at = At.extents; at < At.link && this.byteAt(at) < LINKED; at += EXTENT_SIZE) {
      const packed = this.byteAt(at + 1);
      const count = (packed % MAX_EXTENT_GRANULES) + 1;
      extents.push({ cylinder: this.byteAt(at), granule: packed >> GRANULE_SHIFT, count });
    }
    return extents;
  }

  set extents(extents: readonly Extent[]) {
    this.bytes.fill(NO_EXTENT, At.extents, At.link).set(extents.flatMap(extentBytes), At.extents);
  }

  /** The slot of the extended record that follows. */
  get next(): number | undefined {
    return this.byteAt(At.link) === LINKED ? this.byteAt(At.next) : undefined;
  }

  set next(slot: number | undefined) {
    this.bytes.set(slot === undefined ? [NO_EXTENT, NO_EXTENT] : [LINKED, slot], At.link);
  }

  #date(): FileDate | undefined {
    const month = this.byteAt(At.month) & MONTH_MASK;
    const span = this.byteAt(At.month) >> SPAN_SHIFT;
    const year = FIRST_YEAR + span * YEARS_PER_SPAN + (this.byteAt(At.day) % YEARS_PER_SPAN);
    return month === 0 ? undefined : { year, month, day: this.byteAt(At.day) >> DAY_SHIFT };
  }

  #setDate({ year, month, day }: FileDate = { year: FIRST_YEAR, month: 0, day: 0 }): void {
    const years = Math.min(Math.max(0, year - FIRST_YEAR), YEARS - 1);
    this.bytes[At.month] =
      (Math.floor(years / YEARS_PER_SPAN) << SPAN_SHIFT) | (month & MONTH_MASK);
    this.bytes[At.day] = (day << DAY_SHIFT) | (years % YEARS_PER_SPAN);
  }

  #setWord(offset: number, word: number): void {
    this.bytes.set([word & 0xff, word >> 8], offset);
  }
}

/** MM/DD/YY. */
export function spellDate({ year, month, day }: FileDate): string {
  return [month, day, year % 100].map((part) => String(part).padStart(2, "0")).join("/");
}
