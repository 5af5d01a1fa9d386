// One line of paper, and what comes of striking the same place twice. Distances are in an Epson's
// own units: 120ths of an inch across, and 216ths down.
import type { BitImage } from "./bit-image.ts";

export const PICA_WIDTH = 12;
export const UNITS_DOWN_PER_INCH = 216;
export const STANDARD_SPACING = UNITS_DOWN_PER_INCH / 6;
export const STANDARD_FORM_LENGTH = 11 * UNITS_DOWN_PER_INCH;

export interface Style {
  readonly width: number;
  readonly bold: boolean;
  readonly italic: boolean;
  readonly underline: boolean;
  readonly script: "none" | "super" | "sub";
}

export interface Glyph extends Style {
  readonly x: number;
  readonly character: string;
  /** A different character struck over it, such as an accent or a strike-out's dash. */
  readonly overprint?: string;
}

export interface Line {
  /** From left to right. */
  readonly glyphs: readonly Glyph[];
  readonly images: readonly BitImage[];
  /** `overflow`: the same line goes on in the next. */
  readonly ending: "line-feed" | "form-feed" | "overflow" | "end";
  /** How far the paper moves after it. */
  readonly feed: number;
  readonly formLength: number;
  /** What is left blank at the foot of the form. */
  readonly perforationSkip: number;
}

function overstrike(under: Glyph, over: Glyph): Glyph {
  if (over.character === " ") {
    return { ...under, underline: true };
  }
  if (under.character === " ") {
    return { ...over, underline: true };
  }
  if (over.character === under.character) {
    return { ...under, bold: true };
  }
  if (over.character === "_") {
    return { ...under, underline: true };
  }
  if (under.character === "_") {
    return { ...over, underline: true };
  }
  // The letter is the text, whichever was struck first.
  const [text, mark] = /[a-z0-9]/i.test(over.character) ? [over, under] : [under, over];
  return { ...text, overprint: mark.character };
}

/** More than the widest line has. Beyond it the buffer prints by itself, as a printer's does. */
const MAX_BUFFERED = 2048;

/** The line under the print head, and the characters that wait in the printer's buffer. */
export class LineInProgress {
  readonly #glyphs = new Map<number, Glyph>();
  readonly #images: BitImage[] = [];
  #buffer: Glyph[] = [];

  get imageCount(): number {
    return this.#images.length;
  }

  strike(glyph: Glyph): void {
    if (this.#buffer.push(glyph) >= MAX_BUFFERED) {
      this.printBuffer();
    }
  }

  draw(image: BitImage): void {
    this.printBuffer();
    this.#images.push(image);
  }

  /** Gives the character that is taken back, if one was still waiting. */
  deleteLast(): Glyph | undefined {
    return this.#buffer.pop();
  }

  clearBuffer(): void {
    this.#buffer = [];
  }

  /** A space leaves no mark, unless it is underlined. */
  printBuffer(): void {
    for (const glyph of this.#buffer) {
      if (glyph.character !== " " || glyph.underline) {
        const under = this.#glyphs.get(glyph.x);
        this.#glyphs.set(glyph.x, under ? overstrike(under, glyph) : glyph);
      }
    }
    this.clearBuffer();
  }

  take(): Pick<Line, "glyphs" | "images"> {
    this.printBuffer();
    const glyphs = [...this.#glyphs.values()].sort((left, right) => left.x - right.x);
    this.#glyphs.clear();
    return { glyphs, images: this.#images.splice(0) };
  }
}
