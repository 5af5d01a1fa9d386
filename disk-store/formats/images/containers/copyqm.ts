// CopyQM (.cqm): a header of 133 bytes that sum to zero, a comment, and the sectors in order.
// These are in runs. A signed word gives a count of plain bytes, or if negative of one byte's repeats.
import { bytesOf, textOf } from "#protocol";
import { CRC_32_POLYNOMIAL, lowBitFirstCrc, sumOfBytes } from "../../archives/checksums.ts";
import { ByteReader, fail, Output } from "../../archives/methods/streams.ts";
import { MAX_IMAGE_BYTES, type Container, type FlatDisk, type Recording } from "../image-format.ts";
import { isOneByte, tracksOf, wordOf } from "./tracks.ts";

const SIGNATURE = "CQ\x14";
const HEADER_SIZE = 133;
const At = {
  sectorSize: 0x03,
  sectors: 0x0b,
  sectorsPerTrack: 0x10,
  sides: 0x12,
  isBlind: 0x58,
  density: 0x59,
  usedCylinders: 0x5a,
  cylinders: 0x5b,
  crc: 0x5c,
  commentSize: 0x6f,
  sectorBeforeFirst: 0x71,
  interleave: 0x74,
  checksum: 0x84,
} as const;
const WORD = 0x10000;

/** CopyQM looks up only six bits of each byte in its table. */
const crcOf = lowBitFirstCrc(CRC_32_POLYNOMIAL, 0, 0x3f);

function unwrap(file: Uint8Array): FlatDisk {
  const reader = new ByteReader(file);
  const header = reader.take(HEADER_SIZE);
  if (sumOfBytes(header) % 0x100 !== 0) {
    fail("is damaged: its header fails its checksum");
  }
  const wordAt = (position: number): number => new ByteReader(header, position).word();
  const sectorSize = wordAt(At.sectorSize);
  const sectorsPerTrack = wordAt(At.sectorsPerTrack);
  const size = sectorSize * sectorsPerTrack * wordAt(At.sides) * (header[At.usedCylinders] ?? 0);
  if (size > MAX_IMAGE_BYTES) {
    fail("describes a disk that is too large");
  }
  reader.take(wordAt(At.commentSize));
  const output = new Output(size);
  while (output.length < size) {
    const count = reader.word();
    const isPlain = count < WORD / 2;
    output.putAll(isPlain ? reader.take(count) : new Uint8Array(WORD - count).fill(reader.byte()));
  }
  const crc = new ByteReader(header, At.crc).long();
  if (crc !== 0 && crc !== crcOf(output.bytes)) {
    fail("is damaged: it fails its checksum");
  }
  return { bytes: output.bytes, sectorSize, sectorsPerTrack };
}

function wrap(bytes: Uint8Array, recording: Recording): Uint8Array {
  const { sectorSize, sectorsPerTrack, sides, inches, firstSectors } = recording;
  const tracks = tracksOf(bytes, recording);
  const crc = crcOf(bytes);
  const header = new Uint8Array(HEADER_SIZE);
  header.set(bytesOf(SIGNATURE));
  header.set(wordOf(sectorSize), At.sectorSize);
  header.set(wordOf(bytes.length / sectorSize), At.sectors);
  header.set(wordOf(sectorsPerTrack), At.sectorsPerTrack);
  header.set(wordOf(sides), At.sides);
  header[At.isBlind] = 1;
  header[At.density] = inches === 8 ? 1 : 0;
  header[At.usedCylinders] = tracks.length / sides;
  header[At.cylinders] = tracks.length / sides;
  header.set([...wordOf(crc), ...wordOf(crc >>> 16)], At.crc);
  header[At.sectorBeforeFirst] = (firstSectors[0] ?? 1) - 1;
  header[At.interleave] = 1;
  header[At.checksum] = -sumOfBytes(header);
  const runs = tracks
    .flatMap((track) => track.sectors)
    .flatMap(({ data }) =>
      isOneByte(data) ? [...wordOf(-sectorSize), data[0] ?? 0] : [...wordOf(sectorSize), ...data],
    );
  return Uint8Array.from([...header, ...runs]);
}

export const copyQm: Container = {
  name: "cqm",
  title: "CopyQM",
  extension: "cqm",
  holds: (file) => textOf(file.subarray(0, SIGNATURE.length)) === SIGNATURE,
  unwrap,
  wrap,
};
