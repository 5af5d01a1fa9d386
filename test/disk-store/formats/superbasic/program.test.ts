import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { detokenise, listLine, piecesOf, tokenise } from "#disk-store/formats/superbasic/line-text";
import {
  fromProgramFile,
  ProgramFileError,
  toAsciiFile,
  toImage,
  toTokenisedFile,
} from "#disk-store/formats/superbasic/program-file";
import { keywordsOf } from "#disk-store/formats/superbasic/tokens";
import { bytesOf, textOf } from "#protocol";

const listingOf = (data: Uint8Array) => fromProgramFile(data, "level2").map(listLine);
const typedLines = fc
  .array(fc.constantFrom(...keywordsOf("model4"), ...'AZaz09 :"?^(),$#'), { minLength: 1 })
  .map((parts) => `X${parts.join("")}`);

describe("tokens", () => {
  it.each([
    ["end:for:?:mid$", "\x80:\x81:\xb2:\xfa"],
    ["IFATHEN1ELSE2", "\x8fA\xca1:\x952"],
    ["go  to 1'to", "\x8d 1:\x93\xfbto"],
    ['DATA to,":to":to"to', '\x88 to,":to":\xbd"to'],
    ["a^b[c", "A\xd1B\xd1C"],
    ["DEFINT:ERROR:INPUT", "\x99:\x9e:\x89"],
  ])("of %s are Level II's", (text, stored) => {
    expect(textOf(tokenise(text, "level2"))).toBe(stored);
  });

  it("take two bytes for the added keywords", () => {
    expect(textOf(tokenise("LABEL:WPEEK", "model4"))).toBe("\xff\x80:\xff\x8a");
  });

  it("list as text that gives the same tokens again", () => {
    fc.assert(
      fc.property(typedLines, (text) => {
        fc.pre(!/[?^]|GO *TO|[a-z]'/i.test(text.replace(/GOTO/g, "")));
        const body = tokenise(text, "model4");
        expect(detokenise(body).toUpperCase()).toBe(text.toUpperCase());
        expect(tokenise(detokenise(body), "model4")).toEqual(body);
      }),
    );
  });

  it("fall into pieces that lose no byte", () => {
    fc.assert(
      fc.property(fc.uint8Array({ min: 1 }), (body) => {
        expect(piecesOf(body).flatMap(({ bytes }) => [...bytes])).toEqual([...body]);
      }),
    );
  });
});

describe("program files", () => {
  const clean = ['10 PRINT "A"', "20 X=2[3"];
  const utf8 = (text: string) => new TextEncoder().encode(text);

  it.each([
    ["CR", bytesOf('10 PRINT "A"\r20 X=2[3\r')],
    ["LF, with none at the end", bytesOf('10 PRINT "A"\n20 X=2^3')],
    ["CR LF and blank lines", bytesOf('\r\n10 PRINT "A"\r\n \r\n20 X=2^3\r\n\r\n')],
    ["mixed line ends", bytesOf('10 PRINT "A"\n20 X=2^3\r\n')],
    ["lower case, out of order", bytesOf('  0020 x=2^3\n10 ?\n10\tprint "A"\n')],
    ["1AH padding", bytesOf('10 PRINT "A"\r\n20 X=2^3\x1a\x1a\x1a')],
    ["rubbish after 1AH", bytesOf('10 PRINT "A"\r\n20 X=2^3\r\n\x1aOLD\r')],
    ["zero padding", bytesOf('10 PRINT "A"\r20 X=2^3\r\0\0JUNK')],
    ["a byte order mark", utf8('\ufeff10 PRINT "A"\r\n20 X=2^3\r\n\x1a')],
    ["typographic characters", utf8("10 PRINT “A”\n20 X=2↑3\n")],
    ["UTF-16", Uint8Array.from(Buffer.from('\ufeff10 PRINT "A"\r\n20 X=2^3\r\n', "utf16le"))],
  ])("are the same with %s", (_, data) => {
    expect(listingOf(data)).toEqual(clean);
  });

  it("keep a TRS-80's graphics, and the line feeds within its lines", () => {
    expect(listingOf(bytesOf('10 A$="\xc3\xa9\x1a":\n2\r20 END\r'))).toEqual([
      '10 A$="\xc3\xa9\x1a":\n2',
      "20 END",
    ]);
    expect(listingOf(bytesOf("10 A=1:\n   B=2\n20 END\n"))).toEqual(["10 A=1:\n   B=2", "20 END"]);
  });

  it("come back from each form that they are saved in", () => {
    fc.assert(
      fc.property(
        fc.array(typedLines),
        fc.integer({ min: 0x42e9, max: 0xf000 }),
        (texts, origin) => {
          const lines = texts.map((text, index) => ({
            number: index * 256,
            body: tokenise(text, "model4"),
          }));
          const cassette = Uint8Array.of(
            0,
            0,
            0xa5,
            0xd3,
            0xd3,
            0xd3,
            0x41,
            ...toImage(lines, origin),
          );
          expect(fromProgramFile(toTokenisedFile(lines, origin), "model4")).toEqual(lines);
          expect(fromProgramFile(cassette, "model4")).toEqual(lines);
          expect(fromProgramFile(toAsciiFile(lines), "model4").map(listLine)).toEqual(
            lines.map(listLine),
          );
        },
      ),
    );
  });

  it("give lines with no zero byte, or their own error, for any bytes at all", () => {
    fc.assert(
      fc.property(
        fc.constantFrom("", "\xff", "10 ", "\xff\xfe"),
        fc.uint8Array(),
        (start, rest) => {
          let bytes;
          try {
            bytes = fromProgramFile(Uint8Array.of(...bytesOf(start), ...rest), "level2").flatMap(
              ({ body }) => [...body],
            );
          } catch (error) {
            expect(error).toBeInstanceOf(ProgramFileError);
            return;
          }
          expect(bytes).not.toContain(0);
        },
      ),
    );
  });
});
