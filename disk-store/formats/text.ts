// Text as people save it today, turned into the ASCII that period programs read, and back.
// In doubt a file is left alone: unconverted text can be sent again, a spoiled program cannot.
import { textOf } from "#protocol";
import { sameBytes } from "./volume.ts";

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

/** WordStar sets bit 7 in the last character of most words. */
function isWordStarDocument(raw: string): boolean {
  return count(raw, /[\xa1-\xfe][ \xa0]/g) > count(raw, /[!-~] /g) && /[\xa1-\xfe] /.test(raw);
}

function decodeWindows1252(raw: string): string | undefined {
  const hasDiskFiller = /\xff{8}|\xe5{8}/.test(raw);
  if (hasDiskFiller || isWordStarDocument(raw) || !isMostlyAscii(raw)) {
    return undefined;
  }
  return inPieces(raw, (piece) =>
    piece.replace(/[\x80-\x9f]/g, (code) => WINDOWS_1252.charAt(code.charCodeAt(0) - 0x80)),
  );
}

/** The text in a host file; undefined for anything else, a file from a period disk included. */
function decode(data: Uint8Array, hasTextType: boolean): string | undefined {
  const wide = decodeUtf16(data, hasTextType);
  if (wide !== undefined || data.includes(0)) {
    return wide;
  }
  const raw = textOf(data);
  const isWholeRecords = data.length % CPM_RECORD_SIZE === 0;
  if (!raw.includes(END_MARK)) {
    return decodeUtf8(raw) ?? (hasTextType ? decodeWindows1252(raw) : undefined);
  }
  // A period file that has lost its CRs on the way, as in many a source repository.
  const end = raw.indexOf(END_MARK);
  const isOnlyPadded = !/[^\x1a\r\n]/.test(raw.slice(end));
  return isOnlyPadded && !isWholeRecords && !raw.includes("\r")
    ? decodeUtf8(raw.slice(0, end))
    : undefined;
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

/** The bytes of ASCII text, with the style's line ends and its end mark. */
function encode(ascii: string, { lineEnd, endMark }: TextStyle): Uint8Array {
  // Among CR LF lines a lone CR overprints, and LF CR continues a BASIC line.
  const isMixed = lineEnd === "\r\n" && ascii.includes(lineEnd);
  const ends = isMixed ? /(?<!\r)\n(?!\r(?!\n))/g : /\r\n?|\n/g;
  const bytes = new Uint8Array(ascii.length * lineEnd.length + 1);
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
  append(endMark ? END_MARK : "");
  return bytes.slice(0, length);
}

/** Converts a file if it is modern text. Anything else comes back as it is. */
export function toPeriodText(name: string, data: Uint8Array, style: TextStyle): Converted {
  const type = /\.([^.]*)$/.exec(name)?.[1]?.toUpperCase() ?? "";
  const text = BINARY_TYPES.has(type) ? undefined : decode(data, TEXT_TYPES.has(type));
  if (text === undefined || STRAY_CONTROL.test(text)) {
    return { data, warnings: [] };
  }
  const { ascii, warnings } = toAscii(name, text);
  const converted = encode(ascii, style);
  const isUnchanged = sameBytes(style.endMark ? converted.subarray(0, -1) : converted, data);
  return { data: isUnchanged ? data : converted, warnings };
}

/** A period text file for the host: cut at Control-Z, without bit 7, and with LF line ends. */
export function toHostText(data: Uint8Array): string {
  const end = data.includes(END_OF_TEXT) ? data.indexOf(END_OF_TEXT) : data.length;
  const codes = data.subarray(0, end).map((code) => code & 0x7f);
  let length = 0;
  for (const [index, code] of codes.entries()) {
    if (code !== CR || codes[index + 1] !== LF) {
      codes[length++] = code;
    }
  }
  return textOf(codes.subarray(0, length));
}
