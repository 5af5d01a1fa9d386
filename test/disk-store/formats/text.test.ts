import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { toHostText, toPeriodText } from "#disk-store/formats/text";

function convert(name: string, data: Uint8Array) {
  const converted = toPeriodText(name, data, { lineEnd: "\r\n", endMark: true });
  return { text: Buffer.from(converted.data).toString("latin1"), warnings: converted.warnings };
}

const latin1 = (text: string) => Buffer.from(text, "latin1");

describe("text as people save it", () => {
  const typed = "10 PRINT “IT’S 5% – OK…”\n20\u00a0END\n";

  test.each([
    ["UTF-8", Buffer.from(typed)],
    ["UTF-8 with a mark", Buffer.from(`\ufeff${typed}`)],
    ["UTF-16", Buffer.from(`\ufeff${typed}`, "utf16le")],
    ["big-endian UTF-16", Buffer.from(`\ufeff${typed}`, "utf16le").swap16()],
    ["UTF-16 without a mark", Buffer.from(typed, "utf16le")],
    ["Windows-1252", latin1("10 PRINT \x93IT\x92S 5% \x96 OK\x85\x94\r\n20\xa0END\r\n")],
    ["CR line ends", Buffer.from(typed.replaceAll("\n", "\r"))],
    ["mixed line ends", Buffer.from(typed.replace("\n", "\r\n"))],
    ["LF line ends and Control-Z", Buffer.from(`${typed}\x1a\x1a\n`)],
  ])("%s", (_, data) => {
    expect(convert("P.BAS", data)).toEqual({
      text: `10 PRINT "IT'S 5% - OK..."\r\n20 END\r\n\x1a`,
      warnings: [],
    });
  });

  test.each([
    ["P.BAS", "10 A\n20 B", "10 A\r\n20 B\r\n\x1a"],
    ["P.BAS", "10 A\r\n20 B", "10 A\r\n20 B\r\n\x1a"],
    ["GO.SUB", "DIR", "DIR\r\n\x1a"],
    ["NOTES", "one\ntwo", "one\r\ntwo\r\n\x1a"],
    ["A.TXT", "", ""],
  ])("the last line of %s gets its end: %j", (name, given, text) => {
    expect(convert(name, latin1(given))).toEqual({ text, warnings: [] });
  });

  test("Windows-1252 of an unknown type is converted if it is plainly text, and always remarked on", () => {
    expect(convert("A.XYZ", latin1("It\x92s a letter\n"))).toEqual({
      text: "It's a letter\r\n\x1a",
      warnings: [expect.stringMatching(/^A.XYZ was taken for Windows-1252/)],
    });
    expect(convert("A.XYZ", latin1("\xe9\xe9n and on\n"))).toEqual({
      text: "\xe9\xe9n and on\n",
      warnings: [expect.stringMatching(/^A.XYZ may be Windows-1252/)],
    });
  });

  const PADDING = "\x1a".repeat(20);

  test.each([
    ["a new line with LF", `one\r\nnew\ntwo\r\n${PADDING}`, "one\r\nnew\r\ntwo\r\n\x1a"],
    ["UTF-8", `it\xe2\x80\x99s\r\n${PADDING}\n`, "it's\r\n\x1a"],
    ["UTF-8, in whole records", "it\xe2\x80\x99s\r\n".padEnd(128, "\x1a"), "it's\r\n\x1a"],
    ["Windows-1252", `it\x92s so\r\n${PADDING}`, "it's so\r\n\x1a"],
    ["rubbish after its end", "one\ntwo\n\x1aold\0\xe5", "one\r\ntwo\r\n\x1aold\0\xe5"],
    [
      "a line after the padding",
      `one\r\n${PADDING}\ntwo\n`,
      "one\r\ntwo\r\n\x1a",
      "now comes before",
    ],
    ["a line after one Control-Z", "one\r\n\x1atwo\r\n", "one\r\n\x1atwo\r\n", "will not read"],
    [
      "LF, in whole records",
      "one\n".padEnd(128, "\x1a"),
      "one\n".padEnd(128, "\x1a"),
      "left as it is",
    ],
  ])("a period file that was edited on the host: %s", (_, given, text, warning = undefined) => {
    const warnings = warning ? [expect.stringContaining(warning)] : [];
    expect(convert("A.ASM", latin1(given))).toEqual({ text, warnings });
  });

  test("what ASCII lacks is named", () => {
    expect(convert("NOTE", Buffer.from("café costs 3€ 😀\n"))).toEqual({
      text: "cafe costs 3? ?\r\n\x1a",
      warnings: [
        "NOTE: these lost their accents: é (U+00E9).",
        'NOTE: these are not in ASCII and became "?": € (U+20AC), 😀 (U+1F600).',
      ],
    });
  });

  test("converting twice is the same as converting once", () => {
    fc.assert(
      fc.property(fc.string({ unit: "grapheme" }), fc.string(), (first, second) => {
        const once = convert("A.TXT", Buffer.from(`${first}\n${second}`)).text;
        expect(once).toMatch(/^[ -~]*\r\n([ -~]+\r\n)?\x1a$/);
        expect(convert("A.TXT", latin1(once)).text).toBe(once);
      }),
    );
  });
});

describe("what stays exact", () => {
  test.each([
    ["period text", "A.TXT", "one\r\ntwo\r\n"],
    ["period text with rubbish after its end", "A.TXT", "one\r\n\x1aold\n\xe5\xe5"],
    ["an overprinted line and a continued BASIC line", "A.BAS", "a\r_\r\n10 IF\n\rTHEN\r\n"],
    ["a WordStar document", "A.TXT", "Th\xe5 quic\xeb brow\xee \x8d\nfox\r\n"],
    ["one without a soft return", "A.DOC", "Th\xe5 quic\xeb brow\xee fox\r\n"],
    ["text padded with FFH", "A.LIB", `${"one two\r\n".repeat(9)}${"\xff".repeat(9)}`],
    ["tokenised BASIC", "A.BAS", "\xff\xfe\x61\n\x00\x91 \x12\x00\x00"],
    ["a program of printable bytes", "A.COM", "text\n"],
    ["a data file", "A.DAT", "1,2\n"],
    ["unknown bytes", "A.XYZ", "abc\xe9 def ghi"],
    ["one line of an unknown type", "A.KEY", "secret"],
    ["text from MS-DOS", "A.DOC", "\xc9\xcd\xbb a box of some size\r\n\x1a"],
    ["period text whose last line has no end", "A.TXT", "one\r\ntwo".padEnd(128, "\x1a")],
    ["a library of object code", "A.LIB", "abc\x01\x02\n"],
  ])("%s", (_, name, content) => {
    expect(convert(name, latin1(content))).toEqual({ text: content, warnings: [] });
  });

  test("random bytes, whatever their name", () => {
    const bytes = fc.uint8Array({ minLength: 128, maxLength: 300 });
    fc.assert(
      fc.property(bytes, (data) => {
        expect(convert("A.TXT", data).text).toBe(Buffer.from(data).toString("latin1"));
      }),
    );
  });
});

test("host text ends at Control-Z and has plain line ends", () => {
  expect(toHostText(latin1("Th\xe5 \x8d\nend\r\n\x1aold"))).toBe("The \nend\n");
});

test.each([
  ["styles", "A \x02bol\xe4\x02 an\xe4 \x13plain\x93 x\x142\x14\r\n", "A bold and plain x2\n"],
  ["styles alone", "\x02Title\x02\r\n", "Title\n"],
  ["an unused soft hyphen and a binding space", "re\x1ecord\x0f1\r\n", "record 1\n"],
  ["a divided word", "  a di\x1f\x8d\n  vide\xe4 word\r\n", "  a divided\n  word\n"],
  ["a divided last word", "di\x1f\x8d\nvided.\r\n\r\nNext\r\n", "divided.\n\nNext\n"],
  ["no WordStar document", "DB '\x1b*\x07'\r\n\x0c", "DB '\x1b*\x07'\n\x0c"],
])("WordStar's marks do not reach the host's text: %s", (_, given, text) => {
  expect(toHostText(latin1(given))).toBe(text);
});
