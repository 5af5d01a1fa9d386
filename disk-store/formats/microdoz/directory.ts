// A MicroDoZ directory entry (MicroDoZ manual §4):
//
//   1-8    9-10      11-12     13                    14-16
//   name   address   sectors   density, side, type   GO address, or program size
//
// The top bits of the name are read-only, system, and six bits of attribute field (§2.16).
import { block, byte, bytesOf, defineLayout, textOf, word } from "#protocol";

export const NAME_LENGTH = 8;
export const BLANK = 0x20;

export const FileType = { plain: 0, machineCode: 1, bazicProgram: 2, bazicData: 3 } as const;
export const MAX_FILE_TYPE = 0x3f;
export const MAX_ATTRIBUTE = 0x3f;

/** What a disk that was initialised for CP/M is filled with. */
const CPM_FILL = 0xe5;
const TOP_BIT = 0x80;
const SIDE_BIT = 0x40;
const READ_ONLY_FLAG = 1;
const SYSTEM_FLAG = 2;
const ATTRIBUTE_SHIFT = 2;

export const entryLayout = defineLayout(16, {
  name: block(1, NAME_LENGTH),
  address: word(9),
  sectors: word(11),
  typeByte: byte(13),
  detail: word(14),
});

export interface Entry {
  /** Its place in the directory, from 0. */
  readonly slot: number;
  readonly name: string;
  readonly readOnly: boolean;
  readonly system: boolean;
  readonly attribute: number;
  readonly address: number;
  readonly sectors: number;
  readonly doubleDensity: boolean;
  readonly type: number;
  /** Type 1: the GO address. Type 2: the program's size in blocks, in the low byte. */
  readonly detail: number;
}

export function slotBytes(directory: Uint8Array, slot: number): Uint8Array {
  return directory.subarray(slot * entryLayout.size, (slot + 1) * entryLayout.size);
}

export function slotsOf(directory: Uint8Array): number[] {
  return Array.from({ length: directory.length / entryLayout.size }, (_, slot) => slot);
}

export function isFree(directory: Uint8Array, slot: number): boolean {
  const first = directory[slot * entryLayout.size] ?? BLANK;
  return first === CPM_FILL
    ? slotBytes(directory, slot).every((value) => value === CPM_FILL)
    : (first & ~TOP_BIT) <= BLANK;
}

export function readEntry(directory: Uint8Array, slot: number): Entry {
  const { name, address, sectors, typeByte, detail } = entryLayout.read(slotBytes(directory, slot));
  const flags = name.reduce((bits, letter, index) => bits | ((letter >> 7) << index), 0);
  return {
    slot,
    name: textOf(name.map((letter) => letter & ~TOP_BIT)).trimEnd(),
    readOnly: (flags & READ_ONLY_FLAG) !== 0,
    system: (flags & SYSTEM_FLAG) !== 0,
    attribute: flags >> ATTRIBUTE_SHIFT,
    address,
    sectors,
    doubleDensity: (typeByte & TOP_BIT) !== 0,
    type: typeByte & MAX_FILE_TYPE,
    detail,
  };
}

/** A copy of the directory with the entry in its slot. */
export function withEntry(directory: Uint8Array, entry: Entry): Uint8Array {
  const changed = new Uint8Array(directory);
  const bytes = slotBytes(changed, entry.slot);
  const flags =
    (entry.readOnly ? READ_ONLY_FLAG : 0) |
    (entry.system ? SYSTEM_FLAG : 0) |
    (entry.attribute << ATTRIBUTE_SHIFT);
  const letters = bytesOf(entry.name.padEnd(NAME_LENGTH));
  const side = isFree(directory, entry.slot) ? 0 : entryLayout.read(bytes).typeByte & SIDE_BIT;
  entryLayout.write(bytes, {
    name: letters.map((letter, index) => letter | (((flags >> index) & 1) << 7)),
    address: entry.address,
    sectors: entry.sectors,
    typeByte: entry.type | side | (entry.doubleDensity ? TOP_BIT : 0),
    detail: entry.detail,
  });
  return changed;
}

/** A copy of the directory with the entry deleted, which blanks only its name. */
export function withoutEntry(directory: Uint8Array, entry: Entry): Uint8Array {
  const changed = Uint8Array.from(directory);
  slotBytes(changed, entry.slot).fill(BLANK, 0, NAME_LENGTH);
  return changed;
}

export function listEntries(directory: Uint8Array): Entry[] {
  return slotsOf(directory)
    .filter((slot) => !isFree(directory, slot))
    .map((slot) => readEntry(directory, slot));
}

export function findEntry(directory: Uint8Array, name: string): Entry | undefined {
  // A baZic program looks for a file at every OPEN, so only the likely entries are decoded.
  const initial = name.charCodeAt(0);
  return slotsOf(directory)
    .filter((slot) => ((directory[slot * entryLayout.size] ?? 0) & ~TOP_BIT) === initial)
    .filter((slot) => !isFree(directory, slot))
    .map((slot) => readEntry(directory, slot))
    .find((entry) => entry.name === name);
}

export function findFreeSlot(directory: Uint8Array): number | undefined {
  return slotsOf(directory).find((slot) => isFree(directory, slot));
}

/** Where the next file goes: after the last one, since gaps are not reused. */
export function freeAddress(directory: Uint8Array, directorySectors: number): number {
  const ends = listEntries(directory).map((entry) => entry.address + entry.sectors);
  return Math.max(directorySectors, ...ends);
}

type Run = Pick<Entry, "address" | "sectors">;

export function shareSectors(first: Run, second: Run): boolean {
  const start = Math.max(first.address, second.address);
  return start < Math.min(first.address + first.sectors, second.address + second.sectors);
}
