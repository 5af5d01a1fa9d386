// ImageDisk (.imd): a line of text and a comment, ended by 1AH, and then for each track
//
//   mode   cylinder   head and flags   sectors   size code   sector numbers   [maps]   sectors
//
// Each sector is a type byte and then its data, one byte that fills it, or nothing.
import { bytesOf, textOf } from "#protocol";
import { UNUSED } from "../cpm/entry.ts";
import { RefusedError } from "../errors.ts";
import { END_OF_TEXT } from "../text.ts";
import { MAX_IMAGE_BYTES, type Container, type FlatDisk, type Recording } from "./image-format.ts";

const SIGNATURE = "IMD ";
const SMALLEST_SECTOR = 128;
const MAX_SIZE_CODE = 6;
const MAX_MODE = 5;
const HEAD_BIT = 0x01;
const MAP_FLAGS = [0x80, 0x40];
/** The mode is the data rate and the encoding. */
const MODES = { fm: { 8: 0, 5: 2 }, mfm: { 8: 3, 5: 5 } } as const;
/** Odd types hold data, and even ones a byte to fill with. */
const SectorType = { unavailable: 0, data: 1, filled: 2, firstWithError: 5, last: 8 } as const;

interface Sector {
  readonly number: number;
  /** All of it, or the one byte that fills it. */
  readonly data: Uint8Array;
  readonly isBad: boolean;
}

interface Track {
  readonly cylinder: number;
  readonly head: number;
  readonly sectorSize: number;
  readonly sectors: readonly Sector[];
}

function refuse(fault: string): never {
  throw new RefusedError("invalid", `The ImageDisk file ${fault}.`);
}

class Cursor {
  readonly #file: Uint8Array;
  #position: number;

  constructor(file: Uint8Array, position: number) {
    this.#file = file;
    this.#position = position;
  }

  get isAtEnd(): boolean {
    return this.#position >= this.#file.length;
  }

  take(count: number): Uint8Array {
    if (this.#position + count > this.#file.length) {
      refuse("is truncated: it ends within a track");
    }
    this.#position += count;
    return this.#file.subarray(this.#position - count, this.#position);
  }

  byte(): number {
    return this.take(1)[0] ?? 0;
  }
}

function readSector(cursor: Cursor, number: number, size: number): Sector {
  const type = cursor.byte();
  if (type > SectorType.last) {
    refuse(`is damaged: a sector has type ${type}`);
  }
  if (type === SectorType.unavailable) {
    return { number, data: Uint8Array.of(UNUSED), isBad: true };
  }
  const data = cursor.take(type % 2 === 1 ? size : 1);
  return { number, data, isBad: type >= SectorType.firstWithError };
}

function readTrack(cursor: Cursor): Track {
  const mode = cursor.byte();
  const cylinder = cursor.byte();
  const flags = cursor.byte();
  const count = cursor.byte();
  const sizeCode = cursor.byte();
  if (mode > MAX_MODE || sizeCode > MAX_SIZE_CODE) {
    refuse(`is damaged: cylinder ${cylinder} has mode ${mode} and size code ${sizeCode}`);
  }
  const sectorSize = SMALLEST_SECTOR << sizeCode;
  const numbers = [...cursor.take(count)];
  cursor.take(count * MAP_FLAGS.filter((flag) => flags & flag).length);
  const sectors = numbers.map((number) => readSector(cursor, number, sectorSize));
  return { cylinder, head: flags & HEAD_BIT, sectorSize, sectors };
}

function readTracks(file: Uint8Array): Track[] {
  if (!file.includes(END_OF_TEXT)) {
    refuse("is truncated: it ends within its comment");
  }
  const cursor = new Cursor(file, file.indexOf(END_OF_TEXT) + 1);
  const tracks = new Map<string, Track>();
  while (!cursor.isAtEnd) {
    const track = readTrack(cursor);
    const place = `cylinder ${track.cylinder}, head ${track.head}`;
    if (tracks.has(place)) {
      refuse(`is damaged: it has ${place} twice`);
    }
    tracks.set(place, track);
  }
  return [...tracks.values()].filter((track) => track.sectors.length > 0);
}

function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  values.forEach((value) => counts.set(value, (counts.get(value) ?? 0) + 1));
  return [...counts].sort(([, one], [, other]) => other - one)[0]?.[0] ?? 0;
}

/** Every track gets the room of the commonest kind, which is how diskdefs count system tracks. */
function flatten(tracks: readonly Track[]): FlatDisk {
  const sectorSize = commonest(tracks.map((track) => track.sectorSize));
  const usual = tracks.filter((track) => track.sectorSize === sectorSize);
  const perTrack = commonest(usual.map((track) => track.sectors.length));
  const sides = usual.some((track) => track.head === 1) ? 2 : 1;
  const indexOf = (track: Track): number => track.cylinder * sides + track.head;
  const size = (Math.max(...usual.map(indexOf)) + 1) * perTrack * sectorSize;
  if (size > MAX_IMAGE_BYTES) {
    refuse("describes a disk that is too large");
  }
  const lowest = (track: Track): number => Math.min(...track.sectors.map(({ number }) => number));
  const firstSectors = [0, 1].map((head) =>
    commonest(usual.filter((track) => track.head === head).map(lowest)),
  );
  const bytes = new Uint8Array(size).fill(UNUSED);
  const badSectors = new Set(Array.from({ length: size / sectorSize }, (_, at) => at * sectorSize));
  for (const track of usual) {
    const first = track.sectors.length === perTrack ? lowest(track) : firstSectors[track.head];
    for (const { number, data, isBad } of track.sectors) {
      const place = number - (first ?? 0);
      const offset = (indexOf(track) * perTrack + place) * sectorSize;
      if (place >= 0 && place < perTrack) {
        bytes.fill(data[0] ?? UNUSED, offset, offset + sectorSize).set(data, offset);
        if (!isBad) {
          badSectors.delete(offset);
        }
      }
    }
  }
  return { bytes, sectorSize, badSectors };
}

function unwrap(file: Uint8Array): FlatDisk | undefined {
  if (textOf(file.subarray(0, SIGNATURE.length)) !== SIGNATURE) {
    return undefined;
  }
  const tracks = readTracks(file);
  return tracks.length > 0 ? flatten(tracks) : refuse("has no tracks");
}

function encodeSector(data: Uint8Array): number[] {
  const [first = UNUSED] = data;
  return data.every((value) => value === first)
    ? [SectorType.filled, first]
    : [SectorType.data, ...data];
}

function encodeTrack(data: Uint8Array, index: number, recording: Recording): number[] {
  const { sectorSize, sectorsPerTrack, sides, encoding, inches, firstSectors } = recording;
  const head = index % sides;
  const places = Array.from({ length: sectorsPerTrack }, (_, place) => place);
  return [
    MODES[encoding][inches],
    Math.floor(index / sides),
    head,
    sectorsPerTrack,
    Math.log2(sectorSize / SMALLEST_SECTOR),
    ...places.map((place) => place + (firstSectors[head] ?? 1)),
    ...places.flatMap((place) =>
      encodeSector(data.subarray(place * sectorSize, (place + 1) * sectorSize)),
    ),
  ];
}

function wrap(sectors: Uint8Array, recording: Recording, now: Date): Uint8Array {
  const [year, month, day, ...time] = now.toISOString().split(/\D/);
  const heading = `${SIGNATURE}1.18: ${day}/${month}/${year} ${time.slice(0, 3).join(":")}\r\nWritten by mdzos\r\n`;
  const trackSize = recording.sectorSize * recording.sectorsPerTrack;
  const tracks = Array.from({ length: sectors.length / trackSize }, (_, index) =>
    encodeTrack(sectors.subarray(index * trackSize, (index + 1) * trackSize), index, recording),
  );
  return Uint8Array.from([...bytesOf(heading), END_OF_TEXT, ...tracks.flat()]);
}

export const imageDisk: Container = { name: "imd", unwrap, wrap };
