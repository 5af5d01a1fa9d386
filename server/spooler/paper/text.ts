// A printout as plain text: overstrikes come to one character, and tabs to spaces.
import { PICA_WIDTH, type Glyph, type Line } from "./line.ts";
import { linesOf } from "./print-head.ts";

const MAX_TITLE_LENGTH = 40;
/** A title is looked for no further into a job than this. */
const TITLE_SEARCH_BYTES = 4096;

const ENDINGS: Readonly<Record<Line["ending"], string>> = {
  "line-feed": "\n",
  "form-feed": "\f",
  overflow: "",
  end: "",
};

/** The glyphs with spaces between them, from `start` on. */
export function textOfGlyphs(glyphs: readonly Glyph[], start = 0): string {
  let text = "";
  let x = start;
  for (const glyph of glyphs) {
    const gap = Math.max(glyph.x - x, 0);
    const spaceWidth = gap % glyph.width === 0 ? glyph.width : PICA_WIDTH;
    // A gap that shows is a space, but a sliver of graphics beside a space does not add another.
    const spaces = gap < spaceWidth ? Math.round(gap / spaceWidth) : Math.floor(gap / spaceWidth);
    text += " ".repeat(spaces) + glyph.character;
    x = glyph.x + glyph.width;
  }
  return text;
}

export function textOfLine({ glyphs, ending }: Line): string {
  return textOfGlyphs(glyphs) + ENDINGS[ending];
}

/** The first line that has words in it. */
export function titleOf(bytes: Uint8Array): string {
  for (const { glyphs } of linesOf(bytes.subarray(0, TITLE_SEARCH_BYTES))) {
    const text = textOfGlyphs(glyphs).trim().replace(/ +/g, " ");
    if (/[a-z0-9]/i.test(text)) {
      return text.slice(0, MAX_TITLE_LENGTH);
    }
  }
  return "";
}
