import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  decodeDiskTable,
  decodeFrame,
  decodeNotice,
  diskTableEntry,
  encodeDiskTable,
  encodeFrame,
} from "#protocol";

describe("disk table", () => {
  test("an entry has the manual's bytes", () => {
    const entry = { drive: 5, sectors: 2048, directorySectors: 8, offset: 0x1234, exclusive: true };
    expect([...diskTableEntry.create(entry)]).toEqual([5, 0x00, 0xf8, 8, 0x34, 0x12, 1, 0]);
  });

  test("any table survives encoding", () => {
    const entry = fc.record({
      drive: fc.nat(255),
      sectors: fc.nat(0xffff),
      directorySectors: fc.nat(255),
      offset: fc.nat(0xffff),
      exclusive: fc.boolean(),
      readOnly: fc.boolean(),
    });
    fc.assert(
      fc.property(fc.array(entry, { minLength: 7, maxLength: 7 }), (table) => {
        expect(decodeDiskTable(encodeDiskTable(table))).toEqual(table);
      }),
    );
  });
});

describe("frames", () => {
  test("any frame survives encoding", () => {
    const frame = fc.record({
      serial: fc.integer({ min: 0, max: 2 ** 32 - 1 }),
      command: fc.uint8Array({ minLength: 32, maxLength: 32 }),
      data: fc.uint8Array({ maxLength: 512, size: "max" }),
    });
    fc.assert(
      fc.property(frame, (value) => void expect(decodeFrame(encodeFrame(value))).toEqual(value)),
    );
  });

  test.each([0, 35, 549])("%i bytes are no frame", (length) => {
    expect(decodeFrame(new Uint8Array(length))).toBeUndefined();
  });

  test.each(["", "null", "7", "{", '{"type":"later"}', '{"type":"attached"}'])(
    "the notice %j is passed over",
    (text) => {
      expect(decodeNotice(text)).toBeUndefined();
    },
  );
});
