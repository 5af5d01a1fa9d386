// Text as people save it today, turned into the ASCII that period programs read, and back.
// In doubt a file is left alone: unconverted text can be sent again, a spoiled program cannot.
import { bytesOf, textOf } from "#protocol";

export const END_OF_TEXT = 0x1a;
const END_MARK = String.fromCharCode(END_OF_TEXT);
const CPM_RECORD_SIZE = 128;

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
  return text.match(pattern)?.length ?? 0;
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
  try {
    return decodeURIComponent(
      raw.replace(/[%\x80-\xff]/g, (character) => `%${character.charCodeAt(0).toString(16)}`),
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
  return raw.replace(/[\x80-\x9f]/g, (code) => WINDOWS_1252.charAt(code.charCodeAt(0) - 0x80));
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
  const ascii = text.normalize("NFC").replace(/[^\x00-\x7f]/gu, (character) => {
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
  });
  const warnings = [];
  if (accented.size > 0) {
    warnings.push(`${name}: these lost their accents: ${nameCharacters(accented)}.`);
  }
  if (unmapped.size > 0) {
    warnings.push(`${name}: these are not in ASCII and became "?": ${nameCharacters(unmapped)}.`);
  }
  return { ascii, warnings };
}

function withLineEnds(text: string, lineEnd: string): string {
  if (lineEnd === "\r\n" && text.includes(lineEnd)) {
    // Among CR LF lines a lone CR overprints, and LF CR continues a BASIC line.
    return text.replace(/(?<!\r)\n(?!\r(?!\n))/g, lineEnd);
  }
  return text.replace(/\r\n?|\n/g, lineEnd);
}

/** Converts a file if it is modern text. Anything else comes back as it is. */
export function toPeriodText(name: string, data: Uint8Array, style: TextStyle): Converted {
  const type = /\.([^.]*)$/.exec(name)?.[1]?.toUpperCase() ?? "";
  const text = BINARY_TYPES.has(type) ? undefined : decode(data, TEXT_TYPES.has(type));
  if (text === undefined || STRAY_CONTROL.test(text)) {
    return { data, warnings: [] };
  }
  const { ascii, warnings } = toAscii(name, text);
  const converted = withLineEnds(ascii, style.lineEnd);
  if (converted === text && text.length === data.length) {
    return { data, warnings };
  }
  return { data: bytesOf(style.endMark ? converted + END_MARK : converted), warnings };
}

/** A period text file for the host: cut at Control-Z, without bit 7, and with LF line ends. */
export function toHostText(data: Uint8Array): string {
  const end = data.includes(END_OF_TEXT) ? data.indexOf(END_OF_TEXT) : data.length;
  return textOf(data.subarray(0, end).map((code) => code & 0x7f)).replaceAll("\r\n", "\n");
}
