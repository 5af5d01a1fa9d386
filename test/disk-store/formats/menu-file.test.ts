import fc from "fast-check";
import { expect, test } from "vitest";
import {
  decodeMenuFile,
  EMPTY_OPTION,
  encodeMenuFile,
  OPTION_STARTS,
} from "#disk-store/formats/menu-file";
import { textOf } from "#protocol";

const menuWith = (option: object) =>
  Array.from({ length: 10 }, (_, number) => ({ ...EMPTY_OPTION, ...(number === 1 ? option : {}) }));

test("an option's fields are where MDZ/OS manual §5.4 has them", () => {
  const file = encodeMenuFile(
    menuWith({
      name: "ACCOUNTS",
      passwordMark: "*AB123",
      slaves: [1, 7, 8, 16],
      digits: 8,
      drives: [null, { segment: "BOOKS", physicalDrive: 6, lock: true }],
      start: "cpm-warm",
      program: "CPMIOX,5",
      cpmCommand: "WS",
      devices: { inputs: Array(8).fill(65), outputs: Array(16).fill(66) },
    }),
  );
  expect([file.length, file[0], file[258], file[259], file.at(-1)]).toEqual([2572, 10, 3, 255, 1]);
  const at = (first: number, last: number) => textOf(file.subarray(259 + first, 260 + last));
  expect(at(1, 35)).toBe("ACCOUNTS            *AB123100000108");
  expect(at(36, 53)).toBe("         BOOKS   6");
  expect(at(99, 120)).toBe("CPMIOX,5  1000000012WS");
  expect(at(139, 170)).toBe(`01000001${"A".repeat(8)}${"B".repeat(16)}`);
});

test("any menu comes back as it was written", () => {
  const text = (maxLength: number) => fc.string({ maxLength }).map((value) => value.trimEnd());
  const exactly = (length: number) => ({ minLength: length, maxLength: length });
  const drive = fc.record({
    segment: fc.constantFrom("CPM", "*HOME-C", "ABCDEFGH", "FLOPPY2"),
    physicalDrive: fc.nat(8),
    lock: fc.boolean(),
  });
  const option = fc.record({
    name: text(20),
    note: text(40),
    passwordMark: text(6),
    slaves: fc.subarray([...EMPTY_OPTION.slaves]),
    digits: fc.constantFrom(8, 10, 12, 14),
    drives: fc.array(fc.option(drive), exactly(7)),
    start: fc.constantFrom(...OPTION_STARTS),
    program: text(10),
    cpmCommand: text(20),
    command: text(45),
    devices: fc.option(
      fc.record({
        inputs: fc.array(fc.nat(255), exactly(8)),
        outputs: fc.array(fc.nat(255), exactly(16)),
      }),
    ),
  });
  fc.assert(
    fc.property(fc.array(option, exactly(10)), (options) => {
      expect(decodeMenuFile(encodeMenuFile(options))).toEqual(options);
    }),
    { numRuns: 20 },
  );
});

test("a cut or foreign file is not a menu", () => {
  const file = encodeMenuFile(menuWith({}));
  fc.assert(fc.property(fc.nat(2570), (length) => !decodeMenuFile(file.subarray(0, length))));
  expect(decodeMenuFile(new Uint8Array(3072).fill(10))).toBeUndefined();
});

test.each([
  [{ name: "x".repeat(21) }, "its name is at most 20 ASCII characters"],
  [{ note: "café" }, "its note is at most 40 ASCII characters"],
  [{ slaves: [17] }, "slaves are 1 to 16"],
  [{ digits: 9 }, "digits are 8, 10, 12, 14"],
  [{ drives: [null, { segment: "A B", physicalDrive: 0, lock: false }] }, "drive 2 needs"],
  [{ devices: { inputs: [], outputs: [] } }, "the device tables"],
])("%j is refused", (option, reason) => {
  expect(() => encodeMenuFile(menuWith(option))).toThrow(`Option 1 cannot be saved: ${reason}`);
});
