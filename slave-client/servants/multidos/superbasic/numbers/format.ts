// Numbers as PRINT and STR$ show them: 6 digits in single precision and 16 in double.
import { asDouble, signOf, Type, type Numeric } from "../values.ts";
import { magnitudeOf } from "./double.ts";

/** A magnitude: 0.digits × 10^point. The digits have no zero at either end, so 0 has none. */
export interface Decimal {
  readonly digits: string;
  readonly point: number;
}

/** Below .01 a number is shown with an exponent. */
const LOWEST_FIXED_POINT = -1;

function precisionOf(number: Numeric): number {
  return number.type === Type.double ? 16 : 6;
}

/** Keeps the first `count` digits. Halves round up. */
export function roundDecimal({ digits, point }: Decimal, count: number): Decimal {
  const kept = digits.slice(0, Math.max(count, 0));
  const result = digits.charAt(count) >= "5" ? String(BigInt(kept) + 1n) : kept;
  return { digits: result.replace(/0+$/, ""), point: point + result.length - kept.length };
}

export function toDecimal(number: Numeric): Decimal {
  const { mantissa, exponent } = asDouble(number);
  const places = Math.max(-exponent, 0);
  const scaled = (magnitudeOf(mantissa) << BigInt(exponent + places)) * 5n ** BigInt(places);
  const digits = scaled === 0n ? "" : String(scaled);
  return roundDecimal({ digits, point: digits.length - places }, precisionOf(number));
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
