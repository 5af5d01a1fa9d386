// LHarc's and LHA's archives. Each member follows a header that begins
//
//   0-1             2-6      7-10          11-14   15-18   19          20
//   header's size   method   packed size   size    time    attribute   level
//
// Levels 0 and 1 go on with a name and a CRC. Levels 1 and 2 end with a chain of extensions.
import { textOf } from "#protocol";
import { crc16, sumOfBytes } from "./checksums.ts";
import { requireChecksum, upToZero, type Member } from "./member.ts";
import { lhaBlockDecoder } from "./methods/lha-blocks.ts";
import { LzhufDecoder, PLAIN_LZHUF } from "./methods/lzhuf.ts";
import { ByteReader, copyStored, fail, type Decoder } from "./methods/streams.ts";

const FOLDER = "-lhd-";
const METHODS = new Map<string, Decoder>([
  ["-lh0-", copyStored],
  ["-lz4-", copyStored],
  ["-lh1-", (input, output, size) => new LzhufDecoder(input, output, PLAIN_LZHUF).decode(size)],
  ["-lh4-", lhaBlockDecoder(4)],
  ["-lh5-", lhaBlockDecoder(4)],
  ["-lh6-", lhaBlockDecoder(5)],
  ["-lh7-", lhaBlockDecoder(5)],
]);
const Extension = { name: 1, folder: 2 } as const;
/** That may come before the archive, to unpack it. */
const LONGEST_PROGRAM = 8192;
const TIME_AND_ATTRIBUTE_SIZE = 5;

interface Header {
  readonly method: string;
  readonly size: number;
  packedSize: number;
  /** One packer for CP/M wrote none. */
  crc?: number;
  name: string;
  folder: string;
}

/** Each is a kind, its data, and the size of the next. */
function readExtensions(reader: ByteReader, header: Header): void {
  for (let size = reader.word(); size > 0; size = reader.word()) {
    const kind = reader.byte();
    const data = reader.take(size - 3);
    if (kind === Extension.name) {
      header.name = textOf(data);
    } else if (kind === Extension.folder) {
      header.folder = `${textOf(data)}/`;
    }
  }
}

function readHeader(file: Uint8Array, reader: ByteReader): Header {
  const start = reader.position;
  const sizeField = reader.word();
  const method = textOf(reader.take(5));
  const packedSize = reader.long();
  const header: Header = { method, packedSize, size: reader.long(), name: "", folder: "" };
  reader.take(TIME_AND_ATTRIBUTE_SIZE);
  const level = reader.byte();
  if (!/^-\w{3}-$/.test(method) || level > 2) {
    fail("is damaged: a file's header makes no sense");
  }
  if (level === 2) {
    header.crc = reader.word();
    // The system that made it.
    reader.byte();
    readExtensions(reader, header);
    reader.take(start + sizeField - reader.position);
    return header;
  }
  const end = start + 2 + (sizeField & 0xff);
  if (sumOfBytes(file.subarray(start + 2, end)) % 0x100 !== sizeField >> 8) {
    fail("is damaged: a file's header fails its checksum");
  }
  header.name = textOf(upToZero(reader.take(reader.byte())));
  header.crc = reader.position < end ? reader.word() : undefined;
  reader.take(end - reader.position);
  if (level === 1) {
    reader.position -= 2;
    readExtensions(reader, header);
    header.packedSize -= reader.position - end;
  }
  return header;
}

function memberOf({ method, size, crc, name, folder }: Header, packed: Uint8Array): Member {
  return {
    path: (folder + name).replace(/[\\/\xff]+/g, "/"),
    size,
    isPeriod: true,
    unpackTo(output) {
      const decode =
        METHODS.get(method) ?? fail(`is packed by method ${method}, which is not read`);
      decode(new ByteReader(packed), output, size);
      requireChecksum(crc === undefined || crc16(output.bytes) === crc);
    },
  };
}

/** The end is a zero, which CP/M's padding may stand in for. */
function isAtEnd(file: Uint8Array, position: number): boolean {
  const rest = file.subarray(position);
  return rest[0] === 0 || rest.every((value) => value === 0x1a);
}

export function* lzhMembers(file: Uint8Array): Generator<Member> {
  const first = textOf(file.subarray(0, LONGEST_PROGRAM)).search(/..-l[hz]\w-/s);
  const reader = new ByteReader(file, Math.max(first, 0));
  while (!isAtEnd(file, reader.position)) {
    const header = readHeader(file, reader);
    const packed = reader.takeUpTo(header.packedSize);
    if (header.method !== FOLDER) {
      yield memberOf(header, packed);
    }
  }
}
