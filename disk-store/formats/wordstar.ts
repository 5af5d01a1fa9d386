// WordStar's documents, which mark words, breaks and styles with bit 7 and with control codes.

/** Bold, double strike, underline and the like, the soft hyphens, and the bounds of an 8-bit character. */
const MARKS = /[\x00-\x08\x0b\x0e-\x1f]/g;
const BINDING_SPACE = "\x0f";
/** A word that is divided at the margin, with the next line's indent. */
const DIVIDED_WORD = /\x1f *\n( *)([^\s\x1f]+) *\n?/g;
/** A soft return or hyphen, or a phrase in bold or underlined. */
const SURE_SIGN = /\x8d\n|[A-Za-z][\x1e\x1f\x9e\x9f]|([\x02\x13])[ -~\xa0-\xfe]{1,80}\1/;

/** WordStar sets bit 7 in the last character of most words. */
export function hasMarkedWords(raw: string): boolean {
  let balance = 0;
  for (const [, last = ""] of raw.matchAll(/([!-~](?= )|[\xa1-\xfe](?=[ \xa0]))/g)) {
    balance += last > "~" ? 1 : -1;
  }
  return balance > 0 && /[\xa1-\xfe] /.test(raw);
}

export function isWordStarDocument(raw: string): boolean {
  return SURE_SIGN.test(raw) || hasMarkedWords(raw);
}

/** Of text that has lost bit 7 and its CRs. A divided word is made whole on its first line. */
export function withoutPrintControls(text: string): string {
  return text
    .replace(DIVIDED_WORD, (match: string, indent: string, rest: string) =>
      match.endsWith("\n") ? `${rest}\n` : `${rest}\n${indent}`,
    )
    .replaceAll(BINDING_SPACE, " ")
    .replace(MARKS, "");
}
