import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeNumber, encodeNumber } from "#disk-store/formats/bazic/data-items";
import { PRECISIONS } from "#disk-store/formats/bazic/decimal";
import { detokenise, tokenise } from "#disk-store/formats/bazic/line-text";
import { decodeProgram, encodeProgram } from "#disk-store/formats/bazic/program-file";
import { toProgramFile, toProgramText } from "#disk-store/formats/bazic/program-text";
import { KEYWORDS, TOKENS } from "#disk-store/formats/bazic/tokens";

const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString("hex");
const fileOf = (text: string | Buffer) => toProgramFile("A.bas", Buffer.from(text));

test("a line is stored as North Star stores it", () => {
  expect(hex(fileOf("10 GOTO 300").data)).toBe("0a0a002088209a2c010d01");
});

test("no two keywords share a code", () => {
  expect([...TOKENS.values()].map((token) => KEYWORDS.get(token))).toEqual([...TOKENS.keys()]);
});

test("the original baZic's codes are read, and North Star's RUN in a remark", () => {
  expect(detokenise("\xa0\\\xd5 \xd6 \xd4 \xd3\\\x8f \xa0")).toBe(
    "CLS\\ADDR INSTAT FILEPTR FILESIZE\\REM RUN",
  );
  expect(tokenise("CLS\\REM RUN CLS")).toBe("\xa0\\\x8f \xa0 CLS");
});

test("other spellings become the usual ones, outside quotes", () => {
  expect(detokenise(tokenise('if a[1]=>2 then print "a:b";x:rem Go to it'))).toBe(
    'IF A(1)>=2 THEN PRINT "a:b",X\\REM Go to it',
  );
});

test("only line numbers become references, and a quote among their bytes opens no string", () => {
  const stored = tokenise('ON X GOTO 34, 13\\ERRSET 5,L,E\\IF 1 THEN 2 ELSE X=3\\!"GOTO 1"');
  expect(stored.match(/\x9a/g)).toHaveLength(4);
  expect(detokenise(stored)).toContain("GOTO 34, 13\\ERRSET 5,L,E");
});

test("a listing tokenises to the line that it came from", () => {
  const piece = fc.oneof(
    fc.constantFrom(...TOKENS.keys()),
    fc.nat(70000).map(String),
    fc.string({ maxLength: 2 }),
  );
  const lines = fc.array(piece).map((pieces) => pieces.join(" "));
  const property = fc.property(lines, (typed) => {
    const stored = tokenise(typed);
    expect(tokenise(detokenise(stored))).toBe(stored);
  });
  fc.assert(property, { numRuns: 1000 });
});

test("a program file gives its lines back, and no shorter part of it passes for one", () => {
  const lines = fc.array(fc.record({ number: fc.nat(65535), text: fc.string() }));
  fc.assert(
    fc.property(lines, fc.nat(), (program, cut) => {
      const bytes = encodeProgram(program);
      expect(decodeProgram(bytes)).toEqual(program);
      expect(decodeProgram(bytes.subarray(0, cut % bytes.length))).toBeUndefined();
      expect(toProgramFile("A.bas", bytes).data).toBe(bytes);
    }),
  );
});

test.each([
  ["CR LF", '10 !"A"\r\n20 END\r\n'],
  ["CR, and no last line end", '10 !"A"\r20 END'],
  ["a byte order mark and curly quotes", "\ufeff10 !“A”\n20 END\n"],
  ["UTF-16", Buffer.from('\ufeff10 !"A"\r\n20 END\r\n', "utf16le")],
  ["blank lines, indents and tabs", '\n  10\t!"A"\n \n20 END\n\n'],
  ["Control-Z padding", '10 !"A"\r\n20 END\r\n\x1a\x1a'],
])("text with %s is the same program", (_, text) => {
  expect(toProgramText(fileOf(text).data)).toBe('10 !"A"\n20 END\n');
});

test("lines out of order are sorted, with a warning", () => {
  const { data, warnings } = fileOf("20 A\n10 B\n20 C");
  expect(toProgramText(data)).toBe("10 B\n20 C\n");
  expect(warnings).toEqual([
    expect.stringMatching(/out of order/),
    expect.stringMatching(/replaces/),
  ]);
});

test.each([
  ["10 A\nPRINT", /line 2 of the file does not start with a line number/],
  ["65536 A", /above 65535/],
  [`10 ${"A".repeat(251)}`, /takes 252 bytes/],
  [Buffer.from("0a0a002088209a2c01", "hex"), /neither text nor/],
])("a bad line is refused: %#", (text, message) => {
  expect(() => fileOf(text)).toThrow(message);
});

test("numbers are packed BCD", () => {
  expect([0, -1, 123.45, 1e62, 1e-64].map((value) => hex(encodeNumber(value, 8)))).toEqual([
    "1000000000",
    "10000000c1",
    "1234500043",
    "100000007f",
    "1000000001",
  ]);
  expect(decodeNumber(Uint8Array.of(0x1a, 0, 0, 0, 0x41))).toBeUndefined();
});

test.each(PRECISIONS)("every number of %i digits comes back from its bytes", (digits) => {
  const figures = fc.stringMatching(new RegExp(`^-?\\.[1-9]\\d{${digits - 1}}$`));
  fc.assert(
    fc.property(figures, fc.integer({ min: -63, max: 63 }), (text, magnitude) => {
      const value = Number(`${text}e${magnitude}`);
      expect(decodeNumber(encodeNumber(value, digits))).toBe(value);
    }),
  );
});
