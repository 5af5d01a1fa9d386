import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Pager } from "#server/spooler/paper/pages";
import { MAX_PAGES, renderPdf } from "#server/spooler/paper/pdf";
import { linesOf } from "#server/spooler/paper/print-head";
import { textOfLine, titleOf } from "#server/spooler/paper/text";
import { hasPoppler, inkOf, pdfMarkup, pdfPages } from "../../support/printing.ts";

const bytes = (text: string) => Buffer.from(text, "latin1");
const textOf = (printed: string) => [...linesOf(bytes(printed))].map(textOfLine).join("");
const glyphsOf = (printed: string) => [...linesOf(bytes(printed))].flatMap(({ glyphs }) => glyphs);
const having = (quality: string, printed: string) =>
  glyphsOf(printed)
    .filter((glyph) => glyph[quality])
    .map(({ character }) => character)
    .join("");

function pagesOf(printed: Uint8Array, columns = 80) {
  const pager = new Pager(columns * 12);
  return [...linesOf(printed)].flatMap((line) => pager.add(line));
}

describe("text", () => {
  test.each([
    ["any line end", "a\r\nb\nc\n\rd", "a\nb\nc\nd"],
    ["tabs", "a\tb\t\tc", "a       b               c"],
    ["set tabs", "\x1bD\x03\x0a\0a\tb\tc\td", "a  b      cd"],
    ["tabs that end at a lower value", "\x1bD\x03\x0a\x05a\tb\tc", "a  b      c"],
    ["an absolute place", "a\x1b$\x3c\x00b\x1b$\x0c\x00c\x1b$\xff\xffd", "a cd      b"],
    ["a relative move", "a\x1b\\\x24\x00b\x1b\\\xdc\xffc", "a c b"],
    ["national sets", "\x1bR\x02Gr|~e\x1bR\x03 #1\x1b@ #|", "Größe £1 #|"],
    ["CAN", "kept\r     lost\x18     new", "kept new"],
    ["DEL", "abx\x7fc\xff\r\x7f\n\x7fd", "abc\nd"],
    ["text after a bit image", `\x1bK\x0c\x00${"\x03".repeat(12)}a`, "  a"],
    ["form feeds", "a\r\n\fb", "a\n\fb"],
    ["WordStar's bit 7", "wor\xe4\xa0next\x8d\nline\x1a\x1a\0", "word next\nline"],
    ["overstrikes", "bold low\rbold ___\r\nx\bx_\by", "bold low\nxy"],
    ["a left margin", "\x1bl\x04a\r\nb", "    a\n    b"],
    ["wide and narrow type", "\x0eA B\x14 \x0fc d", "A B c d"],
    ["a line of any length", "x".repeat(3000), "x".repeat(3000)],
  ])("%s", (_, printed, text) => {
    expect(textOf(printed)).toBe(text);
  });

  test.each([
    "\x1b@",
    "\x1bx1",
    "\x1bR\x00",
    "\x1bQP",
    "\x1bC\x00\x0b",
    "\x1bCB",
    "\x1b$AB",
    "\x1bN\x06",
    "\x1bK\x04\x00JUNK",
    "\x1b*\x01\x04\x00JUNK",
    "\x1b*\x21\x01\x00ABC",
    "\x1b^\x00\x02\x00JUNK",
    "\x1b&\x00AA123456789012",
    "\x1bB123\x00",
    "\x1b(U\x01\x00A",
    "\x1b(c\x04\x00JUNK",
    "\x1b[1;4m",
    "\x1b&l6d66P",
    "\x1b(s3B",
    "\x1b(8U",
    "\x1b(B",
    "\x1b\x1fK",
    "\x1b~",
    "\x9b\xc5",
  ])("%j leaves no mark", (escape) => {
    expect(textOf(`one ${escape}two`)).toBe("one two");
  });

  test("a job may end inside a sequence", () => {
    expect(["a\x1b", "a\x1bK\xff", "a\x1bD12"].map(textOf)).toEqual(["a", "a", "a12"]);
  });

  test("a title is the first line with words", () => {
    expect(titleOf(bytes("\r\n-----\r\n  \x1bEBIG   NEWS\r\nmore"))).toBe("BIG NEWS");
  });

  test("plain lines come back as they were, however often they are struck", () => {
    const line = fc.stringMatching(/^[ -~]{0,100}$/).map((text) => text.trimEnd());
    fc.assert(
      fc.property(fc.array(line), fc.integer({ min: 1, max: 3 }), (lines, strikes) => {
        const printed = lines.map((text) => `${`${text}\r`.repeat(strikes)}\n`).join("");
        expect(textOf(printed)).toBe(lines.map((text) => `${text}\n`).join(""));
      }),
    );
  });

  test("any bytes give printable text, and rows that fit the carriage", () => {
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(0x1b, 0x1b, 9, 10, 0x6c, 0x6a, 0x43));
    fc.assert(
      fc.property(fc.array(byte, { maxLength: 400, size: "max" }), (codes) => {
        expect(textOf(String.fromCharCode(...codes))).toMatch(/^[ -~¡-ÿ₧\n\f]*$/);
        const placed = pagesOf(Uint8Array.from(codes)).flatMap(({ rows }) =>
          rows.flatMap(({ glyphs }) => glyphs),
        );
        expect(placed).toHaveLength(glyphsOf(String.fromCharCode(...codes)).length);
        expect(placed.every(({ x, width }) => x >= 0 && x + width <= 960)).toBe(true);
      }),
    );
  });
});

test.each([
  ["bold", "a bold b\r  bold\r  bold", "bold"],
  ["bold", "ab\bbc", "b"],
  ["bold", "a\x1bEb\x1bFc\x1bGd\x1bHe\x1b!\x08f\x1b@g", "bdf"],
  ["underline", "a low b\r  ___", "low"],
  ["underline", "_\bab\b_c_", "ab"],
  ["underline", "a\x1b-1b c\x1b-0d\x1b-\x01e\x1b-\x00f", "b ce"],
  ["italic", "a\x1b4b\x1b5c", "b"],
  ["overprint", "ae\b''\bo", "eo"],
])("%s in %j is %j", (quality, printed, marked) => {
  expect(having(quality, printed)).toBe(marked);
});

test("double width from SO ends with its line", () => {
  const widths = glyphsOf("\x0ea\r\nb\x1bMc\x1bP\x0fd\x12\x1bW1e\r\nf").map(({ width }) => width);
  expect(widths).toEqual([24, 12, 10, 7, 24, 24]);
});

test("a carriage return ends it too", () => {
  expect(glyphsOf("\x0ea\r  b").map(({ width }) => width)).toEqual([24, 12]);
});

test.each([
  ["a skip over the perforation", `\x1bN\x06${"x\r\n".repeat(61)}`, [60, 1]],
  ["ESC O ends the skip", `\x1bN\x06\x1bO${"x\r\n".repeat(61)}`, [61]],
  ["66 lines fill a page", "x\r\n".repeat(67), [66, 1]],
  ["a form feed after a full page adds none", `${"x\r\n".repeat(66)}\fy`, [66, 1]],
  ["blank pages count only between others", "\f\fa\f\fb\f\f\r\n", [1, 0, 1]],
  ["eight lines to the inch", `\x1b0${"x\r\n".repeat(90)}`, [88, 2]],
  ["a short form", `\x1bC\x03${"x\r\n".repeat(4)}`, [3, 1]],
  ["a long line is folded", "x".repeat(161), [3]],
  ["a full line is not", `${"x".repeat(80)}\r\ny`, [2]],
])("%s", (_, printed, rowCounts) => {
  expect(pagesOf(bytes(printed)).map(({ rows }) => rows.length)).toEqual(rowCounts);
});

describe.skipIf(!hasPoppler)("a PDF", () => {
  const usual = { paper: "plain", pageSize: "letter", columns: "auto" } as const;
  const pdfOf = (printed: string, stationery = {}) =>
    renderPdf([bytes(printed)], { ...usual, ...stationery }, "Test");
  const sizeOf = (pdf) => /height="(\d+)" width="(\d+)"/.exec(pdfMarkup(pdf))!.slice(1).join("x");

  test("has each word once, in its font, on its page", async () => {
    const pdf = await pdfOf("A bold (low) `word'\r- bold  ___\r\n\f\x1b4next\\");
    expect(pdfPages(pdf)).toEqual(["A bold (low) `word'\n", "next\\\n"]);
    expect(pdfMarkup(pdf)).toMatch(/<b>bold ?<\/b>[^]*<i>next\\<\/i>/);
  });

  test("turns sideways for 132 columns, on either paper size", async () => {
    const wide = "0123456789".repeat(13);
    const pdfs = await Promise.all([
      pdfOf("x".repeat(80)),
      pdfOf(`\x0f${wide}`, { pageSize: "a4" }),
      pdfOf(wide, { paper: "green-bar" }),
      pdfOf(wide, { columns: 80 }),
    ]);
    expect(pdfs.map(sizeOf)).toEqual(["1188x918", "1262x892", "918x1188", "1188x918"]);
    expect(pdfs.slice(1).map((pdf) => pdfPages(pdf)[0].trim().split("\n"))).toEqual([
      [wide],
      [wide],
      [wide.slice(0, 80), wide.slice(80)],
    ]);
  });

  test("has national letters", async () => {
    expect(pdfPages(await pdfOf("\x1bR\x02Gr|~e"))).toEqual(["Größe\n"]);
  });

  test.each([
    ["ESC K", "\x1bK\x3c\x00", "\xf0", 60],
    ["ESC L", "\x1bL\x78\x00", "\xf0", 120],
    ["ESC Z", "\x1bZ\xf0\x00", "\xf0", 240],
    ["ESC * 5", "\x1b*\x05\x48\x00", "\xf0", 72],
    ["ESC K as mode 1", "\x1b?K\x01\x1bK\x78\x00", "\xf0", 120],
    ["nine pins", "\x1b^\x00\x3c\x00", "\xf0\x00", 60],
    ["24 pins", "\x1b*\x27\xb4\x00", "\xff\xf0\x00", 180],
  ])("%s draws an inch of the upper four pins", async (_, start, column, count) => {
    // In points. The form is scaled to fit the margins, so that an inch of it is 67.5.
    const { left, top, right, bottom } = inkOf(await pdfOf(start + column.repeat(count)));
    const expected = [36, 24, 36 + 67.5, 24 + (4 * 67.5) / 72];
    [left, top, right, bottom].forEach((edge, index) =>
      expect(edge).toBeCloseTo(expected[index], 0),
    );
  });

  test("is one blank page for a job of nothing, and stops at the page limit", async () => {
    expect(pdfPages(await pdfOf("\x1b@\f"))).toEqual([""]);
    const pages = pdfPages(await pdfOf(`a${"\f".repeat(100_000)}b`));
    expect(pages).toHaveLength(MAX_PAGES + 1);
    expect(pages.at(-1)).toContain("ends after 2000 pages");
  });
});
