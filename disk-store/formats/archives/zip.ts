// ZIP, as PKWARE's APPNOTE describes it. The directory is read here because the libraries know
// neither the methods of PKZIP 1 nor an archive that CP/M has padded to a whole record.
import { strFromU8 } from "fflate";
import { textOf } from "#protocol";
import { crc32 } from "./checksums.ts";
import { LimitError, MAX_ARCHIVE_ENTRIES, requireChecksum, type Member } from "./member.ts";
import { exploder } from "./methods/implode.ts";
import { inflate } from "./methods/inflate.ts";
import { expander } from "./methods/reduce.ts";
import { unshrink } from "./methods/shrink.ts";
import { ByteReader, copyStored, fail, type Decoder } from "./methods/streams.ts";

const Signature = {
  entry: 0x02014b50,
  header: 0x04034b50,
  end: 0x06054b50,
  wideEnd: 0x06064b50,
} as const;
const Flag = { encrypted: 1, largeWindow: 2, codedLiterals: 4 } as const;
const Method = { stored: 0, shrunk: 1, lastReduced: 5, imploded: 6, deflated: 8 } as const;
const END_SIZE = 22;
/** Zip64's end record, and the record that locates it. */
const WIDE_END_SIZE = 56 + 20;
/** The longest comment, and as much padding again. */
const MAX_TAIL = 0x20000;
/** In place of a number: see Zip64's field. */
const WIDE = 0xffffffff;
const WIDE_FIELD = 1;
const FILE_KIND_SHIFT = 28;
const SYMBOLIC_LINK = 0xa;
/** Of the program that made an entry, in tenths. */
const FIRST_MODERN_VERSION = 20;

interface Directory {
  readonly count: number;
  readonly start: number;
  /** Bytes before the archive that its offsets do not count, such as a program that unpacks it. */
  readonly shift: number;
}

interface Entry {
  readonly path: string;
  readonly isFile: boolean;
  readonly version: number;
  readonly flags: number;
  readonly method: number;
  readonly crc: number;
  readonly size: number;
  readonly packedSize: number;
  readonly offset: number;
}

function hasSignature(file: Uint8Array, position: number, signature: number): boolean {
  const isWithin = position >= 0 && position + 4 <= file.length;
  return isWithin && new ByteReader(file, position).long() === signature;
}

function readWide(reader: ByteReader): number {
  return reader.long() + reader.long() * 2 ** 32;
}

/** The directory lies just before its end record. */
function directoryEndingAt(file: Uint8Array, end: number): Directory {
  const isWide = hasSignature(file, end - WIDE_END_SIZE, Signature.wideEnd);
  const record = isWide ? end - WIDE_END_SIZE : end;
  const reader = new ByteReader(file, record + (isWide ? 32 : 10));
  const [count, size, offset] = isWide
    ? [readWide(reader), readWide(reader), readWide(reader)]
    : [reader.word(), reader.long(), reader.long()];
  return { count, start: record - size, shift: record - size - offset };
}

function findDirectory(file: Uint8Array): Directory {
  for (let end = file.length - END_SIZE; end >= Math.max(file.length - MAX_TAIL, 0); end--) {
    if (hasSignature(file, end, Signature.end)) {
      const directory = directoryEndingAt(file, end);
      if (directory.count === 0 || hasSignature(file, directory.start, Signature.entry)) {
        return directory;
      }
    }
  }
  return fail("is not a whole, sound ZIP file: the directory at its end is missing");
}

function wideFieldIn(extra: Uint8Array): ByteReader {
  const reader = new ByteReader(extra);
  while (reader.left >= 4) {
    const kind = reader.word();
    const data = reader.takeUpTo(reader.word());
    if (kind === WIDE_FIELD) {
      return new ByteReader(data);
    }
  }
  return new ByteReader(new Uint8Array());
}

/** Many programs write UTF-8 without saying so. */
function pathOf(name: Uint8Array): string {
  const text = strFromU8(name);
  return (text.includes("\ufffd") ? textOf(name) : text).replaceAll("\\", "/");
}

function readEntry(reader: ByteReader): Entry {
  if (reader.long() !== Signature.entry) {
    fail("is not a whole, sound ZIP file: its directory is damaged");
  }
  const version = reader.byte();
  // The system that made it, and the version that it needs.
  reader.take(3);
  const flags = reader.word();
  const method = reader.word();
  // Its time and date.
  reader.take(4);
  const crc = reader.long();
  const packedSize = reader.long();
  const size = reader.long();
  const [nameSize, extraSize, commentSize] = [reader.word(), reader.word(), reader.word()];
  // Its disk, and whether it is text.
  reader.take(4);
  const isLink = reader.long() >>> FILE_KIND_SHIFT === SYMBOLIC_LINK;
  const offset = reader.long();
  const path = pathOf(reader.take(nameSize));
  const wideField = wideFieldIn(reader.take(extraSize));
  reader.take(commentSize);
  const widened = (value: number): number => (value === WIDE ? readWide(wideField) : value);
  const places = { size: widened(size), packedSize: widened(packedSize), offset: widened(offset) };
  return { path, isFile: !isLink && !path.endsWith("/"), version, flags, method, crc, ...places };
}

function decoderFor({ method, flags }: Entry): Decoder {
  switch (method) {
    case Method.stored:
      return copyStored;
    case Method.shrunk:
      return unshrink;
    case Method.imploded:
      return exploder({
        hasLargeWindow: (flags & Flag.largeWindow) !== 0,
        hasCodedLiterals: (flags & Flag.codedLiterals) !== 0,
      });
    case Method.deflated:
      return inflate;
    default:
      return method <= Method.lastReduced
        ? expander(method - Method.shrunk)
        : fail(`is packed by method ${method}, which is not read`);
  }
}

function packedDataAt(file: Uint8Array, header: number, size: number): Uint8Array {
  if (!hasSignature(file, header, Signature.header)) {
    fail("is damaged: it is not where the directory says");
  }
  const reader = new ByteReader(file, header + 26);
  // Its name and extra fields again.
  reader.take(reader.word() + reader.word());
  return reader.take(size);
}

function memberOf(file: Uint8Array, entry: Entry, shift: number): Member {
  const { path, size, method, version } = entry;
  const isOldMethod = method >= Method.shrunk && method <= Method.imploded;
  return {
    path,
    size,
    isPeriod:
      isOldMethod || (method === Method.stored && version > 0 && version < FIRST_MODERN_VERSION),
    unpackTo(output) {
      if (entry.flags & Flag.encrypted) {
        fail("is encrypted");
      }
      if (path.split("/").includes("..")) {
        fail("has an invalid relative path");
      }
      const packed = packedDataAt(file, entry.offset + shift, entry.packedSize);
      decoderFor(entry)(new ByteReader(packed), output, size);
      requireChecksum(crc32(output.bytes) === entry.crc);
    },
  };
}

export function zipMembers(file: Uint8Array): Member[] {
  const { count, start, shift } = findDirectory(file);
  if (count > MAX_ARCHIVE_ENTRIES) {
    throw new LimitError(`has ${count} entries, and the limit is ${MAX_ARCHIVE_ENTRIES}`);
  }
  const reader = new ByteReader(file, start);
  const entries = Array.from({ length: count }, () => readEntry(reader));
  if (entries.reduce((sum, entry) => sum + entry.packedSize, 0) > file.length) {
    fail("is damaged: its files overlap");
  }
  return entries.filter((entry) => entry.isFile).map((entry) => memberOf(file, entry, shift));
}
