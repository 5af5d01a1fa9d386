// DMK: every byte of every track, as a floppy controller would see it.
//
//   file    | 16-byte header | tracks, side 0 before side 1 |
//   track   | 64 pointers to ID marks | gap, ID field, gap, data field, ... |
//
// Single-density bytes are stored twice, unless the header says otherwise.
import { byte, defineLayout, word, type Field } from "#protocol";
import { numbersFrom } from "../../multidos/index.ts";
import type { Floppy, Sector, SectorFile } from "./sectors.ts";

const header = defineLayout(16, {
  writeProtection: byte(1),
  cylinders: byte(2),
  trackLength: word(3),
  options: byte(5),
});
const RESERVED_AT = 5;
const ONE_SIDED = 0x10;
const PROTECTIONS = [0x00, 0xff];
const MOST_CYLINDERS = 96;
const TRACK_LENGTHS = { least: 0x0800, usual: 0x1900, most: 0x4000 };

const POINTERS = 64;
const POINTERS_SIZE = POINTERS * 2;
const Pointer = { double: 0x8000, offset: 0x3fff };

const Mark = { id: 0xfe, data: 0xfb, singleDirectory: 0xfa, deleted: 0xf8 };
/** In double density these come before each mark, and count in its CRC. */
const SYNC = [0xa1, 0xa1, 0xa1];
/** The mark, cylinder, side, sector, size code and CRC. */
const ID_SIZE = 7;
const CRC_SIZE = 2;
const SMALLEST_SECTOR = 128;
const SIZE_CODES = 4;
/** How far past an ID field a controller looks for the data mark. */
const LONGEST_GAP = 48;

const SINGLE = { filler: 0xff, start: 14, zeros: 6, afterId: 11, afterData: 11 };
const DOUBLE = { filler: 0x4e, start: 32, zeros: 12, afterId: 22, afterData: 22 };

function pointerAt(index: number): Field<number> {
  return word(1 + index * 2);
}

/** CRC-16/CCITT. Over a field with its own CRC it is 0. */
function crcOf(field: Iterable<number>, isDouble: boolean): number {
  let crc = 0xffff;
  for (const value of [...(isDouble ? SYNC : []), ...field]) {
    const top = (crc >> 8) ^ value;
    const folded = top ^ (top >> 4);
    crc = ((crc << 8) ^ (folded << 12) ^ (folded << 5) ^ folded) & 0xffff;
  }
  return crc;
}

/** A sector whose ID is damaged cannot be placed, and is passed over. */
function readSector(track: Uint8Array, pointer: number, side: number): Sector | undefined {
  const isDouble = (pointer & Pointer.double) !== 0;
  const start = pointer & Pointer.offset;
  // Not every file that has single bytes says so, but no cylinder has the ID mark's number.
  const step = !isDouble && track[start + 1] === Mark.id ? 2 : 1;
  const take = (first: number, count: number): Uint8Array =>
    track
      .subarray(start + first * step, start + (first + count) * step)
      .filter((_, index) => index % step === 0);
  const id = take(0, ID_SIZE);
  const [mark, cylinder = 0, , number = 0, sizeCode = 0] = id;
  const gap = take(ID_SIZE, LONGEST_GAP);
  const markAt = gap.findIndex(
    (value, at) =>
      value >= Mark.deleted && value <= Mark.data && (!isDouble || gap[at - 1] === SYNC[0]),
  );
  if (mark !== Mark.id || crcOf(id, isDouble) !== 0 || markAt < 0 || cylinder >= MOST_CYLINDERS) {
    return undefined;
  }
  const size = SMALLEST_SECTOR << (sizeCode % SIZE_CODES);
  const field = take(ID_SIZE + markAt, 1 + size + CRC_SIZE);
  if (field.length <= size) {
    return undefined;
  }
  const data = field.subarray(1, 1 + size);
  return { cylinder, side, number, data, isDouble, isBad: crcOf(field, isDouble) !== 0 };
}

function readTrack(track: Uint8Array, side: number): Sector[] {
  return numbersFrom(0, POINTERS)
    .map((index) => pointerAt(index).get(track))
    .filter((pointer) => (pointer & Pointer.offset) >= POINTERS_SIZE)
    .flatMap((pointer) => readSector(track, pointer, side) ?? []);
}

function unwrap(file: Uint8Array): Floppy | undefined {
  if (file.length < header.size) {
    return undefined;
  }
  const { writeProtection, cylinders, trackLength, options } = header.read(file);
  const isDmk =
    PROTECTIONS.includes(writeProtection) &&
    cylinders > 0 &&
    cylinders <= MOST_CYLINDERS &&
    trackLength >= TRACK_LENGTHS.least &&
    trackLength <= TRACK_LENGTHS.most &&
    file.subarray(RESERVED_AT, header.size).every((value) => value === 0);
  if (!isDmk) {
    return undefined;
  }
  const sides = options & ONE_SIDED ? 1 : 2;
  const sectors = numbersFrom(0, cylinders * sides).flatMap((index) => {
    const start = header.size + index * trackLength;
    const track = file.subarray(start, start + trackLength);
    return track.length > POINTERS_SIZE ? readTrack(track, index % sides) : [];
  });
  return { sectors, isCut: file.length < header.size + cylinders * sides * trackLength };
}

function writeTrack(track: Uint8Array, sectors: readonly Sector[], isDouble: boolean): void {
  const gaps = isDouble ? DOUBLE : SINGLE;
  const step = isDouble ? 1 : 2;
  let position = POINTERS_SIZE + gaps.start * step;
  const writeField = (field: readonly number[], gapAfter: number): number => {
    const crc = crcOf(field, isDouble);
    const lead = [...new Uint8Array(gaps.zeros), ...(isDouble ? SYNC : [])];
    const markAt = position + lead.length * step;
    for (const value of [...lead, ...field, crc >> 8, crc & 0xff]) {
      track.fill(value, position, position + step);
      position += step;
    }
    position += gapAfter * step;
    return markAt;
  };
  track.fill(gaps.filler, POINTERS_SIZE);
  sectors.forEach(({ cylinder, side, number, data, isDirectory }, index) => {
    const sizeCode = Math.log2(data.length / SMALLEST_SECTOR);
    const idAt = writeField([Mark.id, cylinder, side, number, sizeCode], gaps.afterId);
    pointerAt(index).set(track, idAt | (isDouble ? Pointer.double : 0));
    const directoryMark = isDouble ? Mark.deleted : Mark.singleDirectory;
    writeField([isDirectory ? directoryMark : Mark.data, ...data], gaps.afterData);
  });
}

function wrap(sectors: readonly Sector[]): Uint8Array {
  const { cylinder: lastCylinder = 0, side: lastSide = 0, isDouble = false } = sectors.at(-1) ?? {};
  const [cylinders, sides] = [lastCylinder + 1, lastSide + 1];
  const trackLength = TRACK_LENGTHS.usual;
  const file = new Uint8Array(header.size + cylinders * sides * trackLength);
  header.write(file, { cylinders, trackLength, options: sides === 1 ? ONE_SIDED : 0 });
  const perTrack = sectors.length / (cylinders * sides);
  for (let index = 0; index < cylinders * sides; index++) {
    const start = header.size + index * trackLength;
    const onTrack = sectors.slice(index * perTrack, (index + 1) * perTrack);
    writeTrack(file.subarray(start, start + trackLength), onTrack, isDouble);
  }
  return file;
}

export const dmk: SectorFile = { unwrap, wrap };
