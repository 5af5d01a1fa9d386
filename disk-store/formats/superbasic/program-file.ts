// A program in memory and on disk.
//
//   line       link to the next line (2)  number (2)  tokenised text  00
//   image      lines  00 00
//   disk file  FF  image                          or the listing, each line ended by a CR
//   cassette   00...  A5 D3 D3 D3  name (1)  image
import { bytesOf, textOf } from "#protocol";
import { toPeriodText } from "../text.ts";
import { listLine, parseLine, type ProgramLine } from "./line-text.ts";
import { MAX_LINE_NUMBER, type Edition } from "./tokens.ts";

export const LINE_NUMBER_OFFSET = 2;
export const LINE_HEADER_SIZE = 4;
export const END_LINK_SIZE = 2;

export const TOKENISED_MARK = 0xff;
const CASSETTE_HEADER = /^\0*\xa5\xd3{3}./s;
const BYTE_ORDER_MARK = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/;

export class ProgramFileError extends Error {}

export function imageSize(lines: readonly ProgramLine[]): number {
  return lines.reduce((size, { body }) => size + LINE_HEADER_SIZE + body.length + 1, END_LINK_SIZE);
}

/** The lines as they lie in memory from `origin`. */
export function toImage(lines: readonly ProgramLine[], origin: number): Uint8Array {
  const image = new Uint8Array(imageSize(lines));
  const view = new DataView(image.buffer);
  let offset = 0;
  for (const { number, body } of lines) {
    const next = offset + LINE_HEADER_SIZE + body.length + 1;
    view.setUint16(offset, origin + next, true);
    view.setUint16(offset + LINE_NUMBER_OFFSET, number, true);
    image.set(body, offset + LINE_HEADER_SIZE);
    offset = next;
  }
  return image;
}

/** Links only say whether a line follows, since they are those of the machine that saved it. */
export function fromImage(image: Uint8Array): ProgramLine[] {
  const view = new DataView(image.buffer, image.byteOffset, image.length);
  const lines: ProgramLine[] = [];
  let offset = 0;
  while (image[offset] || image[offset + 1]) {
    const end = image.indexOf(0, offset + LINE_HEADER_SIZE);
    if (end < 0) {
      throw new ProgramFileError("Program file is cut short");
    }
    const number = view.getUint16(offset + LINE_NUMBER_OFFSET, true);
    lines.push({ number, body: image.slice(offset + LINE_HEADER_SIZE, end) });
    offset = end + 1;
  }
  return lines;
}

export function toTokenisedFile(lines: readonly ProgramLine[], origin: number): Uint8Array {
  return Uint8Array.from([TOKENISED_MARK, ...toImage(lines, origin)]);
}

export function toAsciiFile(lines: readonly ProgramLine[]): Uint8Array {
  return bytesOf(lines.map((line) => `${listLine(line)}\r`).join(""));
}

/** Later lines replace earlier ones of the same number, and an empty line removes one. */
export function mergeLines(...programs: (readonly ProgramLine[])[]): ProgramLine[] {
  const byNumber = new Map(programs.flat().map((line) => [line.number, line]));
  return [...byNumber.values()]
    .filter((line) => line.body.length > 0)
    .sort((first, second) => first.number - second.number);
}

/**
 * On a TRS-80 a CR ends a line and an LF breaks it on the screen. Elsewhere an LF ends a line too,
 * unless what follows is indented and has no number.
 */
function splitLines(text: string): string[] {
  const isFromTrs80 = /\r(?![\r\n])/.test(text) && !text.includes("\r\n");
  return text.split(isFromTrs80 ? "\r" : /\r+\n?|\n(?![ \t]+[^\s\d])/);
}

function fromListing(text: string, edition: Edition): ProgramLine[] {
  const lines = splitLines(text.replace(/\x1a[\x1a\0\r\n]*$|(?<=[\r\n])\x1a.*$|\0.*$/s, ""));
  return mergeLines(
    lines.flatMap((lineText, index) => {
      const line = parseLine(lineText, edition);
      if (!line && lineText.trim() !== "") {
        throw new ProgramFileError(`Line ${index + 1} of the file has no number`);
      }
      if (line && line.number > MAX_LINE_NUMBER) {
        throw new ProgramFileError(`Line ${index + 1} of the file has too high a number`);
      }
      return line ? [line] : [];
    }),
  );
}

/** Bytes above 7FH are graphics in a TRS-80's own listing, and Unicode in one saved today. */
function withoutUnicode(data: Uint8Array): string {
  const raw = textOf(data);
  const isModern = BYTE_ORDER_MARK.test(raw) || (/[\x80-\xff]/.test(raw) && !/\r(?!\n)/.test(raw));
  if (!isModern) {
    return raw;
  }
  const unpadded = raw.includes("\0") ? data : bytesOf(raw.replace(/\x1a[\x1a\r\n]*$/, ""));
  const text = textOf(toPeriodText("", unpadded, { lineEnd: "\n", endMark: false }).data);
  return text.replace(/^\xef\xbb\xbf/, "");
}

/** Reads a tokenised file, a cassette image or a listing. */
export function fromProgramFile(data: Uint8Array, edition: Edition): ProgramLine[] {
  const text = withoutUnicode(data);
  if (text.charCodeAt(0) === TOKENISED_MARK) {
    return fromImage(data.subarray(1));
  }
  const [cassetteHeader] = CASSETTE_HEADER.exec(text) ?? [];
  if (cassetteHeader) {
    return fromImage(data.subarray(cassetteHeader.length));
  }
  if (/^\0+[^\0]/.test(text)) {
    throw new ProgramFileError("Not a BASIC program");
  }
  return fromListing(text, edition);
}
