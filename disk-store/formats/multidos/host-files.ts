// Names and text as the host has them.
import { textOf } from "#protocol";
import { RefusedError } from "../errors.ts";
import {
  fromImage,
  ProgramFileError,
  toAsciiFile,
  TOKENISED_MARK,
} from "../superbasic/program-file.ts";
import { END_OF_TEXT, toPeriodText, type Converted } from "../text.ts";
import { EXTENSION_LENGTH, fileNameOf, NAME_LENGTH } from "./filespec.ts";

/** Put before a name that would begin with a digit, which no command could reach. */
const LEADING_LETTER = "X";

/** All of a TRS-80's memory. */
const MAX_PROGRAM_BYTES = 0x10000;
const [LF, CR, PERIOD, LAST_ASCII] = [0x0a, 0x0d, 0x2e, 0x7f];

function legalPart(part: string, length: number): string {
  const characters = part
    .normalize("NFKD")
    .toUpperCase()
    .replace(/[^A-Z\d]/g, "");
  return characters.replace(/^(?=\d)/, LEADING_LETTER).slice(0, length);
}

/** NAME/EXT for the host's NAME.EXT. A name that is spelled with a slash already stays so. */
export function multidosNameFor(hostName: string): string {
  const dotted = hostName.replace(/^(\w{1,8})\/(\w{1,3})$/, "$1.$2");
  const baseName = dotted.replace(/^.*[/\\]/s, "").replace(/^\.+/, "");
  const dot = baseName.includes(".") ? baseName.lastIndexOf(".") : baseName.length;
  const name = legalPart(baseName.slice(0, dot), NAME_LENGTH);
  if (name === "") {
    throw new RefusedError("invalid", `No MULTIDOS name can be made of "${hostName}".`);
  }
  return fileNameOf({ name, extension: legalPart(baseName.slice(dot), EXTENSION_LENGTH) });
}

/** A program can put any byte in a name, so this is more than the reverse of `multidosNameFor`. */
export function hostNameOf(fileName: string): string {
  const parts = fileName.split("/").map((part) => part.replace(/[^!-~]|[\\:*?"<>|.]/g, "_") || "_");
  return parts.join(".");
}

/** Its lines end with CR already. A LF in it continues a BASIC line, and high codes are graphics. */
function isTrs80Text(raw: string): boolean {
  const isMarkedAsModern =
    raw.includes("\r\n") || raw.includes("\0") || raw.startsWith("\xef\xbb\xbf");
  return raw.includes("\r") && !isMarkedAsModern;
}

export function toTrs80Text(fileName: string, data: Uint8Array): Converted {
  const raw = textOf(data);
  if (isTrs80Text(raw)) {
    return { data, warnings: [] };
  }
  // Text from CP/M or MS-DOS ends with Control-Z, which a TRS-80 would take as part of it.
  const hasEndMark = /^[\t\n\f\r -~]*\n\x1a+$/.test(raw);
  const text = hasEndMark ? data.subarray(0, data.indexOf(END_OF_TEXT)) : data;
  const converted = toPeriodText(hostNameOf(fileName), text, { lineEnd: "\r", endMark: false });
  return converted.data === text ? { ...converted, data } : converted;
}

function listingOf(data: Uint8Array): Uint8Array {
  try {
    return data[0] === TOKENISED_MARK ? toAsciiFile(fromImage(data.subarray(1))) : data;
  } catch (error) {
    if (error instanceof ProgramFileError) {
      return data;
    }
    throw error;
  }
}

/** Tokenised BASIC gives its listing. Graphics and other codes above ASCII become periods. */
export function fromTrs80Text(data: Uint8Array): string {
  const codes = data.length <= MAX_PROGRAM_BYTES ? listingOf(data) : data;
  const end = codes.findLastIndex((code) => code !== 0) + 1;
  const text = new Uint8Array(end);
  let length = 0;
  for (let index = 0; index < end; index++) {
    const code = codes[index] ?? 0;
    if (code !== LF || codes[index - 1] !== CR) {
      text[length++] = code === CR ? LF : code > LAST_ASCII ? PERIOD : code;
    }
  }
  return textOf(text.subarray(0, length));
}
