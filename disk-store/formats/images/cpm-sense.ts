// Whether a CP/M disk makes sense as a diskdef reads it. A wrong diskdef often finds the directory,
// so the entries must also agree with the size of a block, and the files with their types.
import { entriesOf, filesOf, type CpmFile } from "../cpm/directory.ts";
import { At, EXTENTS_PER_MODULE, MAX_FILE_RECORDS, UNUSED, type Entry } from "../cpm/entry.ts";
import { ENTRY_SIZE, RECORD_SIZE, type Geometry } from "../cpm/geometry.ts";
import { faultOf, LAST_KNOWN_STATUS } from "../cpm/upkeep.ts";
import { END_OF_TEXT } from "../text.ts";
import { offsetOfRecord, offsetsOfFile, offsetsOfSystem } from "./cpm-image-volume.ts";
import type { Diskdef } from "./diskdef.ts";

/** Above this, CP/M 3 keeps passwords, and other systems files. */
const LAST_ORDINARY_USER = 15;
/** A disk parameter block has this many bits to reserve them with. */
const MOST_DIRECTORY_BLOCKS = 16;
/** Enough to tell, without reading all of a hard disk for each format. */
const MOST_FILES_SAMPLED = 48;
const MOST_RECORDS_SAMPLED = 256;
const TEXT_NAME = /\.(TXT|DOC|ME|ASM|MAC|Z80|PAS|C|H|FOR|PLI|SUB|HEX|PRN)$/;
/** WordStar's print controls are far fewer. */
const MOST_CONTROLS_IN_TEXT = RECORD_SIZE / 8;

export function hasSoundName(entry: Entry): boolean {
  return /^[!-~][ -~]*$/.test(entry.paddedName);
}

export function isSound(geometry: Geometry, entry: Entry): boolean {
  return (
    entry.isFile &&
    hasSoundName(entry) &&
    entry.byteAt(At.extent) < EXTENTS_PER_MODULE &&
    entry.endRecord <= MAX_FILE_RECORDS &&
    faultOf(geometry, entry) === undefined
  );
}

export function isUnsound(geometry: Geometry, entry: Entry): boolean {
  const isSpecial = entry.user > LAST_ORDINARY_USER && entry.user <= LAST_KNOWN_STATUS;
  return entry.user !== UNUSED && !isSpecial && !isSound(geometry, entry);
}

function slotsUsed(geometry: Geometry, entry: Entry): number {
  return entry.blocks(geometry).findLastIndex((block) => block !== 0) + 1;
}

/** Whether the count of records disagrees with the blocks, as it does under a wrong block size. */
export function isOdd(geometry: Geometry, entry: Entry): boolean {
  const records = entry.endRecord - entry.firstRecord(geometry);
  return slotsUsed(geometry, entry) !== Math.ceil(records / geometry.recordsPerBlock);
}

/** An entry with one block suits every size of block, so it has no vote. */
export function hasWrongBlockSize(geometry: Geometry, entries: readonly Entry[]): boolean {
  const odd = entries.filter((entry) => isOdd(geometry, entry) && slotsUsed(geometry, entry) > 0);
  const even = entries.filter((entry) => !isOdd(geometry, entry) && slotsUsed(geometry, entry) > 1);
  return odd.length > even.length;
}

export function claimsExtentTwice(geometry: Geometry, { entries }: CpmFile): boolean {
  return new Set(entries.map((entry) => entry.firstRecord(geometry))).size < entries.length;
}

export function filesSharingBlocks(geometry: Geometry, files: readonly CpmFile[]): CpmFile[] {
  const holders = new Map<number, CpmFile>();
  const sharers = new Set<CpmFile>();
  for (const file of files) {
    for (const block of file.entries.flatMap((entry) => entry.blocks(geometry))) {
      const holder = holders.get(block);
      if (block !== 0 && holder) {
        sharers.add(holder).add(file);
      }
      holders.set(block, file);
    }
  }
  return [...sharers];
}

/** The files in what follows the directory, for as long as that looks like more of it. */
export function filesPastDirectory(
  diskdef: Diskdef,
  image: Uint8Array,
  entries: readonly Entry[],
): CpmFile[] {
  const { geometry } = diskdef;
  const held = new Set(entries.flatMap((entry) => entry.blocks(geometry)).filter(Boolean));
  const found: Entry[] = [];
  const first = Math.ceil((geometry.entries * ENTRY_SIZE) / RECORD_SIZE);
  for (let record = first; record < MOST_DIRECTORY_BLOCKS * geometry.recordsPerBlock; record++) {
    const offset = offsetOfRecord(diskdef, record);
    const more = entriesOf(image.subarray(offset, offset + RECORD_SIZE));
    const isData = held.has(Math.floor(record / geometry.recordsPerBlock));
    if (isData || more.some((entry) => isUnsound(geometry, entry))) {
      break;
    }
    found.push(...more.filter((entry) => isSound(geometry, entry)));
  }
  return filesOf(found);
}

/** A disk that seems blank may be of a format whose directory comes sooner. */
export function hasDirectoryInSystemTracks(diskdef: Diskdef, image: Uint8Array): boolean {
  return offsetsOfSystem(diskdef).some((offset) => {
    const entries = entriesOf(image.subarray(offset, offset + RECORD_SIZE));
    const isNamed = (entry: Entry): boolean => entry.isFile && hasSoundName(entry);
    return (
      entries.some(isNamed) && entries.every((entry) => isNamed(entry) || entry.user === UNUSED)
    );
  });
}

function isUnwritten(record: Uint8Array): boolean {
  return record.every((value) => value === UNUSED);
}

function controlsIn(record: Uint8Array): number {
  const isControl = (code: number): boolean => code < 0x09 || (code > 0x0d && code < 0x20);
  return record.filter((value) => isControl(value & 0x7f)).length;
}

function isLikeText(records: readonly Uint8Array[]): boolean {
  const end = records.findIndex((record) => record.includes(END_OF_TEXT));
  const isText = (record: Uint8Array): boolean =>
    !isUnwritten(record) && controlsIn(record) <= MOST_CONTROLS_IN_TEXT;
  // What follows the text in its last record may be anything, and a little more may follow that.
  const text = records.slice(0, end < 0 ? -1 : end);
  return text.every(isText) && 2 * (text.length + 2) >= records.length;
}

function isLikeProgram(records: readonly Uint8Array[]): boolean {
  const [first = new Uint8Array()] = records;
  return first.some((value) => value > 0x7f) && !records.some(isUnwritten);
}

/** The files whose bytes belie their type, and the count of those that bear it out. */
export function sampleContents(
  diskdef: Diskdef,
  image: Uint8Array,
  files: readonly CpmFile[],
): { garbled: CpmFile[]; plausible: number } {
  const sample = files
    .filter(({ name, records }) => records > 1 && (TEXT_NAME.test(name) || name.endsWith(".COM")))
    .slice(0, MOST_FILES_SAMPLED);
  const garbled = sample.filter((file) => {
    const records = offsetsOfFile(diskdef, file)
      .slice(0, MOST_RECORDS_SAMPLED)
      .map((offset) => image.subarray(offset, offset + RECORD_SIZE));
    return !(TEXT_NAME.test(file.name) ? isLikeText(records) : isLikeProgram(records));
  });
  return { garbled, plausible: sample.length - garbled.length };
}
