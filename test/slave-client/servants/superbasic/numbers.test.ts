import fc from "fast-check";
import { describe, expect, it } from "vitest";
import * as wide from "#slave-client/servants/superbasic/floats/double";
import { roundToSingle } from "#slave-client/servants/superbasic/floats/single";
import { formatNumber } from "#slave-client/servants/superbasic/numbers/format";
import { parseNumber } from "#slave-client/servants/superbasic/numbers/parse";
import { UsingFormat } from "#slave-client/servants/superbasic/numbers/using";
import {
  asDouble,
  asSingle,
  decodeNumber,
  encodeNumber,
  single,
  Type,
} from "#slave-client/servants/superbasic/values";

function stored(type: 4 | 8, lowestExponent = 1, highestExponent = 255) {
  const mantissa = fc.uint8Array({ minLength: type - 1, maxLength: type - 1 });
  const exponent = fc.integer({ min: lowestExponent, max: highestExponent });
  return fc.tuple(mantissa, exponent).map(([bytes, last]) => Uint8Array.of(...bytes, last));
}

const singles = stored(4).map((bytes) => decodeNumber(4, bytes, 0));
const middlingDoubles = stored(8, 80, 176).map((bytes) => wide.decodeDouble(bytes, 0));

/** As a whole number of units far smaller than any last bit. */
const exact = ({ mantissa, exponent }: wide.Double) => mantissa << BigInt(exponent + 400);
const ONE = 1n << 400n;

function expectNearest(result: wide.Double, truth: bigint) {
  const halfOfLastBit = exact({ mantissa: 1n, exponent: result.exponent - 1 });
  expect(wide.magnitudeOf(exact(result) - truth)).toBeLessThanOrEqual(halfOfLastBit);
}

/** How far a number as it is shown lies from the truth, in units of its last digit. */
function errorOf(shown: string, digits: bigint) {
  const [mantissa = ""] = shown.split(/[ED]/);
  const shownDigits = mantissa.replace(/\D/g, "").padEnd(String(digits).length, "0");
  return Math.abs(Number(BigInt(shownDigits) - digits));
}

describe("the stored forms", () => {
  it.each([
    ["1!", [0, 0, 0, 0x81]],
    ["-.5", [0, 0, 0x80, 0x80]],
    ["10!", [0, 0, 0x20, 0x84]],
    [".1", [0xcd, 0xcc, 0x4c, 0x7d]],
    [".1#", [0xcd, 0xcc, 0xcc, 0xcc, 0xcc, 0xcc, 0x4c, 0x7d]],
    ["-2", [0xfe, 0xff]],
  ])("of %s", (text, bytes) => {
    expect(encodeNumber(parseNumber(text))).toEqual(bytes);
  });

  it.each([4, 8] as const)("of %i bytes survive a round trip", (type) => {
    fc.assert(
      fc.property(stored(type), (bytes) => {
        expect(encodeNumber(decodeNumber(type, bytes, 0))).toEqual([...bytes]);
      }),
    );
  });

  it("make a double of a single by adding zero bytes", () => {
    fc.assert(
      fc.property(singles, (number) => {
        expect(wide.encodeDouble(asDouble(number))).toEqual([0, 0, 0, 0, ...encodeNumber(number)]);
        expect(wide.toSingle(asDouble(number))).toBe(number.value);
      }),
    );
  });
});

describe("arithmetic", () => {
  it("rounds singles as IEEE does, except that halves go away from zero", () => {
    fc.assert(
      fc.property(
        fc.double({ min: 1, max: 2, noNaN: true }),
        fc.integer({ min: -120, max: 120 }),
        (fraction, power) => {
          fc.pre((fraction * 2 ** 23) % 1 !== 0.5);
          expect(roundToSingle(fraction * 2 ** power)).toBe(Math.fround(fraction * 2 ** power));
        },
      ),
    );
    expect(roundToSingle(-(2 ** 24 + 1))).toBe(-(2 ** 24 + 2));
  });

  it("gives the nearest double product and quotient, and a sum within three bits", () => {
    fc.assert(
      fc.property(middlingDoubles, middlingDoubles, (left, right) => {
        const lastBit = exact({ mantissa: 1n, exponent: Math.max(left.exponent, right.exponent) });
        const error = exact(wide.add(left, right)) - exact(left) - exact(right);
        expect(wide.magnitudeOf(error)).toBeLessThan(3n * lastBit);
        expectNearest(wide.multiply(left, right), (exact(left) * exact(right)) / ONE);
        expectNearest(wide.divide(left, right), (exact(left) * ONE) / exact(right));
        expect(wide.compare(left, right)).toBe(Math.sign(Number(exact(left) - exact(right))));
        expect(exact(wide.floor(left))).toBe((exact(left) >> 400n) << 400n);
      }),
    );
  });
});

describe("numbers as text", () => {
  it("show a single to one part in 100,000", () => {
    fc.assert(
      fc.property(singles, (number) => {
        expect(Math.abs(Number(formatNumber(number)) / asSingle(number) - 1)).toBeLessThan(1e-5);
      }),
    );
  });

  it.each([
    [6, "E", Type.single],
    [16, "D", Type.double],
  ])("keep any %i digits, but for the rounding of the last", (count, letter, type) => {
    const digits = fc.stringMatching(new RegExp(`^[1-9]\\.\\d{${count - 2}}[1-9]$`));
    const exponent = fc.oneof(fc.integer({ min: -37, max: -10 }), fc.integer({ min: 16, max: 37 }));
    fc.assert(
      fc.property(digits, exponent, (mantissa, power) => {
        const text = `-${mantissa}${letter}${power < 0 ? "" : "+"}${power}`;
        expect(parseNumber(text).type).toBe(type);
        const shown = formatNumber(parseNumber(text));
        expect(shown.slice(-4)).toBe(text.slice(-4));
        expect(errorOf(shown, BigInt(mantissa.replace(".", "")))).toBeLessThanOrEqual(2);
      }),
    );
  });

  it("fill a USING field exactly, to the nearest last place", () => {
    fc.assert(
      fc.property(fc.integer({ min: -99999, max: 99999 }), fc.nat(4), (hundredths, places) => {
        const format = `####.${"#".repeat(places)}#`.replace("#", "##");
        const shown = new UsingFormat(format).format(single(hundredths / 100));
        expect(shown).toHaveLength(format.length);
        expect(Math.abs(Number(shown) - hundredths / 100)).toBeLessThan(places ? 1e-9 : 0.0501);
      }),
    );
  });
});
