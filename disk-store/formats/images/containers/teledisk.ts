// Teledisk (.td0), as Dave Dunfield's notes describe it. With "td" for "TD", all but the header is packed.
//
//   header    "TD"  volume  set  version  rate  drive  stepping  0  sides  CRC
//   comment   CRC  size  date and time  text            if the stepping has bit 7
//   track     sectors (FFH at the end)  cylinder  head  CRC
//   sector    cylinder  head  number  size code  flags  CRC  [size  encoding  data]
import { bytesOf, textOf } from "#protocol";
import { highBitFirstCrc16 } from "../../archives/checksums.ts";
import { LzhufDecoder, PLAIN_LZHUF } from "../../archives/methods/lzhuf.ts";
import { ByteReader, fail, Output, Overflow } from "../../archives/methods/streams.ts";
import { RefusedError } from "../../errors.ts";
import type { Container, FlatDisk, Recording } from "../image-format.ts";
import {
  codeOfSize,
  commonest,
  flatten,
  MAX_SIZE_CODE,
  missingSector,
  sizeOfCode,
  tracksOf,
  wordOf,
  type Sector,
  type Track,
} from "./tracks.ts";

const HEADER_SIZE = 12;
const At = { volume: 2, version: 4, stepping: 7, crc: 10 } as const;
const HAS_COMMENT = 0x80;
const DATE_SIZE = 6;
const SINGLE_DENSITY = 0x80;
const END_OF_TRACKS = 0xff;
const FIRST_LZHUF_VERSION = 20;
const WRITTEN_VERSION = 21;
/** The codes for 250 and 500 kbit/s, and for the drives. */
const RATES = { 5: 0, 8: 2 } as const;
const DRIVES = { 5: 1, 8: 5 } as const;
const Flag = { unreadable: 0x02, hasNoData: 0x30, hasNoNumber: 0x40 } as const;
const Encoding = { plain: 0, pairs: 1, runs: 2 } as const;
/** Twice the largest floppy. */
const MAX_DISK_BYTES = 6 * 1024 * 1024;

const crcOf = highBitFirstCrc16(0xa097);

function holds(file: Uint8Array): boolean {
  return (
    file.length >= HEADER_SIZE &&
    /^(TD|td)/.test(textOf(file.subarray(0, 2))) &&
    crcOf(file.subarray(0, At.crc)) === new ByteReader(file, At.crc).word()
  );
}

/** The packed data has no end mark and no size, so it is unpacked until it runs out. */
function unpacked(file: Uint8Array): Uint8Array {
  if ((file[At.version] ?? 0) < FIRST_LZHUF_VERSION) {
    fail("has the advanced compression of Teledisk 1, which is not read");
  }
  const output = new Output(MAX_DISK_BYTES);
  try {
    new LzhufDecoder(new ByteReader(file, HEADER_SIZE), output, PLAIN_LZHUF).decode();
  } catch (error) {
    if (error instanceof Overflow || !(error instanceof RefusedError)) {
      throw error;
    }
  }
  return output.bytes;
}

function repeat(pattern: Uint8Array, times: number, output: Output): void {
  for (let count = 0; count < times; count++) {
    output.putAll(pattern);
  }
}

function decodeData(block: ByteReader, output: Output): void {
  const encoding = block.byte();
  while (output.length < output.limit) {
    if (encoding === Encoding.plain) {
      output.putAll(block.take(output.limit));
    } else if (encoding === Encoding.pairs) {
      const times = block.word();
      repeat(block.take(2), times, output);
    } else if (encoding === Encoding.runs) {
      const pairs = block.byte();
      const count = block.byte();
      repeat(block.take(pairs === 0 ? count : 2 * pairs), pairs === 0 ? 1 : count, output);
    } else {
      fail(`is damaged: a sector has encoding ${encoding}`);
    }
  }
}

interface SizedSector extends Sector {
  readonly size: number;
  readonly hasNumber: boolean;
}

function readSector(reader: ByteReader): SizedSector {
  const [, , number = 0, sizeCode = 0, flags = 0, crc] = reader.take(6);
  const size = sizeOfCode(sizeCode);
  const hasNumber = !(flags & Flag.hasNoNumber);
  if (flags & Flag.hasNoData || sizeCode > MAX_SIZE_CODE) {
    return { ...missingSector(number), size, hasNumber };
  }
  const output = new Output(size);
  decodeData(new ByteReader(reader.take(reader.word())), output);
  const isBad = (flags & Flag.unreadable) !== 0 || crcOf(output.bytes) % 0x100 !== crc;
  return { number, data: output.bytes, isBad, size, hasNumber };
}

function* readTracks(reader: ByteReader): Generator<Track> {
  let bytes = 0;
  for (let count = reader.byte(); count !== END_OF_TRACKS; count = reader.byte()) {
    const [cylinder = 0, head = 0, crc] = reader.take(3);
    if (crcOf(Uint8Array.of(count, cylinder, head)) % 0x100 !== crc) {
      fail("is damaged: a track fails its checksum");
    }
    const all = Array.from({ length: count }, () => readSector(reader));
    bytes += all.reduce((sum, { data }) => sum + data.length, 0);
    if (bytes > MAX_DISK_BYTES) {
      fail("describes a disk that is too large");
    }
    const sectorSize = commonest(all.map(({ size }) => size));
    const sectors = all.filter(({ size, hasNumber }) => hasNumber && size === sectorSize);
    yield { cylinder, head: head & 1, sectorSize, sectors };
  }
}

function unwrap(file: Uint8Array): FlatDisk {
  if (file[At.volume] !== 0) {
    fail("is a later part of a set, and sets are not read");
  }
  const isPacked = textOf(file.subarray(0, 2)) === "td";
  const reader = new ByteReader(isPacked ? unpacked(file) : file.subarray(HEADER_SIZE));
  if ((file[At.stepping] ?? 0) & HAS_COMMENT) {
    // The comment's CRC.
    reader.word();
    reader.take(reader.word() + DATE_SIZE);
  }
  return flatten(readTracks(reader));
}

function encodeTrack({ cylinder, head, sectorSize, sectors }: Track, density: number): number[] {
  const header = Uint8Array.of(sectors.length, cylinder, head | density);
  const encodeSector = ({ number, data }: Sector): number[] => [
    ...[cylinder, head, number, codeOfSize(sectorSize), 0, crcOf(data) % 0x100],
    ...[...wordOf(data.length + 1), Encoding.plain, ...data],
  ];
  return [...header, crcOf(header) % 0x100, ...sectors.flatMap(encodeSector)];
}

function wrap(bytes: Uint8Array, recording: Recording): Uint8Array {
  const { encoding, inches, sides } = recording;
  const density = encoding === "fm" ? SINGLE_DENSITY : 0;
  const drive = [RATES[inches] | density, DRIVES[inches]];
  const header = Uint8Array.of(...bytesOf("TD"), 0, 0, WRITTEN_VERSION, ...drive, 0, 0, sides);
  const tracks = tracksOf(bytes, recording).flatMap((track) => encodeTrack(track, density));
  return Uint8Array.from([...header, ...wordOf(crcOf(header)), ...tracks, END_OF_TRACKS, 0, 0, 0]);
}

export const teledisk: Container = {
  name: "td0",
  title: "Teledisk",
  extension: "td0",
  holds,
  unwrap,
  wrap,
};
