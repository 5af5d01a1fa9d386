// Today's text as the keystrokes of an ASCII keyboard.

/** Each ASCII text, and the characters that it stands in for. */
const STAND_INS: readonly [ascii: string, characters: string][] = [
  ["'", "‘’‚‛′ʼ´"],
  ['"', "“”„‟″«»"],
  ["-", "‐‑‒–—―−"],
  ["*", "•×∗"],
  ["/", "÷⁄∕"],
  ["^", "ˆ↑"],
  ["~", "˜"],
  ["<=", "≤"],
  [">=", "≥"],
  ["<>", "≠"],
  ["...", "…"],
  ["(C)", "©"],
  ["(R)", "®"],
  ["(TM)", "™"],
  ["ss", "ß"],
  ["ae", "æ"],
  ["AE", "Æ"],
  ["oe", "œ"],
  ["OE", "Œ"],
  ["o", "ø"],
  ["O", "Ø"],
];

const ASCII_BY_CHARACTER = new Map(
  STAND_INS.flatMap(([ascii, characters]) => [...characters].map((one) => [one, ascii] as const)),
);

const LINE_END = /\r\n|[\n\u0085\u2028\u2029]/g;
const ONLY_ASCII = /^[\0-\x7f]+$/;
const INVISIBLE = /\p{Default_Ignorable_Code_Point}/u;
const ACCENTS = /\p{Mark}/gu;

/** Letters, spaces and full-width forms. Not "²" or "½", whose plain forms mean something else. */
const HAS_PLAIN_FORM = /[\p{Letter}\p{Space_Separator}\uff01-\uff5e]/u;

/** The ASCII for one character, or undefined if there is none. */
export function toAscii(character: string): string | undefined {
  if (ONLY_ASCII.test(character)) {
    return character;
  }
  if (INVISIBLE.test(character)) {
    return "";
  }
  const plain = character.normalize("NFKD").replace(ACCENTS, "");
  const isPlain = HAS_PLAIN_FORM.test(character) && ONLY_ASCII.test(plain);
  return ASCII_BY_CHARACTER.get(character) ?? (isPlain ? plain : undefined);
}

export function asciiBytes(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

/** Pasted text to keystrokes. What has no ASCII is left out, and named once in `unmapped`. */
export function encodePaste(text: string): { bytes: Uint8Array; unmapped: string[] } {
  const unmapped = new Set<string>();
  let keystrokes = "";
  for (const character of text.normalize("NFC").replace(LINE_END, "\r")) {
    const ascii = toAscii(character);
    if (ascii === undefined) {
      unmapped.add(character);
    } else {
      keystrokes += ascii;
    }
  }
  return { bytes: asciiBytes(keystrokes), unmapped: [...unmapped] };
}
