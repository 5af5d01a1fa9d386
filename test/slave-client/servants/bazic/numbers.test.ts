import { Decimal } from "decimal.js";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PRECISIONS } from "#disk-store/formats/bazic/decimal";
import { Arithmetic } from "#slave-client/servants/bazic/numbers/arithmetic";
import { formatNumber, FREE_FORMAT } from "#slave-client/servants/bazic/numbers/format";
import * as functions from "#slave-client/servants/bazic/numbers/transcendental";

/** The model holds every number as a whole count of 10^-SCALE. */
const SCALE = 200;
const ONE = 10n ** BigInt(SCALE);

const sizeOf = (count: bigint) => (count < 0n ? -count : count);
const valueOf = (count: bigint) => Number(`${count}e-${SCALE}`);

function lastPlace(count: bigint, digits: number) {
  return 10n ** BigInt(Math.max(0, String(sizeOf(count)).length - digits));
}

function roundTo(count: bigint, unit: bigint) {
  const size = ((sizeOf(count) + unit / 2n) / unit) * unit;
  return count < 0n ? -size : size;
}

function modelResult(count: bigint, digits: number) {
  const value = valueOf(roundTo(count, lastPlace(count, digits)));
  if (Math.abs(value) >= 1e63) {
    return "NUMERIC OV";
  }
  return Math.abs(value) < 1e-64 ? 0 : value;
}

function outcome(calculate: () => number) {
  try {
    return calculate() + 0;
  } catch (error) {
    return (error as Error).message;
  }
}

/** Short, long and nearly round numbers, mostly of everyday sizes. */
function counts(digits: number, magnitudes = fc.integer({ min: -63, max: 63 })) {
  const figures = fc.oneof(
    fc.stringMatching(/^[1-9]\d{0,2}$/),
    fc.stringMatching(new RegExp(`^[1-9]\\d{${digits - 1}}$`)),
    fc.stringMatching(new RegExp(`^(9{${digits - 1}}|10{${digits - 2}})\\d$`)),
  );
  const magnitude = fc.oneof(fc.integer({ min: -2, max: 2 }), fc.nat(digits), magnitudes);
  return fc
    .tuple(fc.constantFrom("", "-"), figures, magnitude)
    .map(([sign, text, places]) => BigInt(sign + text.padEnd(SCALE + places, "0")));
}

describe.each(PRECISIONS)("%i digits", (digits) => {
  const arithmetic = new Arithmetic(digits);

  test("the four operations agree with a model in whole numbers", () => {
    const property = fc.property(counts(digits), counts(digits), (left, right) => {
      const [x, y] = [valueOf(left), valueOf(right)];
      const unit = lastPlace(sizeOf(left) > sizeOf(right) ? left : right, digits);
      const sum = roundTo(left, unit) + roundTo(right, unit);
      expect(outcome(() => arithmetic.add(x, y))).toBe(modelResult(sum, digits));
      expect(outcome(() => arithmetic.multiply(x, y))).toBe(
        modelResult((left * right) / ONE, digits),
      );
      expect(outcome(() => arithmetic.divide(x, y))).toBe(
        modelResult((left * ONE) / right, digits),
      );
    });
    fc.assert(property, { numRuns: 2000 });
  });

  test("a printed number reads back as itself", () => {
    fc.assert(
      fc.property(counts(digits).map(valueOf), (value) => {
        expect(arithmetic.parse(formatNumber(value, FREE_FORMAT, digits).trim())?.value).toBe(
          value,
        );
      }),
    );
  });

  test("functions are correctly rounded", () => {
    const Exact = Decimal.clone({ precision: 50 });
    const rounded = (exact: Decimal) => exact.toSignificantDigits(digits).toNumber();
    const angles = counts(digits, fc.integer({ min: -20, max: 6 }))
      .map(valueOf)
      .filter((x) => Math.abs(x) < 1e6);
    const property = fc.property(angles, (x) => {
      const size = Math.abs(x);
      const small = arithmetic.divide(x, 10000);
      expect(functions.sine(arithmetic, x)).toBe(rounded(Exact.sin(x)));
      expect(functions.cosine(arithmetic, x)).toBe(rounded(Exact.cos(x)));
      expect(functions.arctangent(arithmetic, x)).toBe(rounded(Exact.atan(x)));
      expect(functions.squareRoot(arithmetic, size)).toBe(rounded(Exact.sqrt(size)));
      expect(functions.logarithm(arithmetic, size)).toBe(rounded(Exact.ln(size)));
      expect(functions.exponential(arithmetic, small)).toBe(rounded(Exact.exp(small)));
      expect(functions.power(arithmetic, size, -1.7)).toBe(rounded(Exact.pow(size, -1.7)));
    });
    fc.assert(property, { numRuns: 30 });
  });
});

test("functions keep every digit where doubles would lose them", () => {
  const arithmetic = new Arithmetic(14);
  expect(functions.sine(arithmetic, 3.1415926535898)).toBe(-6.7615373566167e-15);
  expect(functions.logarithm(arithmetic, 1.0000000000001)).toBe(9.9999999999995e-14);
  expect(functions.power(arithmetic, 1.0000000000001, 1e13)).toBe(2.7182818284589);
  expect(functions.power(arithmetic, 1, 1e62)).toBe(1);
  expect(functions.arctangent(arithmetic, 1e62)).toBe(1.5707963267949);
});

test("a sum has no guard digit", () => {
  const arithmetic = new Arithmetic(8);
  expect([-5, -4].map((change) => arithmetic.add(1e8, change))).toEqual([99999990, 1e8]);
  expect(arithmetic.add(1, -4e-8)).toBe(1);
});
