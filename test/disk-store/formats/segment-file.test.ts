import fc from "fast-check";
import { expect, test } from "vitest";
import {
  decodeSegmentFile,
  encodeSegmentFile,
  MAX_SEGMENTS,
  overlaps,
  SYSTEM_SEGMENT,
} from "#disk-store/formats/segment-file";
import { encodeTurnkeyFile, turnkeyOf } from "#disk-store/formats/turnkey-file";
import { bytesOf, textOf } from "#protocol";

const segmentLists = fc
  .array(
    fc.record({
      kind: fc.constantFrom("cpm", "microdoz", "multidos"),
      drive: fc.integer({ min: 5, max: 8 }),
      sectors: fc.integer({ min: 8, max: 200 }),
      directorySectors: fc.integer({ min: 1, max: 8 }),
      access: fc.constantFrom("open", "private", "menu", "system"),
      owner: fc.nat(0xffff),
      home: fc.boolean(),
    }),
    { maxLength: MAX_SEGMENTS, size: "max" },
  )
  .map((list) =>
    list.map((segment, index) => ({ ...segment, name: `S${index}`, offset: index * 200 })),
  );

test("a record is a baZic string, and the end mark follows", () => {
  const text = textOf(encodeSegmentFile([SYSTEM_SEGMENT]).subarray(0, 33));
  expect(text).toBe("\x03\x1eSYSTEM  M50000002048008S00000 \x01");
});

test("any list of segments survives encoding", () => {
  fc.assert(
    fc.property(segmentLists, (segments) => {
      expect(decodeSegmentFile(encodeSegmentFile(segments))).toEqual({ segments, badRecords: [] });
    }),
    { numRuns: 30 },
  );
});

test("damage never gives segments that overlap", () => {
  const damage = fc.array(
    fc.tuple(fc.nat(400), fc.constantFrom(0, 3, 0x20, 0x30, 0x35, 0x39, 0xff)),
  );
  fc.assert(
    fc.property(segmentLists, damage, (list, changes) => {
      const bytes = encodeSegmentFile(list.slice(0, 12));
      changes.forEach(([index, value]) => (bytes[index] = value));
      const { segments } = decodeSegmentFile(bytes);
      for (const segment of segments) {
        expect(segments.filter((other) => overlaps(segment, other))).toEqual([segment]);
      }
    }),
  );
});

test("numbers may be padded with spaces, and a bad record is named", () => {
  const file = bytesOf(
    "\x03\x1eBROKEN  X5    0  100  4O    0 \x03\x1eGAMES   C6   16 4096 32O    0 \x01",
  );
  expect(decodeSegmentFile(file)).toMatchObject({
    segments: [{ name: "GAMES", kind: "cpm", drive: 6, offset: 16, sectors: 4096 }],
    badRecords: [1],
  });
});

test("each slave has 128 bytes of turnkey, however it is ended", () => {
  const file = encodeTurnkeyFile("ONE,5");
  file.set(bytesOf("TWO\\LI\0OLD"), 128);
  file.fill(0x20, 256, 384);
  expect([1, 2, 3, 16].map((slave) => turnkeyOf(file, slave))).toEqual([
    "ONE,5",
    "TWO\\LI",
    "",
    "ONE,5",
  ]);
});
