// The Commodore 64's ARC, in which the 128's CP/M users shared files. It is no kin to the other.
// Each member takes whole blocks of 254 bytes, and begins
//
//   0         1        2-3   4-6    7-8      9      10            11-    version 2 only
//   version   method   sum   size   blocks   type   name's size   name   record size, date
import { periodNameOf, requireChecksum, type Member } from "./member.ts";
import {
  ByteReader,
  fail,
  failAsDamaged,
  LowBitsFirst,
  type BitReader,
  type Output,
  type Sink,
} from "./methods/streams.ts";
import { BYTE_VALUES, NO_PREFIX, StringTable } from "./methods/string-table.ts";
import { COMMODORE_HEADER, startOf } from "./signatures.ts";

const BLOCK_SIZE = 254;
/** The program that unpacks an SDA file is no longer than this. */
const MOST_PROGRAM_BLOCKS = 16;
const Method = { stored: 0, packed: 1, squeezed: 2, crunched: 3, both: 4, onePass: 5 } as const;
const USUAL_RUN_MARKER = 0xfe;
const LONGEST_HUFFMAN_CODE = 24;
const Lzw = { end: 256, firstString: 258, leastBits: 9, mostBits: 12 } as const;

interface Header {
  readonly version: number;
  readonly method: number;
  readonly sum: number;
  readonly size: number;
}

/** A marker is followed by a count and a byte. */
class Runs implements Sink {
  readonly #output: Output;
  readonly #marker: number;
  readonly #countForZero: number;
  #awaited: "marker" | "count" | "byte" = "marker";
  #count = 0;

  constructor(output: Output, marker: number, version: number) {
    this.#output = output;
    this.#marker = marker;
    this.#countForZero = version === 1 ? 255 : 256;
  }

  get length(): number {
    return this.#output.length;
  }

  put(value: number): void {
    if (this.#awaited === "count") {
      this.#count = value || this.#countForZero;
      this.#awaited = "byte";
    } else if (this.#awaited === "byte") {
      this.#output.putAll(new Uint8Array(this.#count).fill(value));
      this.#awaited = "marker";
    } else if (value === this.#marker) {
      this.#awaited = "count";
    } else {
      this.#output.put(value);
    }
  }
}

/** Bytes give up their low bits first, yet these numbers are written from their high bit. */
function readNumber(bits: BitReader, width: number): number {
  let value = 0;
  for (let bit = 0; bit < width; bit++) {
    value = 2 * value + bits.read(1);
  }
  return value;
}

/** Each byte has a length and a code. A 1 goes before each code here, to tell lengths apart. */
function readHuffmanCode(bits: BitReader): () => number {
  const bytes = new Map<number, number>();
  for (let value = 0; value < BYTE_VALUES; value++) {
    const length = bits.read(5);
    bytes.set(2 ** length + readNumber(bits, length), value);
  }
  return () => {
    for (let code = 2 + bits.read(1); ; code = 2 * code + bits.read(1)) {
      const value = bytes.get(code);
      if (value !== undefined || code >= 2 ** LONGEST_HUFFMAN_CODE) {
        return value ?? failAsDamaged();
      }
    }
  };
}

function uncrunch(bits: BitReader, output: Sink): void {
  const table = StringTable.withBytes(1 << Lzw.mostBits, output);
  let next: number = Lzw.firstString;
  let width: number = Lzw.leastBits;
  for (let code = readNumber(bits, width); code !== Lzw.end; code = readNumber(bits, width)) {
    table.write(code, table.previous !== NO_PREFIX && next < table.size ? next++ : undefined);
    if (next === (1 << width) - 1 && width < Lzw.mostBits) {
      width++;
    }
  }
}

/** Returns the sum that the bytes should have. */
function decode({ version, method, sum, size }: Header, input: ByteReader, output: Output): number {
  const marker = method === Method.packed ? input.byte() : USUAL_RUN_MARKER;
  const hasRuns = method !== Method.stored && method !== Method.squeezed;
  const sink = hasRuns ? new Runs(output, marker, version) : output;
  const bits = new LowBitsFirst(input);
  if (method === Method.crunched || method === Method.onePass) {
    uncrunch(bits, sink);
    return method === Method.onePass ? readNumber(bits, 16) : sum;
  }
  const nextByte = method <= Method.packed ? (): number => input.byte() : readHuffmanCode(bits);
  while (output.length < size) {
    sink.put(nextByte());
  }
  return sum;
}

function sumOf(bytes: Uint8Array, version: number): number {
  const mask = version === 1 ? 0 : 0xff;
  return bytes.reduce((sum, value, at) => sum + (value ^ ((at + 1) & mask)), 0) % 0x10000;
}

function hasHeaderAt(file: Uint8Array, position: number): boolean {
  return COMMODORE_HEADER.test(startOf(file.subarray(position)));
}

/** After a program, the archive starts at a block's beginning, or one byte before it. */
function findFirstHeader(file: Uint8Array): number {
  const blocks = Array.from({ length: MOST_PROGRAM_BLOCKS }, (_, block) => block * BLOCK_SIZE);
  const start = blocks.flatMap((at) => [at, at - 1]).find((at) => hasHeaderAt(file, at));
  return start ?? fail("holds no archive that is read");
}

export function* commodoreArcMembers(file: Uint8Array): Generator<Member> {
  for (let start = findFirstHeader(file); hasHeaderAt(file, start);) {
    const reader = new ByteReader(file, start);
    const header = {
      version: reader.byte(),
      method: reader.byte(),
      sum: reader.word(),
      size: reader.word() + reader.byte() * 0x10000,
    };
    start += Math.max(reader.word(), 1) * BLOCK_SIZE;
    // The type of file.
    reader.byte();
    const path = periodNameOf(reader.take(reader.byte()));
    reader.take(header.version === 1 ? 0 : 3);
    const packed = file.subarray(reader.position, start);
    yield {
      path,
      size: header.method === Method.onePass ? undefined : header.size,
      isPeriod: true,
      unpackTo(output) {
        const sum = decode(header, new ByteReader(packed), output);
        requireChecksum(sumOf(output.bytes, header.version) === sum);
      },
    };
  }
}
