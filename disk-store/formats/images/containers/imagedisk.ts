// ImageDisk (.imd): a line of text and a comment, ended by 1AH, and then for each track
//
//   mode   cylinder   head and flags   sectors   size code   sector numbers   [maps]   sectors
//
// Each sector is a type byte and then its data, one byte that fills it, or nothing.
import { bytesOf, textOf } from "#protocol";
import { ByteReader, fail } from "../../archives/methods/streams.ts";
import { END_OF_TEXT } from "../../text.ts";
import type { Container, Recording } from "../image-format.ts";
import {
  codeOfSize,
  flatten,
  isOneByte,
  MAX_SIZE_CODE,
  missingSector,
  sizeOfCode,
  tracksOf,
  type Sector,
  type Track,
} from "./tracks.ts";

const SIGNATURE = "IMD ";
const MAX_MODE = 5;
const HEAD_BIT = 0x01;
const MAP_FLAGS = [0x80, 0x40];
/** The mode is the data rate and the encoding. */
const MODES = { fm: { 8: 0, 5: 2 }, mfm: { 8: 3, 5: 5 } } as const;
/** Odd types hold data, and even ones a byte to fill with. */
const SectorType = { unavailable: 0, data: 1, filled: 2, firstWithError: 5, last: 8 } as const;

function readSector(reader: ByteReader, number: number, size: number): Sector {
  const type = reader.byte();
  if (type > SectorType.last) {
    fail(`is damaged: a sector has type ${type}`);
  }
  if (type === SectorType.unavailable) {
    return missingSector(number);
  }
  const data = reader.take(type % 2 === 1 ? size : 1);
  return { number, data, isBad: type >= SectorType.firstWithError };
}

function readTrack(reader: ByteReader): Track {
  const mode = reader.byte();
  const cylinder = reader.byte();
  const flags = reader.byte();
  const count = reader.byte();
  const sizeCode = reader.byte();
  if (mode > MAX_MODE || sizeCode > MAX_SIZE_CODE) {
    fail(`is damaged: cylinder ${cylinder} has mode ${mode} and size code ${sizeCode}`);
  }
  const sectorSize = sizeOfCode(sizeCode);
  const numbers = [...reader.take(count)];
  reader.take(count * MAP_FLAGS.filter((flag) => flags & flag).length);
  const sectors = numbers.map((number) => readSector(reader, number, sectorSize));
  return { cylinder, head: flags & HEAD_BIT, sectorSize, sectors };
}

function* readTracks(file: Uint8Array): Generator<Track> {
  if (!file.includes(END_OF_TEXT)) {
    fail("is truncated: it ends within its comment");
  }
  const reader = new ByteReader(file, file.indexOf(END_OF_TEXT) + 1);
  // A transfer may have padded it, and no track begins as the padding does.
  const end = file.findLastIndex((value) => value !== END_OF_TEXT) + 1;
  while (reader.position < end) {
    yield readTrack(reader);
  }
}

function encodeSector({ data }: Sector): number[] {
  return isOneByte(data) ? [SectorType.filled, data[0] ?? 0] : [SectorType.data, ...data];
}

function wrap(bytes: Uint8Array, recording: Recording, now: Date): Uint8Array {
  const [year, month, day, ...time] = now.toISOString().split(/\D/);
  const heading = `${SIGNATURE}1.18: ${day}/${month}/${year} ${time.slice(0, 3).join(":")}\r\nWritten by mdzos\r\n`;
  const tracks = tracksOf(bytes, recording).flatMap(({ cylinder, head, sectorSize, sectors }) => [
    MODES[recording.encoding][recording.inches],
    cylinder,
    head,
    sectors.length,
    codeOfSize(sectorSize),
    ...sectors.map(({ number }) => number),
    ...sectors.flatMap(encodeSector),
  ]);
  return Uint8Array.from([...bytesOf(heading), END_OF_TEXT, ...tracks]);
}

export const imageDisk: Container = {
  name: "imd",
  title: "ImageDisk",
  extension: "imd",
  holds: (file) => textOf(file.subarray(0, SIGNATURE.length)) === SIGNATURE,
  unwrap: (file) => flatten(readTracks(file)),
  wrap,
};
