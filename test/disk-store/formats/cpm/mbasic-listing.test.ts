import fc from "fast-check";
import { expect, test } from "vitest";
import { cpmFormat } from "#disk-store/formats/cpm/format";
import { RefusedError } from "#disk-store/formats/errors";

const textOf = (content: string, name = "P.BAS") =>
  cpmFormat.hostTextOf(Buffer.from(content, "latin1"), name);
const program = (tokens: string) => `\xff\x10\x62\x0a\0${tokens}\0\0\0\x1a\x1a`;

test.each([
  ['\x91 "\xc8I";\xff\x96(\x0fA)', 'PRINT "HI";CHR$(65)'],
  ["\x8b A\xef\x11 \xcf \x0e\x1a\x01 :\xa2 \x81", "IF A>0 THEN 282 ELSE END"],
  ["\xb4\xf2 A:\xb5 :\x8f\xdb so: PRINT", "WHILE A:WEND ' so: PRINT"],
  ['\x84 "a:b",12:\x8f\x12', 'DATA "a:b",12:REM\x12'],
  [
    "\x82I\xf0\x12\xce\x1c\0\x01:\x91\xd3A(\x0c\xff\0,\x0b\x0f\0)",
    "FOR I=1 TO 256:PRINT FNA(&HFF,&O17)",
  ],
  ["\x1d\0\0\0\x80,\x1d\0\0\0\x90,\x1d\0\x24\x74\x94,\x1d\x0a\xd7\x23\x7a", ".5,32768!,1E+06,.01"],
  ["\x1d\0\0\0\0,\x1f\0\0\0\0\0\0\x40\x81,\x1f\0\0\0\0\0\0\0\xc1", "0!,1.5#,1.844674407370955D+19"],
])("a saved program's text is its listing (%#)", (tokens, listing) => {
  expect(textOf(program(tokens))).toBe(`10 ${listing}\n`);
});

test("a program saved as text stays text, and one with no listing is refused", () => {
  expect(textOf("10 END\r\n\x1a")).toBe("10 END\n");
  expect(() => textOf("\xfe\x12\x34")).toThrow("P.BAS was saved with protection");
  expect(() => textOf(program("\xe6"))).toThrow("by another BASIC");
  expect(textOf("\xffA\r\n", "A.TXT")).toBe("\x7fA\n");
});

test("any tokens are listed or refused", () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 30 }), (tokens) => {
      let result;
      try {
        result = textOf(program(Buffer.from(tokens).toString("latin1")));
      } catch (error) {
        return error instanceof RefusedError;
      }
      return /^10[ \t][\0-\x7f]*\n$/.test(result);
    }),
    { numRuns: 300 },
  );
});
