// A program file (type 2) is a series of lines and then the byte 01. A line is:
//
//   1                 2-3           4...             last
//   its whole length  line number   tokenised text   0DH
import { byte, bytesOf, defineLayout, textOf, word } from "#protocol";
import { BLOCK_SIZE } from "../north-star-block.ts";

/** The directory keeps a program's size in one byte. */
export const MAX_PROGRAM_BLOCKS = 0xff;

const END_OF_PROGRAM = 0x01;
const END_OF_LINE = 0x0d;
const MAX_LINE_SIZE = 0xff;

const header = defineLayout(3, { length: byte(1), number: word(2) });
const LINE_OVERHEAD = header.size + 1;

export const MAX_TEXT_LENGTH = MAX_LINE_SIZE - LINE_OVERHEAD;

export interface ProgramLine {
  readonly number: number;
  /** Tokenised, with one character for each byte. */
  readonly text: string;
}

export function blocksFor(byteCount: number): number {
  return Math.ceil(byteCount / BLOCK_SIZE);
}

export function programSize(lines: readonly ProgramLine[]): number {
  return lines.reduce((size, line) => size + line.text.length + LINE_OVERHEAD, 1);
}

export function encodeProgram(lines: readonly ProgramLine[]): Uint8Array {
  const bytes = lines.flatMap(({ number, text }) => [
    ...header.create({ length: text.length + LINE_OVERHEAD, number }),
    ...bytesOf(text),
    END_OF_LINE,
  ]);
  return Uint8Array.from([...bytes, END_OF_PROGRAM]);
}

/** Undefined if the bytes are not a whole program. Whatever follows its end is ignored. */
export function decodeProgram(bytes: Uint8Array): ProgramLine[] | undefined {
  const lines: ProgramLine[] = [];
  let rest = bytes;
  while (rest[0] !== END_OF_PROGRAM) {
    if (rest.length < LINE_OVERHEAD) {
      return undefined;
    }
    const { length, number } = header.read(rest);
    if (length < LINE_OVERHEAD || rest[length - 1] !== END_OF_LINE) {
      return undefined;
    }
    lines.push({ number, text: textOf(rest.subarray(header.size, length - 1)) });
    rest = rest.subarray(length);
  }
  return lines;
}
