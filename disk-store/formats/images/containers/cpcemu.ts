// CPCEMU's disk files (.dsk), plain and extended. A header of 256 bytes gives the room that each
// track takes. A track has a header of its own, which lists its sectors as the disk controller
// reported them, and then their data.
import { bytesOf, textOf } from "#protocol";
import { ByteReader, fail } from "../../archives/methods/streams.ts";
import { UNUSED } from "../../cpm/entry.ts";
import type { Container, Recording } from "../image-format.ts";
import {
  codeOfSize,
  commonest,
  flatten,
  MAX_SIZE_CODE,
  sizeOfCode,
  tracksOf,
  wordOf,
  type Track,
} from "./tracks.ts";

const PLAIN = "MV - CPC";
const EXTENDED = "EXTENDED CPC DSK File\r\nDisk-Info\r\n";
const TRACK_SIGNATURE = "Track-Info";
/** Headers, and the room for an extended file's tracks, come in these. */
const PAGE = 256;
const DiskAt = { creator: 0x22, cylinders: 0x30, sides: 0x31, trackSize: 0x32, pages: 0x34 };
const TrackAt = { cylinder: 0x10, sizeCode: 0x14, count: 0x15, sectors: 0x18 };
const SECTOR_INFO_SIZE = 8;
/** In the controller's first status byte: a bad CRC, no data, or no mark. */
const READ_ERRORS = 0x25;
const USUAL_GAP = 0x2a;

function startsWith(bytes: Uint8Array, signature: string): boolean {
  return textOf(bytes.subarray(0, signature.length)) === signature;
}

function isExtended(file: Uint8Array): boolean {
  return startsWith(file, EXTENDED.slice(0, PLAIN.length));
}

function pagesFor(bytes: number): number {
  return Math.ceil(bytes / PAGE);
}

function headerSizeFor(sectors: number): number {
  return pagesFor(TrackAt.sectors + sectors * SECTOR_INFO_SIZE) * PAGE;
}

function sizeOf(code = 0): number {
  return sizeOfCode(Math.min(code, MAX_SIZE_CODE));
}

function readSectors(block: Uint8Array, hasSizes: boolean): Pick<Track, "sectorSize" | "sectors"> {
  if (!startsWith(block, TRACK_SIGNATURE)) {
    fail("is damaged: a track is not where its header says");
  }
  const count = block[TrackAt.count] ?? 0;
  const list = new ByteReader(block, TrackAt.sectors);
  const contents = new ByteReader(block, headerSizeFor(count));
  const all = Array.from({ length: count }, () => {
    const [, , number = 0, sizeCode, status = 0] = list.take(6);
    const stored = list.word();
    const size = sizeOf(sizeCode);
    const data = contents.takeUpTo(hasSizes ? stored : sizeOf(block[TrackAt.sizeCode]));
    return { number, size, data, isBad: (status & READ_ERRORS) !== 0 || data.length < size };
  });
  const sectorSize = commonest(all.map(({ size }) => size));
  return { sectorSize, sectors: all.filter(({ size }) => size === sectorSize) };
}

function* readTracks(file: Uint8Array): Generator<Track> {
  const reader = new ByteReader(file);
  const header = reader.take(PAGE);
  const [cylinders = 0, sides = 0] = header.subarray(DiskAt.cylinders);
  if (sides > 2) {
    fail(`is damaged: it has ${sides} sides`);
  }
  for (let index = 0; index < cylinders * sides; index++) {
    const room = isExtended(file)
      ? (header[DiskAt.pages + index] ?? 0) * PAGE
      : new ByteReader(header, DiskAt.trackSize).word();
    const block = reader.take(room);
    // A track that was never formatted takes no room, or is left blank.
    if (block.some((value) => value !== block[0])) {
      const place = { cylinder: Math.floor(index / sides), head: index % sides };
      yield { ...place, ...readSectors(block, isExtended(file)) };
    }
  }
}

function encodeTrack(track: Track, { inches, encoding }: Recording): Uint8Array {
  const { cylinder, head, sectorSize, sectors } = track;
  const start = headerSizeFor(sectors.length);
  const block = new Uint8Array(start + pagesFor(sectors.length * sectorSize) * PAGE);
  const code = codeOfSize(sectorSize);
  const rateAndMode = [inches === 8 ? 2 : 1, encoding === "fm" ? 1 : 2];
  block.set(bytesOf(`${TRACK_SIGNATURE}\r\n`));
  block.set([cylinder, head, ...rateAndMode], TrackAt.cylinder);
  block.set([code, sectors.length, USUAL_GAP, UNUSED], TrackAt.sizeCode);
  sectors.forEach(({ number, data }, place) => {
    const info = [cylinder, head, number, code, 0, 0, ...wordOf(sectorSize)];
    block.set(info, TrackAt.sectors + place * SECTOR_INFO_SIZE);
    block.set(data, start + place * sectorSize);
  });
  return block;
}

/** Always in the extended form. */
function wrap(bytes: Uint8Array, recording: Recording): Uint8Array {
  const blocks = tracksOf(bytes, recording).map((track) => encodeTrack(track, recording));
  const header = new Uint8Array(PAGE);
  header.set(bytesOf(EXTENDED));
  header.set(bytesOf("mdzos"), DiskAt.creator);
  header.set([Math.ceil(blocks.length / recording.sides), recording.sides], DiskAt.cylinders);
  header.set(
    blocks.map((block) => block.length / PAGE),
    DiskAt.pages,
  );
  return Uint8Array.from([header, ...blocks].flatMap((block) => [...block]));
}

export const cpcemu: Container = {
  name: "edsk",
  title: "CPCEMU",
  extension: "dsk",
  holds: (file) => startsWith(file, PLAIN) || isExtended(file),
  unwrap: (file) => flatten(readTracks(file)),
  wrap,
};
