import fc from "fast-check";
import { expect, test } from "vitest";
import { EscapeTracker } from "#disk-store/formats/printer-escapes";

const CONTROL_C = 3;

function takesControlC(printed: string) {
  const tracker = new EscapeTracker();
  Buffer.from(printed, "latin1").forEach((byte) => tracker.add(byte));
  return tracker.wouldTake(CONTROL_C);
}

test.each([
  ["text", false],
  ["\x1b3", true],
  ["\x1b3\x03", false],
  ["\x1bE", false],
  ["\x1bK", true],
  ["\x1bK\x02\x00\x1b", true],
  ["\x1bK\x02\x00\x00\x1b", false],
  ["\x1bD\x01\x02", true],
  ["\x1bD\x05\x02", false],
  ["\x1b[1m", false],
])("after %j, Control-C is data: %j", (printed, isData) => {
  expect(takesControlC(printed)).toBe(isData);
});

test("it is data throughout any bit image, and never between sequences", () => {
  const image = fc
    .uint8Array({ maxLength: 300, size: "max" })
    .map((dots) => `\x1bL${String.fromCharCode(dots.length % 256, dots.length >> 8, ...dots)}`);
  const piece = fc.oneof(image, fc.constantFrom("a", "some words\r\n", "\x1b@", "\x1b3\x1b"));
  fc.assert(
    fc.property(fc.array(piece), image, fc.nat(), (pieces, last, cut) => {
      const within = last.slice(0, 1 + (cut % (last.length - 1)));
      expect(takesControlC(pieces.join("") + within)).toBe(true);
      expect(takesControlC(pieces.join("") + last)).toBe(false);
    }),
  );
});
