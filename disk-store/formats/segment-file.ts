// The SEGMENT file on SYSTEM: the one record of segments (MDZ/OS manual §1.3.2).
// The manual gives no layout. Ours is a baZic data file, so that programs can READ it: one string
// of 30 characters for each segment, then the end mark.
//
//   1-8    9      10      11-15    16-20     21-23       24       25-29   30
//   name   kind   drive   offset   sectors   directory   access   owner   home
import { bytesOf, HARD_DRIVES, SEGMENT_NAME_LENGTH, textOf, type SegmentKind } from "#protocol";

export const SEGMENT_ACCESSES = ["open", "private", "menu", "system", "library"] as const;
export type SegmentAccess = (typeof SEGMENT_ACCESSES)[number];

/** A run of sectors on a physical drive. */
export interface Extent {
  readonly drive: number;
  readonly offset: number;
  readonly sectors: number;
}

export interface Segment extends Extent {
  readonly name: string;
  readonly kind: SegmentKind;
  readonly directorySectors: number;
  readonly access: SegmentAccess;
  /** An account's id; 0 for none. */
  readonly owner: number;
  /** Whether this is its owner's home for its kind. */
  readonly home: boolean;
}

export const SEGMENT_FILE_NAME = "SEGMENT";

/** SYSTEM holds the SEGMENT file, so its own place cannot come from there. */
export const SYSTEM_SEGMENT: Segment = {
  name: "SYSTEM",
  kind: "microdoz",
  drive: 5,
  offset: 0,
  sectors: 2048,
  directorySectors: 8,
  access: "system",
  owner: 0,
  home: false,
};

/** The other segments of a new system. */
export const MENU_SEGMENT_NAME = "SYSTEM1";
export const SHARED_SEGMENT_NAMES = { cpm: "CPM", microdoz: "SHARED", multidos: "TRS80" } as const;

const STRING_MARK = 3;
const END_MARK = 1;
const RECORD_LENGTH = 30;
const RECORD_HEADER = String.fromCharCode(STRING_MARK, RECORD_LENGTH);
const RECORD_SIZE = RECORD_HEADER.length + RECORD_LENGTH;

/** With the end mark this fills 16 sectors; four drives hold fewer segments of a useful size. */
export const MAX_SEGMENTS = 255;
export const SEGMENT_FILE_SIZE = (MAX_SEGMENTS + 1) * RECORD_SIZE;

const KIND_LETTERS: Record<SegmentKind, string> = { microdoz: "M", cpm: "C", multidos: "T" };
const ACCESS_LETTERS: Record<SegmentAccess, string> = {
  open: "O",
  private: "P",
  menu: "M",
  library: "L",
  system: "S",
};

// Numbers may be padded with spaces, as baZic's STR$ leaves them.
const RECORD_PATTERN = /^(.{8})(.)(\d)([ \d]{5})([ \d]{5})([ \d]{3})(.)([ \d]{5})(.)$/;

export function isSegmentName(name: string): boolean {
  return name.length <= SEGMENT_NAME_LENGTH && /^[A-Z0-9][A-Z0-9_.$&#-]*$/.test(name);
}

export function overlaps(first: Extent, second: Extent): boolean {
  return (
    first.drive === second.drive &&
    first.offset < second.offset + second.sectors &&
    second.offset < first.offset + first.sectors
  );
}

export function contains(outer: Extent, inner: Extent): boolean {
  return (
    outer.drive === inner.drive &&
    outer.offset <= inner.offset &&
    inner.offset + inner.sectors <= outer.offset + outer.sectors
  );
}

export function findHome(
  segments: readonly Segment[],
  owner: number,
  kind: SegmentKind,
): Segment | undefined {
  return segments.find(
    (segment) => segment.home && segment.owner === owner && segment.kind === kind,
  );
}

/** Those that are not named here let everyone read. */
function strictnessOf(access: SegmentAccess): number {
  const strictness: Partial<Record<SegmentAccess, number>> = { open: 0, menu: 2, private: 3 };
  return strictness[access] ?? 1;
}

/** An earlier record of a segment, open to no more people than a later record of it is. */
export function noWiderThan(earlier: Segment, later: Segment): Segment {
  const isNarrowed = strictnessOf(later.access) > strictnessOf(earlier.access);
  return isNarrowed ? { ...earlier, access: later.access, owner: later.owner } : earlier;
}

function digits(value: number, width: number): string {
  return String(value).padStart(width, "0");
}

function encodeRecord(segment: Segment): string {
  return [
    RECORD_HEADER,
    segment.name.padEnd(SEGMENT_NAME_LENGTH),
    KIND_LETTERS[segment.kind],
    segment.drive,
    digits(segment.offset, 5),
    digits(segment.sectors, 5),
    digits(segment.directorySectors, 3),
    ACCESS_LETTERS[segment.access],
    digits(segment.owner, 5),
    segment.home ? "H" : " ",
  ].join("");
}

export function encodeSegmentFile(segments: readonly Segment[]): Uint8Array {
  const bytes = new Uint8Array(SEGMENT_FILE_SIZE).fill(END_MARK);
  bytes.set(bytesOf(segments.map(encodeRecord).join("")));
  return bytes;
}

function keyOf<Key extends string>(letters: Record<Key, string>, letter?: string): Key | undefined {
  return (Object.keys(letters) as Key[]).find((key) => letters[key] === letter);
}

export function letterOfKind(kind: SegmentKind): string {
  return KIND_LETTERS[kind];
}

export function kindOfLetter(letter?: string): SegmentKind | undefined {
  return keyOf(KIND_LETTERS, letter);
}

export function accessOfLetter(letter?: string): SegmentAccess | undefined {
  return keyOf(ACCESS_LETTERS, letter);
}

function decodeRecord(record: string): Segment | undefined {
  const match = RECORD_PATTERN.exec(record.slice(RECORD_HEADER.length));
  if (!record.startsWith(RECORD_HEADER) || !match) {
    return undefined;
  }
  const [, name = "", kindLetter, drive, offset, sectors, directory, accessLetter, owner, home] =
    match;
  const kind = kindOfLetter(kindLetter);
  const access = accessOfLetter(accessLetter);
  if (!kind || !access) {
    return undefined;
  }
  const segment: Segment = {
    name: name.trimEnd(),
    kind,
    drive: Number(drive),
    offset: Number(offset),
    sectors: Number(sectors),
    directorySectors: Number(directory),
    access,
    owner: Number(owner),
    home: home === "H",
  };
  return isSound(segment) ? segment : undefined;
}

function isSound(segment: Segment): boolean {
  return (
    isSegmentName(segment.name) &&
    HARD_DRIVES.includes(segment.drive) &&
    segment.directorySectors > 0 &&
    segment.directorySectors <= Math.min(segment.sectors, 0xff) &&
    segment.offset + segment.sectors <= 0xffff &&
    segment.owner <= 0xffff
  );
}

export interface SegmentFile {
  readonly segments: Segment[];
  /** The numbers, from 1, of records that are unreadable or clash with an earlier one. */
  readonly badRecords: number[];
}

export function decodeSegmentFile(bytes: Uint8Array): SegmentFile {
  const segments: Segment[] = [];
  const badRecords: number[] = [];
  for (let index = 0; index < MAX_SEGMENTS; index++) {
    const record = bytes.subarray(index * RECORD_SIZE, (index + 1) * RECORD_SIZE);
    if (record.length === 0 || record[0] === END_MARK) {
      break;
    }
    const segment = decodeRecord(textOf(record));
    if (
      segment &&
      !segments.some((other) => other.name === segment.name || overlaps(other, segment))
    ) {
      segments.push(segment);
    } else {
      badRecords.push(index + 1);
    }
  }
  return { segments, badRecords };
}
