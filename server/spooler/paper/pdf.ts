// A printout as a PDF, in Courier, with text that can be selected. The whole form, 66 lines by 80
// or 132 columns, is scaled to fit inside the page's margins.
import { buffer } from "node:stream/consumers";
import PdfDocument from "pdfkit";
import type { Stationery } from "../configuration.ts";
import { rasterOf, rightEdgeOfImage } from "./bit-image.ts";
import { PICA_WIDTH, STANDARD_FORM_LENGTH, STANDARD_SPACING, type Glyph } from "./line.ts";
import { paced } from "./pacer.ts";
import { BLANK_PAGE, Pager, rightEdgeOf, type Band, type Page } from "./pages.ts";
import { linesOf } from "./print-head.ts";
import { textOfGlyphs } from "./text.ts";

/** Four reams. A job of nothing but form feeds would otherwise make millions. */
export const MAX_PAGES = 2000;

const NARROW_COLUMNS = 80;
const WIDE_COLUMNS = 132;

// In points.
const SHEETS = { letter: [612, 792], a4: [595.28, 841.89] } as const;
const SIDE_MARGIN = 36;
const TOP_MARGIN = 24;
const TRACTOR = { strip: 26, holeRadius: 4.5, holeSpacing: 36 } as const;

// As fractions of the font's size.
const COURIER_ADVANCE = 0.6;
const BASELINE = 0.76;
const UNDERLINE = { drop: 0.14, thickness: 0.05 } as const;
const SCRIPTS = {
  none: { size: 1, rise: 0 },
  super: { size: 0.7, rise: 0.25 },
  sub: { size: 0.7, rise: -0.15 },
} as const;

/** A unit down, in units across. */
const TRUE_PROPORTION = 120 / 216;
const LINES_PER_BAR = 3;
const Colour = { ink: "#111111", bar: "#dff0dc", hole: "#d9d9d9" } as const;

/** Glyphs in one style, on one pitch. */
interface Run {
  readonly style: Glyph;
  readonly glyphs: Glyph[];
}

function continues({ style, glyphs }: Run, glyph: Glyph): boolean {
  const gap = glyph.x - rightEdgeOf(glyphs);
  const isAlike = (["width", "bold", "italic", "underline", "script"] as const).every(
    (quality) => glyph[quality] === style[quality],
  );
  return isAlike && (gap === 0 || (gap > 0 && gap % glyph.width === 0 && !glyph.underline));
}

function runsOf(glyphs: readonly Glyph[]): Run[] {
  const runs: Run[] = [];
  for (const glyph of glyphs) {
    const run = runs.at(-1);
    if (run && continues(run, glyph)) {
      run.glyphs.push(glyph);
    } else {
      runs.push({ style: glyph, glyphs: [glyph] });
    }
  }
  return runs;
}

function fontOf({ bold, italic }: Glyph): string {
  const face = (bold ? "Bold" : "") + (italic ? "Oblique" : "");
  return face ? `Courier-${face}` : "Courier";
}

class PdfPrinter {
  readonly #document: PDFKit.PDFDocument;
  readonly #isGreenBar: boolean;
  readonly #width: number;
  readonly #height: number;
  /** Points for each of the printer's units across. */
  readonly #across: number;
  readonly #fontSize: number;

  constructor(document: PDFKit.PDFDocument, { paper, pageSize }: Stationery, columns: number) {
    const [short, long] = SHEETS[pageSize];
    this.#document = document;
    this.#isGreenBar = paper === "green-bar";
    [this.#width, this.#height] = columns === WIDE_COLUMNS ? [long, short] : [short, long];
    this.#across = (this.#width - 2 * SIDE_MARGIN) / (columns * PICA_WIDTH);
    this.#fontSize = Math.min(
      (this.#across * PICA_WIDTH) / COURIER_ADVANCE,
      this.#down(STANDARD_FORM_LENGTH) * STANDARD_SPACING,
    );
  }

  print({ rows, bands, formLength }: Page): void {
    // A row that starts just above the perforation must still be on the sheet.
    const lowest = Math.max(
      ...[...rows, ...bands].map(({ y }) => y + STANDARD_SPACING),
      formLength,
    );
    // Text may be spread to fill a long sheet, but a circle must stay round.
    const widestStep = bands.length > 0 ? this.#across * TRUE_PROPORTION : Infinity;
    const down = Math.min(this.#down(lowest), widestStep);
    this.#document.addPage({ size: [this.#width, this.#height], margin: 0 });
    if (this.#isGreenBar) {
      this.#drawGreenBar(down * STANDARD_SPACING * LINES_PER_BAR);
    }
    this.#document.fillColor(Colour.ink);
    bands.forEach((band) => this.#drawBand(band, down));
    for (const { y, glyphs } of rows) {
      const baseline = TOP_MARGIN + y * down + this.#fontSize * BASELINE;
      runsOf(glyphs).forEach((run) => this.#drawRun(run, baseline));
    }
  }

  /** Points for each of the printer's units down. */
  #down(formLength: number): number {
    return (this.#height - 2 * TOP_MARGIN) / Math.max(formLength, STANDARD_FORM_LENGTH);
  }

  #drawGreenBar(barHeight: number): void {
    const document = this.#document;
    const { strip, holeRadius, holeSpacing } = TRACTOR;
    for (let top = TOP_MARGIN; top + barHeight < this.#height; top += 2 * barHeight) {
      document.rect(strip, top, this.#width - 2 * strip, barHeight);
    }
    document.fill(Colour.bar);
    for (let y = holeSpacing / 2; y < this.#height; y += holeSpacing) {
      document.circle(strip / 2, y, holeRadius).circle(this.#width - strip / 2, y, holeRadius);
    }
    document.fill(Colour.hole);
  }

  /** As a stencil, so that passes over one place add up and the paper shows between the dots. */
  #drawBand({ y, image }: Band, down: number): void {
    const { x, columns, pins, dotWidth, dotHeight } = image;
    const width = columns * dotWidth * this.#across;
    const height = pins * dotHeight * down;
    const bottom = TOP_MARGIN + y * down + height;
    const dots = Buffer.from(rasterOf(image)).toString("hex");
    this.#document
      .save()
      .transform(width, 0, 0, -height, SIDE_MARGIN + x * this.#across, bottom)
      .addContent(`BI /IM true /W ${columns} /H ${pins} /D [1 0] /F /AHx ID ${dots}> EI`)
      .restore();
  }

  #drawRun({ style, glyphs }: Run, baseline: number): void {
    this.#drawText(textOfGlyphs(glyphs, style.x), style, baseline);
    for (const glyph of glyphs) {
      if (glyph.overprint !== undefined) {
        // Marked as standing for no text, so that a struck-out word still reads as that word.
        this.#document.addContent("/Span <</ActualText ()>> BDC");
        this.#drawText(glyph.overprint, glyph, baseline);
        this.#document.addContent("EMC");
      }
    }
    if (style.underline) {
      this.#document
        .rect(
          SIDE_MARGIN + style.x * this.#across,
          baseline + this.#fontSize * UNDERLINE.drop,
          (rightEdgeOf(glyphs) - style.x) * this.#across,
          this.#fontSize * UNDERLINE.thickness,
        )
        .fill(Colour.ink);
    }
  }

  /** Stretched or squeezed to its pitch, as a dot matrix does it. */
  #drawText(text: string, style: Glyph, baseline: number): void {
    const { size, rise } = SCRIPTS[style.script];
    const fontSize = this.#fontSize * size;
    // Courier has no sign for the peseta.
    const letters = text.replaceAll("₧", "P");
    this.#document
      .save()
      .translate(SIDE_MARGIN + style.x * this.#across, baseline - this.#fontSize * rise)
      .scale((style.width * this.#across) / (fontSize * COURIER_ADVANCE), 1)
      .font(fontOf(style), fontSize)
      .text(letters, 0, 0, { lineBreak: false, baseline: "alphabetic" })
      .restore();
  }
}

async function columnsFor(parts: readonly Uint8Array[]): Promise<number> {
  for (const part of new Set(parts)) {
    for await (const { glyphs, images } of paced(linesOf(part))) {
      const rightEdge = Math.max(rightEdgeOf(glyphs), ...images.map(rightEdgeOfImage));
      if (Math.round(rightEdge) > NARROW_COLUMNS * PICA_WIDTH) {
        return WIDE_COLUMNS;
      }
    }
  }
  return NARROW_COLUMNS;
}

async function* pagesOf(parts: readonly Uint8Array[], columns: number): AsyncGenerator<Page> {
  for (const part of parts) {
    const pager = new Pager(columns * PICA_WIDTH);
    for await (const line of paced(linesOf(part))) {
      for (const page of pager.add(line)) {
        yield page;
      }
    }
  }
}

function noticePage(text: string): Page {
  const [line] = linesOf(Buffer.from(text));
  return { ...BLANK_PAGE, rows: [{ y: 0, glyphs: line?.glyphs ?? [] }] };
}

/** Each part starts on a new page, with the printer as it is when switched on. */
export async function renderPdf(
  parts: readonly Uint8Array[],
  stationery: Stationery,
  title: string,
): Promise<Uint8Array> {
  const columns = stationery.columns === "auto" ? await columnsFor(parts) : stationery.columns;
  const info = { Title: title, Creator: "mdzos" };
  const document = new PdfDocument({ autoFirstPage: false, font: "Courier", info });
  const written = buffer(document);
  const printer = new PdfPrinter(document, stationery, columns);
  let count = 0;
  for await (const page of pagesOf(parts, columns)) {
    if (++count > MAX_PAGES) {
      printer.print(
        noticePage(`A PDF ends after ${MAX_PAGES} pages. The job's text has the rest.`),
      );
      break;
    }
    printer.print(page);
  }
  if (count === 0) {
    printer.print(noticePage(""));
  }
  document.end();
  return written;
}
