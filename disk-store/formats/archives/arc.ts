// System Enhancement Associates' ARC, which CP/M users named ARK. Each member follows its header:
//
//   0     1        2-14   15-18         19-22           23-24   25-28
//   1AH   method   name   packed size   date and time   CRC     size (not in method 1)
import { crc16 } from "./checksums.ts";
import { periodNameOf, requireChecksum, upToZero, type Member } from "./member.ts";
import { uncompress } from "./methods/compress.ts";
import { ARC_HASHING, ARC_QUICK_HASHING, decodeHashedLzw } from "./methods/hashed-lzw.ts";
import { RunExpander } from "./methods/run-length.ts";
import { unsqueeze } from "./methods/squeeze.ts";
import { ByteReader, copyStored, fail, Overflow, type Decoder } from "./methods/streams.ts";

const MARK = 0x1a;
const END_OF_ARCHIVE = 0;
const OLD_STORED = 1;
const NAME_SIZE = 13;
const DATE_SIZE = 4;
const SQUASHED_BITS = 13;
const JUMP_SIZE = 3;

const expandRuns: Decoder = (input, output) => {
  const expander = new RunExpander(output);
  input.take(input.left).forEach((value) => expander.put(value));
};

const METHODS = new Map<number, Decoder>([
  [OLD_STORED, copyStored],
  [2, copyStored],
  [3, expandRuns],
  [4, (input, output) => unsqueeze(input, new RunExpander(output))],
  [5, (input, output) => decodeHashedLzw(input, output, ARC_HASHING)],
  [6, (input, output) => decodeHashedLzw(input, new RunExpander(output), ARC_HASHING)],
  [7, (input, output) => decodeHashedLzw(input, new RunExpander(output), ARC_QUICK_HASHING)],
  [8, (input, output) => uncompress(input, new RunExpander(output), input.byte())],
  [9, (input, output) => uncompress(input, output, SQUASHED_BITS)],
]);

function readMember(reader: ByteReader, method: number): Member {
  const path = periodNameOf(upToZero(reader.take(NAME_SIZE)));
  const packedSize = reader.long();
  reader.take(DATE_SIZE);
  const crc = reader.word();
  const size = method === OLD_STORED ? packedSize : reader.long();
  const packed = reader.takeUpTo(packedSize);
  return {
    path,
    size,
    isPeriod: true,
    unpackTo(output) {
      const decode =
        METHODS.get(method) ?? fail(`is packed by method ${method}, which is not read`);
      if (packed.length < packedSize) {
        fail("is truncated");
      }
      try {
        decode(new ByteReader(packed), output, size);
      } catch (error) {
        // Some packers left a code too many after the last.
        if (!(error instanceof Overflow && output.length === size)) {
          throw error;
        }
      }
      requireChecksum(crc16(output.bytes) === crc);
    },
  };
}

function startsMember(file: Uint8Array, position: number): boolean {
  const [mark, method = 0, ...name] = file.subarray(position, position + 2 + NAME_SIZE);
  const length = name.indexOf(0);
  const isNamed = length > 0 && name.slice(0, length).every((code) => code >= 0x20);
  return mark === MARK && method !== END_OF_ARCHIVE && method < MARK - 1 && isNamed;
}

/** Where the next header is. Damage may have put other bytes before it. */
function findMember(file: Uint8Array, from: number): number | undefined {
  for (let at = file.indexOf(MARK, from); at >= 0; at = file.indexOf(MARK, at + 1)) {
    if (startsMember(file, at)) {
      return at;
    }
  }
  return undefined;
}

export function* arcMembers(file: Uint8Array): Generator<Member> {
  const reader = new ByteReader(file, file.subarray(0, JUMP_SIZE + 1).indexOf(MARK));
  let hasGap = false;
  while (file[reader.position] !== MARK || file[reader.position + 1] !== END_OF_ARCHIVE) {
    const start = findMember(file, reader.position) ?? fail("is truncated: it has no end mark");
    hasGap ||= start !== reader.position;
    reader.position = start + 1;
    yield readMember(reader, reader.byte());
  }
  if (hasGap) {
    fail("is damaged between two files, and one may be missing");
  }
}
