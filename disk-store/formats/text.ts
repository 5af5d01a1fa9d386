// Text as people save it today, turned into the ASCII that period programs read, and back.
// In doubt a file is left alone: unconverted text can be sent again, a spoiled program cannot.
import { textOf } from "#protocol";
import { sameBytes } from "./volume.ts";
import { hasMarkedWords, isWordStarDocument, withoutPrintControls } from "./wordstar.ts";

export const END_OF_TEXT = 0x1a;
const END_MARK = String.fromCharCode(END_OF_TEXT);
const CPM_RECORD_SIZE = 128;

const PIECE_LENGTH = 16 * 1024;
const CR = 0x0d;
const LF = 0x0a;

/** Enough to find them in the file; a text in another script would have hundreds. */
const MAX_NAMED_CHARACTERS = 12;

/** Programs, overlays, archives and data files, whose bytes may happen to look like text. */
const BINARY_TYPES = new Set(
  (
    "COM CMD OVR OVL OVY CHN REL IRL ERL CRL OBJ PRL SPR RSX INT BIN ROM SYS LBR ARC ARK ZIP " +
    "DSK IMG IMD DAT DTA DB DBF NDX IDX MEM CAL SAV RND WS WS3 WS4"
  ).split(" "),
);

/** Only these are trusted to be text when nothing in the file marks its encoding. */
const TEXT_TYPES = new Set(
  (
    "TXT TEX DOC ME MD 1ST ASC ASM MAC Z80 AS S LIB INC BAS C H PAS FOR COB PLI PLM MOD DEF " +
    "SUB PRG CSV TSV HEX PRN LST"
  ).split(" "),
);

/** Bell, backspace, tab, form feed and escape are at home in text. */
const STRAY_CONTROL = /[\x00-\x06\x0e-\x1a\x1c-\x1f\x7f-\x9f]/;

/** Codes 80H-9FH; the five that it lacks stay controls. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

const ASCII_FORMS: readonly (readonly [characters: string, ascii: string])[] = [
  ["‘’‚‛′´ʼ", "'"],
  ["“”„‟″«»", '"'],
  ["‐‑‒–—―−", "-"],
  ["•·×", "*"],
  ["÷⁄", "/"],
  ["‹", "<"],
  ["›", ">"],
  ["≤", "<="],
  ["≥", ">="],
  ["≠", "<>"],
  ["ˆ↑", "^"],
  ["˜", "~"],
  ["©", "(C)"],
  ["®", "(R)"],
  ["ß", "ss"],
  ["æ", "ae"],
  ["Æ", "AE"],
  ["œ", "oe"],
  ["Œ", "OE"],
  ["ø", "o"],
  ["Ø", "O"],
  ["\u2028\u2029", "\n"],
  ["\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff", ""],
];

export interface TextStyle {
  readonly lineEnd: string;
  /** Whether converted text ends with Control-Z. */
  readonly endMark: boolean;
}

export interface Converted {
  readonly data: Uint8Array;
  readonly warnings: readonly string[];
}

function count(text: string, pattern: RegExp): number {
  let found = 0;
  while (pattern.test(text)) {
    found++;
  }
  return found;
}

/**
 * `replace` keeps a record of every match, so a long text is converted a piece at a time. A piece
 * starts at none of the characters that `continuing` matches, unless there is a long run of them.
 */
function inPieces(text: string, convert: (piece: string) => string, continuing?: RegExp): string {
  const pieces: string[] = [];
  for (let start = 0, end; start < text.length; start = end) {
    end = start + PIECE_LENGTH;
    while (end < start + 2 * PIECE_LENGTH && continuing?.test(text.slice(end, end + 2))) {
      end++;
    }
    pieces.push(convert(text.slice(start, end)));
  }
  return pieces.join("");
}

function isMostlyAscii(text: string): boolean {
  return count(text, /[^\t\n\r -~]/g) * 3 <= text.length;
}

function decodeUtf16(data: Uint8Array, mayLackMark: boolean): string | undefined {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  if (data.length % 2 !== 0 || !data.includes(0)) {
    return undefined;
  }
  for (const littleEndian of [true, false]) {
    if (mayLackMark || view.getUint16(0, littleEndian) === "\ufeff".charCodeAt(0)) {
      const units = new Uint16Array(data.length / 2);
      const text = textOf(units.map((_, index) => view.getUint16(2 * index, littleEndian)));
      // Tokenised BASIC can begin with the same two bytes as the mark.
      if (isMostlyAscii(text.replace(/^\ufeff/, ""))) {
        return text;
      }
    }
  }
  return undefined;
}

/** The language's own strict decoder: TextDecoder belongs to hosts. */
function decodeUtf8(raw: string): string | undefined {
  const escape = (character: string): string => `%${character.charCodeAt(0).toString(16)}`;
  try {
    return inPieces(
      raw,
      (piece) => decodeURIComponent(piece.replace(/[%\x80-\xff]/g, escape)),
      /^[\x80-\xbf]/,
    );
  } catch {
    return undefined;
  }
}

function decodeWindows1252(raw: string): string | undefined {
  const hasDiskFiller = /\xff{8}|\xe5{8}/.test(raw);
  if (hasDiskFiller || hasMarkedWords(raw) || !isMostlyAscii(raw)) {
    return undefined;
  }
  return inPieces(raw, (piece) =>
    piece.replace(/[\x80-\x9f]/g, (code) => WINDOWS_1252.charAt(code.charCodeAt(0) - 0x80)),
  );
}

/** What a host file holds. Each doubt follows the file's name in a warning. */
interface Reading {
  /** Undefined for a file that is to stay as it is. */
  readonly text?: string;
  /** A Control-Z and what followed it, which is kept. */
  readonly tail?: string;
  readonly doubt?: string;
}

/** With no type to go by, lines with few other characters than ASCII's are taken for text. */
function readUnknownBytes(raw: string): Reading {
  const text = decodeWindows1252(raw);
  if (text === undefined || STRAY_CONTROL.test(text) || !/[\r\n]/.test(text)) {
    return {};
  }
  const isPlain = count(raw, /[\x80-\xff]/g) * 8 <= raw.length;
  return isPlain && raw.length % CPM_RECORD_SIZE !== 0
    ? { text, doubt: "was taken for Windows-1252 text. If it is not, send it again as binary." }
    : { doubt: "may be Windows-1252 text, and was left as it is. If it is, save it as UTF-8." };
}

/** Only what a period program would not have written shows that a host's editor has been at it. */
function readEndMarked(raw: string, hasTextType: boolean): Reading {
  const end = raw.indexOf(END_MARK);
  const [head, tail] = [raw.slice(0, end), raw.slice(end)];
  const isWholeRecords = raw.length % CPM_RECORD_SIZE === 0;
  const hasHostLineEnds = /(?<![\r\x8d])\n(?!\r)/.test(head);
  // Rubbish follows a single Control-Z; this was typed after the padding of a record.
  const added = isWholeRecords ? "" : (/^\x1a{2,}[\r\n]*([^\x1a]*)\x1a*$/.exec(tail)?.[1] ?? "");
  const unicode = decodeUtf8(head + added);
  const hasUnicode = unicode !== undefined && unicode !== head + added;
  if (isWholeRecords && !hasUnicode) {
    const isSuspect = hasTextType && hasHostLineEnds && !STRAY_CONTROL.test(head);
    return isSuspect
      ? {
          doubt:
            "has lines that end without CR, and was left as it is, since it looks like a file from a CP/M disk.",
        }
      : {};
  }
  // MS-DOS ends its text with one Control-Z, and has other characters than Windows.
  const mayBeWindows = hasTextType && (hasHostLineEnds || tail.startsWith(END_MARK.repeat(2)));
  const text = unicode ?? (mayBeWindows ? decodeWindows1252(head + added) : undefined);
  if (text === undefined || STRAY_CONTROL.test(text)) {
    return {};
  }
  if (added !== "") {
    return { text, doubt: "had text after its Control-Z, which now comes before it." };
  }
  const isEdited = hasHostLineEnds || text !== head || !head.includes("\r\n");
  const hasRubbish = /[^\x1a\r\n]/.test(tail);
  if (hasRubbish && /^\x1a[\t\n\r -~]*\n$/.test(tail)) {
    const doubt = "has text after its Control-Z, which programs will not read.";
    return isEdited ? { text, tail, doubt } : { doubt };
  }
  return isEdited ? { text, tail: hasRubbish ? tail : undefined } : {};
}

function read(data: Uint8Array, hasTextType: boolean): Reading {
  const wide = decodeUtf16(data, hasTextType);
  if (wide !== undefined) {
    return { text: wide };
  }
  // Zeros may pad the last record of a text, but no text holds one.
  const end = hasTextType && data.includes(END_OF_TEXT) ? data.indexOf(END_OF_TEXT) : data.length;
  if (data.subarray(0, end).includes(0)) {
    return {};
  }
  const raw = textOf(data);
  if (raw.includes(END_MARK)) {
    return readEndMarked(raw, hasTextType);
  }
  const text = decodeUtf8(raw) ?? (hasTextType ? decodeWindows1252(raw) : undefined);
  return text === undefined && !hasTextType ? readUnknownBytes(raw) : { text };
}

function nameCharacters(characters: ReadonlySet<string>): string {
  const names = [...characters].slice(0, MAX_NAMED_CHARACTERS).map((character) => {
    const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase();
    return `${character} (U+${code.padStart(4, "0")})`;
  });
  const others = characters.size - names.length;
  return names.join(", ") + (others > 0 ? ` and ${others} more` : "");
}

function toAscii(name: string, text: string): { ascii: string; warnings: string[] } {
  const accented = new Set<string>();
  const unmapped = new Set<string>();
  const known = new Map<string, string>();

  function asciiFor(character: string): string {
    const [, form] = ASCII_FORMS.find(([characters]) => characters.includes(character)) ?? [];
    if (form !== undefined) {
      return form;
    }
    const decomposed = character.normalize("NFKD").replace("⁄", "/");
    const plain = decomposed.replace(/\p{M}/gu, "");
    if (!/^[ -~]*$/.test(plain)) {
      unmapped.add(character);
      return "?";
    }
    if (plain !== decomposed) {
      accented.add(character);
    }
    return plain;
  }

  function remembered(character: string): string {
    const ascii = known.get(character) ?? asciiFor(character);
    known.set(character, ascii);
    return ascii;
  }

  const ascii = inPieces(
    text,
    (piece) => piece.normalize("NFC").replace(/[^\x00-\x7f]/gu, remembered),
    /^[\p{M}\udc00-\udfff]/u,
  );
  const warnings = [];
  if (accented.size > 0) {
    warnings.push(`${name}: these lost their accents: ${nameCharacters(accented)}.`);
  }
  if (unmapped.size > 0) {
    warnings.push(`${name}: these are not in ASCII and became "?": ${nameCharacters(unmapped)}.`);
  }
  return { ascii, warnings };
}

/** The bytes of ASCII text, with these line ends, and then `ending`. */
function encode(ascii: string, lineEnd: string, ending: string): Uint8Array {
  // Among CR LF lines a lone CR overprints, and LF CR continues a BASIC line.
  const isMixed = lineEnd === "\r\n" && ascii.includes(lineEnd);
  const ends = isMixed ? /(?<!\r)\n(?!\r(?!\n))/g : /\r\n?|\n/g;
  const bytes = new Uint8Array(ascii.length * lineEnd.length + ending.length);
  let length = 0;
  const append = (text: string, start = 0, end = text.length): void => {
    for (let index = start; index < end; index++) {
      bytes[length++] = text.charCodeAt(index);
    }
  };
  let lineStart = 0;
  for (let match = ends.exec(ascii); match; match = ends.exec(ascii)) {
    append(ascii, lineStart, match.index);
    append(lineEnd);
    lineStart = ends.lastIndex;
  }
  append(ascii, lineStart);
  append(ending);
  return bytes.slice(0, length);
}

/** Under CP/M, MBASIC and SUBMIT drop a last line that has no end. */
function lacksLastLineEnd(text: string, data: Uint8Array, type: string): boolean {
  // What is not surely lines may be a message that a program shows, a key, or whole records of data.
  const isLines = /[\r\n]/.test(text)
    ? TEXT_TYPES.has(type) || data.length % CPM_RECORD_SIZE !== 0
    : TEXT_TYPES.has(type) && type !== "TXT";
  return isLines && /[^\r\n\f]/.test(text.slice(-1));
}

/** Converts a file if it is modern text. Anything else comes back as it is. */
export function toPeriodText(name: string, data: Uint8Array, style: TextStyle): Converted {
  const type = /\.([^.]*)$/.exec(name)?.[1]?.toUpperCase() ?? "";
  const hasTextType = TEXT_TYPES.has(type);
  const { text, tail, doubt }: Reading = BINARY_TYPES.has(type) ? {} : read(data, hasTextType);
  const doubts = doubt === undefined ? [] : [`${name} ${doubt}`];
  if (text === undefined || STRAY_CONTROL.test(text)) {
    return { data, warnings: doubts };
  }
  const { ascii, warnings } = toAscii(name, text);
  const { lineEnd, endMark } = style;
  const lastLineEnd = endMark && lacksLastLineEnd(ascii, data, type) ? lineEnd : "";
  const converted = encode(ascii, lineEnd, lastLineEnd + (tail ?? (endMark ? END_MARK : "")));
  const isUnchanged = sameBytes(endMark ? converted.subarray(0, -1) : converted, data);
  return { data: isUnchanged ? data : converted, warnings: [...doubts, ...warnings] };
}

/** A period text file for the host: cut at Control-Z, without bit 7, and with LF line ends. */
export function toHostText(data: Uint8Array): string {
  const body = data.subarray(0, data.includes(END_OF_TEXT) ? data.indexOf(END_OF_TEXT) : undefined);
  const codes = body.map((code) => code & 0x7f);
  let length = 0;
  for (const [index, code] of codes.entries()) {
    if (code !== CR || codes[index + 1] !== LF) {
      codes[length++] = code;
    }
  }
  const text = textOf(codes.subarray(0, length));
  // Pieces start between paragraphs, where no word is divided.
  return isWordStarDocument(textOf(body))
    ? inPieces(text, withoutPrintControls, /^[^\n]|^\n[^\n]/)
    : text;
}
