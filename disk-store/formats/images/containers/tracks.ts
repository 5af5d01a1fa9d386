// A disk as containers record it, in numbered sectors on tracks, and as a plain run of bytes.
import { ByteReader, fail } from "../../archives/methods/streams.ts";
import { UNUSED } from "../../cpm/entry.ts";
import { MAX_IMAGE_BYTES, type FlatDisk, type Recording } from "../image-format.ts";

const SMALLEST_SECTOR = 128;
export const MAX_SIZE_CODE = 6;

export interface Sector {
  readonly number: number;
  /** All of it, or the one byte that fills it. */
  readonly data: Uint8Array;
  readonly isBad: boolean;
}

export interface Track {
  readonly cylinder: number;
  readonly head: number;
  readonly sectorSize: number;
  readonly sectors: readonly Sector[];
}

export function sizeOfCode(code: number): number {
  return SMALLEST_SECTOR << code;
}

export function codeOfSize(size: number): number {
  return Math.log2(size / SMALLEST_SECTOR);
}

export function missingSector(number: number): Sector {
  return { number, data: Uint8Array.of(UNUSED), isBad: true };
}

export function isOneByte(data: Uint8Array): boolean {
  return data.every((value) => value === data[0]);
}

export function wordOf(value: number): number[] {
  return [value & 0xff, (value >> 8) & 0xff];
}

export function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  values.forEach((value) => counts.set(value, (counts.get(value) ?? 0) + 1));
  return [...counts].sort(([, one], [, other]) => other - one)[0]?.[0] ?? 0;
}

/** Takes them one by one, so that a file of endless tracks is stopped at its first repeat. */
function formattedTracks(tracks: Iterable<Track>): Track[] {
  const byPlace = new Map<string, Track>();
  for (const track of tracks) {
    const place = `cylinder ${track.cylinder}, head ${track.head}`;
    if (byPlace.has(place)) {
      fail(`is damaged: it has ${place} twice`);
    }
    byPlace.set(place, track);
  }
  const formatted = [...byPlace.values()].filter((track) => track.sectors.length > 0);
  return formatted.length > 0 ? formatted : fail("has no tracks");
}

function numbersOf(track: Track): number[] {
  return [...new Set(track.sectors.map(({ number }) => number))];
}

/** Every track gets the room of the commonest kind, which is how diskdefs count system tracks. */
export function flatten(recorded: Iterable<Track>): FlatDisk {
  const tracks = formattedTracks(recorded);
  const sectorSize = commonest(tracks.map((track) => track.sectorSize));
  const usual = tracks.filter((track) => track.sectorSize === sectorSize);
  const perTrack = commonest(usual.map((track) => numbersOf(track).length));
  const sides = usual.some((track) => track.head === 1) ? 2 : 1;
  const indexOf = (track: Track): number => track.cylinder * sides + track.head;
  const size = (Math.max(...usual.map(indexOf)) + 1) * perTrack * sectorSize;
  if (size > MAX_IMAGE_BYTES) {
    fail("describes a disk that is too large");
  }
  const lowest = (track: Track): number => Math.min(...numbersOf(track));
  const firstSectors = [0, 1].map((head) =>
    commonest(usual.filter((track) => track.head === head).map(lowest)),
  );
  const bytes = new Uint8Array(size).fill(UNUSED);
  const badSectors = new Set(Array.from({ length: size / sectorSize }, (_, at) => at * sectorSize));
  for (const track of usual) {
    const first = numbersOf(track).length === perTrack ? lowest(track) : firstSectors[track.head];
    for (const { number, data, isBad } of track.sectors) {
      const place = number - (first ?? 0);
      const offset = (indexOf(track) * perTrack + place) * sectorSize;
      // Of a sector that was read twice, the first good reading stands.
      if (place >= 0 && place < perTrack && badSectors.has(offset)) {
        bytes.fill(data[0] ?? UNUSED, offset, offset + sectorSize);
        bytes.set(data.subarray(0, sectorSize), offset);
        if (!isBad) {
          badSectors.delete(offset);
        }
      }
    }
  }
  return { bytes, sectorSize, sectorsPerTrack: perTrack, badSectors };
}

export function tracksOf(bytes: Uint8Array, recording: Recording): Track[] {
  const { sectorSize, sectorsPerTrack, sides, firstSectors } = recording;
  const reader = new ByteReader(bytes);
  return Array.from({ length: bytes.length / (sectorSize * sectorsPerTrack) }, (_, index) => {
    const head = index % sides;
    const sectors = Array.from({ length: sectorsPerTrack }, (_, place) => ({
      number: place + (firstSectors[head] ?? 1),
      data: reader.take(sectorSize),
      isBad: false,
    }));
    return { cylinder: Math.floor(index / sides), head, sectorSize, sectors };
  });
}
