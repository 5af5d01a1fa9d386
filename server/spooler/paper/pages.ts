// Lays lines on continuous forms: folds what is too wide, and turns the page.
import { clipped, type BitImage } from "./bit-image.ts";
import { STANDARD_FORM_LENGTH, STANDARD_SPACING, type Glyph, type Line } from "./line.ts";

/** Beyond this a form is all ink, and further rows go on the next. */
const MAX_ROWS_PER_PAGE = 400;
/** Likewise for graphics, which may take a pass at every step of the paper. */
const MAX_IMAGES_PER_PAGE = 4096;

export interface Row {
  readonly y: number;
  readonly glyphs: readonly Glyph[];
}

export interface Band {
  readonly y: number;
  readonly image: BitImage;
}

export interface Page {
  readonly rows: readonly Row[];
  readonly bands: readonly Band[];
  readonly formLength: number;
}

export const BLANK_PAGE: Page = { rows: [], bands: [], formLength: STANDARD_FORM_LENGTH };

export function rightEdgeOf(glyphs: readonly Glyph[]): number {
  const last = glyphs.at(-1);
  return last ? last.x + last.width : 0;
}

/** The line as rows that each fit the carriage. */
function fold(glyphs: readonly Glyph[], width: number): Glyph[][] {
  let row: Glyph[] = [];
  const rows = [row];
  let start = 0;
  for (const glyph of glyphs) {
    while (glyph.x + glyph.width - start > width) {
      start = Math.min(glyph.x, start + width);
      row = [];
      rows.push(row);
    }
    row.push(start === 0 ? glyph : { ...glyph, x: glyph.x - start });
  }
  return rows;
}

export class Pager {
  readonly #width: number;
  #finished: Page[] = [];
  #rows: Row[] = [];
  #bands: Band[] = [];
  #y = 0;
  #formLength = STANDARD_FORM_LENGTH;
  #perforationSkip = 0;
  /** Blank pages count only between printed ones. */
  #blankPages = 0;
  #hasPrinted = false;
  /** A form feed that follows a full page has nothing left to do. */
  #hasJustFilled = false;

  constructor(width: number) {
    this.#width = width;
  }

  /** Gives the pages that the line completes. */
  add({ glyphs, images, ending, feed, formLength, perforationSkip }: Line): Page[] {
    this.#formLength = formLength;
    this.#perforationSkip = perforationSkip;
    for (const image of images.flatMap((whole) => clipped(whole, this.#width))) {
      this.#bands.push({ y: this.#y, image });
      this.#hasJustFilled = false;
    }
    for (const [index, row] of fold(glyphs, this.#width).entries()) {
      if (index > 0) {
        this.#feed(Math.max(feed, STANDARD_SPACING));
      }
      this.#place(row);
    }
    if (ending === "line-feed" || ending === "overflow") {
      this.#feed(feed);
    } else if (this.#hasJustFilled) {
      this.#hasJustFilled = false;
    } else {
      this.#turnPage();
    }
    return this.#finished.splice(0);
  }

  #place(glyphs: readonly Glyph[]): void {
    if (glyphs.length > 0) {
      this.#rows.push({ y: this.#y, glyphs });
      this.#hasJustFilled = false;
    }
  }

  #feed(distance: number): void {
    this.#y = Math.max(this.#y + distance, 0);
    this.#hasJustFilled =
      this.#y >= this.#formLength - this.#perforationSkip ||
      this.#rows.length >= MAX_ROWS_PER_PAGE ||
      this.#bands.length >= MAX_IMAGES_PER_PAGE;
    if (this.#hasJustFilled) {
      this.#turnPage();
    }
  }

  #turnPage(): void {
    if (this.#rows.length > 0 || this.#bands.length > 0) {
      const blanks = Array<Page>(this.#hasPrinted ? this.#blankPages : 0).fill(BLANK_PAGE);
      const page = { rows: this.#rows, bands: this.#bands, formLength: this.#formLength };
      this.#finished = [...this.#finished, ...blanks, page];
      this.#hasPrinted = true;
      this.#blankPages = 0;
    } else {
      this.#blankPages++;
    }
    this.#rows = [];
    this.#bands = [];
    this.#y = 0;
  }
}
