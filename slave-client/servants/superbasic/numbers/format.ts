// Numbers as PRINT and STR$ show them: 6 digits in single precision and 16 in double.
import { floorToWhole } from "../floats/double.ts";
import { asDouble, signOf, single, Type, type Numeric } from "../values.ts";
import { absolute, add, compare, divide, multiply } from "./arithmetic.ts";
import { parseNumber } from "./parse.ts";

/** A magnitude: 0.digits × 10^point. The digits have no zero at either end, so 0 has none. */
export interface Decimal {
  readonly digits: string;
  readonly point: number;
}

/** Below .01 a number is shown with an exponent. */
const LOWEST_FIXED_POINT = -1;

const HALF = single(0.5);
const TEN = single(10);
/** A small double is first brought up ten places at a time. */
const STRIDE_PLACES = 10;
const STRIDE = single(10 ** STRIDE_PLACES);
const STRIDE_BELOW = single(2 ** 16);
/** What rounds to a whole number with all of a type's digits. */
const SINGLE_RANGE = { lowest: single(99999.945), highest: single(999999.5) };
const DOUBLE_RANGE = {
  lowest: parseNumber("999999999999999.95"),
  highest: parseNumber("9999999999999999.5"),
};

function precisionOf(number: Numeric): number {
  return number.type === Type.double ? 16 : 6;
}

/** Keeps the first `count` digits. Halves round up. */
export function roundDecimal({ digits, point }: Decimal, count: number): Decimal {
  const kept = digits.slice(0, Math.max(count, 0));
  const result = digits.charAt(count) >= "5" ? String(BigInt(kept) + 1n) : kept;
  return { digits: result.replace(/0+$/, ""), point: point + result.length - kept.length };
}

/**
 * Scales by ten until all the digits are before the point. Each step rounds in the number's own
 * precision, so the last digit is Level II's and not always the nearest.
 */
export function toDecimal(number: Numeric): Decimal {
  if (signOf(number) === 0) {
    return { digits: "", point: 0 };
  }
  const isDouble = number.type === Type.double;
  const { lowest, highest } = isDouble ? DOUBLE_RANGE : SINGLE_RANGE;
  let scaled = absolute(number.type === Type.integer ? single(number.value) : number);
  let power = 0;
  for (; isDouble && compare(scaled, STRIDE_BELOW) < 0; power -= STRIDE_PLACES) {
    scaled = multiply(scaled, STRIDE);
  }
  for (; compare(scaled, highest) >= 0; power++) {
    scaled = divide(scaled, TEN);
  }
  for (; compare(scaled, lowest) < 0; power--) {
    scaled = multiply(scaled, TEN);
  }
  const digits = String(floorToWhole(asDouble(add(scaled, HALF))));
  return { digits: digits.replace(/0+$/, ""), point: digits.length + power };
}

/** The digits before and after the point. A magnitude below 1 has none before it. */
export function splitAtPoint({ digits, point }: Decimal): [whole: string, fraction: string] {
  if (digits === "") {
    return ["", ""];
  }
  return point > 0
    ? [digits.slice(0, point).padEnd(point, "0"), digits.slice(point)]
    : ["", "0".repeat(-point) + digits];
}

export function formatExponent(number: Numeric, exponent: number): string {
  const letter = number.type === Type.double ? "D" : "E";
  return letter + (exponent < 0 ? "-" : "+") + String(Math.abs(exponent)).padStart(2, "0");
}

/** With a space or a minus in front. */
export function formatNumber(number: Numeric): string {
  const sign = signOf(number) < 0 ? "-" : " ";
  if (number.type === Type.integer) {
    return sign + String(Math.abs(number.value));
  }
  const { digits, point } = toDecimal(number);
  const isFixed = point >= LOWEST_FIXED_POINT && point <= precisionOf(number);
  const [whole, fraction] = splitAtPoint({ digits, point: isFixed ? point : 1 });
  const mantissa = fraction ? `${whole}.${fraction}` : whole || "0";
  return sign + mantissa + (isFixed ? "" : formatExponent(number, point - 1));
}
