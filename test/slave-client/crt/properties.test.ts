import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Crt, CRT_MODELS } from "#slave-client/crt/index";
import { bytesOf, Display, shown, textOf } from "./display.ts";

const character = (min: number, max: number) =>
  fc.integer({ min, max }).map((code) => String.fromCharCode(code));
const printable = character(0x20, 0x7e);
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(""));
const many = (piece) =>
  fc.array(piece, { maxLength: 60, size: "max" }).map((pieces) => pieces.join(""));
const number = fc.oneof(fc.nat(9), fc.nat(30), fc.nat(90));
const csi = (...parts) => joined(fc.constant("\x1b["), ...parts);
const twoNumbers = joined(number, fc.constant(";"), number);
const run = fc.tuple(printable, fc.nat(90)).map(([text, count]) => text.repeat(count));

const anyOutput = many(
  fc.oneof(
    character(0, 0xff),
    character(0, 0x1f),
    run,
    fc.constantFrom("\x1b[?3h", "\x1b[4h", "\x1b<"),
    joined(fc.constant("\x1b"), printable),
    joined(fc.constantFrom("\x1b=", "\x1bY"), character(0x20, 0x39), printable),
    csi(fc.constantFrom("", "?", ">"), fc.oneof(number, twoNumbers), character(0x40, 0x7e)),
  ),
);

/** All that a guest can make the host receive. */
const HARMLESS =
  /[^\0-\x1f\x7f-\x9f]|[\x07\b\n\r]|\x1b[=>]|\x1b\[(?:[\d;]*[@ABGHKLMPXm]|2?J|\?2?5[hl])/g;

describe.for(CRT_MODELS.map(({ name }) => name))("%s", (name) => {
  function translateAll(chunks: string[]) {
    let replies = "";
    const crt = new Crt(name, (bytes) => (replies += textOf(bytes)));
    const text = chunks.map((chunk) => crt.translate(bytesOf(chunk))).join("");
    return { text: text + crt.restore(), replies };
  }

  test("chunks change nothing, and only harmless codes reach the host", () => {
    fc.assert(
      fc.property(anyOutput, (output) => {
        const whole = translateAll([output]);
        expect(translateAll([...output])).toEqual(whole);
        expect(whole.text.replace(HARMLESS, "")).toBe("");
      }),
    );
  });

  test("a larger host shows the same 80 by 24 screen, and nothing beside or below it", async () => {
    const property = fc.asyncProperty(anyOutput, async (output) => {
      const large = new Display(name, { cols: 100, rows: 40, convertEol: true });
      const small = new Display(name);
      await Promise.all([small.show(output), large.show(output)]);
      const top = large.cursor[0]! - small.cursor[0]!;
      expect(large.lines.slice(top).join("\n").trimEnd()).toBe(small.text);
      expect(large.cursor[1]).toBe(small.cursor[1]);
    });
    await fc.assert(property, { numRuns: 25 });
  });

  test.for(["\x1b[", "\x1b<\x1b[", "\x1b]", "\x1bP"])(
    "%j does not keep endless digits",
    (start) => {
      const { text } = translateAll([start, "0".repeat(10_000), "7m\r\nA>"]);
      expect(text).not.toContain("\x1b[0;7m");
      expect(text).toContain("\r\nA>");
    },
  );
});

test("the VT100 model agrees with xterm.js fed directly", async () => {
  const ansiOutput = many(
    fc.oneof(
      // A return follows the text, as xterm.js has its own ways with a cursor past column 80.
      joined(run, fc.constant("\r")),
      fc.constantFrom("\n", "\b", "\t", "\x1bD", "\x1bE", "\x1bM", "\x1b[4h", "\x1b[4l"),
      csi(number, fc.constantFrom(..."@ABCDEFGLMPXd")),
      // Not 1J, on which xterm.js throws if the cursor is in the last cell.
      csi(fc.constantFrom("0J", "2J", "0K", "1K", "2K")),
      csi(twoNumbers, fc.constantFrom("H", "r")),
    ),
  );
  await fc.assert(
    fc.asyncProperty(ansiOutput, async (output) => {
      const [translated, direct] = await Promise.all([
        shown("vt100", output),
        new Display("vt100").writeToHost(output),
      ]);
      expect([translated.lines, translated.cursor]).toEqual([direct.lines, direct.cursor]);
    }),
  );
});
