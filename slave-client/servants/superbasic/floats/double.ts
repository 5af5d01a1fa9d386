// Double precision. Its 56-bit mantissa is three bits more than a JavaScript number holds. It is
// stored like a single, with four more low bytes in front.
import { fail } from "../errors.ts";
import { binaryExponent, EXPONENT_BIAS, MAX_EXPONENT, roundToSingle } from "./single.ts";

/** mantissa × 2^exponent. The mantissa is signed, and is 0 or has exactly 56 bits. */
export interface Double {
  readonly mantissa: bigint;
  readonly exponent: number;
}

const MANTISSA_BITS = 56;
const MANTISSA_BYTES = 7;
const TOP_BIT = 1n << BigInt(MANTISSA_BITS - 1);
const STORED_BIAS = EXPONENT_BIAS + MANTISSA_BITS;
const GUARD_BITS = 8n;
const GUARD_MASK = 0xffn;
const ZERO: Double = { mantissa: 0n, exponent: 0 };

export function magnitudeOf(value: bigint): bigint {
  return value < 0n ? -value : value;
}

function bitLength(magnitude: bigint): number {
  const hex = magnitude.toString(16);
  return (hex.length - 1) * 4 + (32 - Math.clz32(parseInt(hex.charAt(0), 16)));
}

/** The nearest double to whole × 2^exponent. Halves round away from zero. */
function rounded(whole: bigint, exponent: number): Double {
  if (whole === 0n) {
    return ZERO;
  }
  let magnitude = magnitudeOf(whole);
  let excess = bitLength(magnitude) - MANTISSA_BITS;
  magnitude = ((magnitude >> BigInt(excess - 1)) + 1n) >> 1n;
  if (magnitude === TOP_BIT * 2n) {
    magnitude = TOP_BIT;
    excess++;
  }
  const stored = exponent + excess + STORED_BIAS;
  if (stored > MAX_EXPONENT) {
    fail("overflow");
  }
  const mantissa = whole < 0n ? -magnitude : magnitude;
  return stored > 0 ? { mantissa, exponent: exponent + excess } : ZERO;
}

export function fromNumber(value: number): Double {
  if (value === 0) {
    return ZERO;
  }
  const exponent = binaryExponent(value) - MANTISSA_BITS;
  return rounded(BigInt(value * 2 ** -exponent), exponent);
}

export function toSingle({ mantissa, exponent }: Double): number {
  // Cutting the last bits off, where `Number` would round them, avoids rounding twice.
  return roundToSingle(Number(mantissa / 8n) * 2 ** (exponent + 3));
}

export function sign({ mantissa }: Double): number {
  return Math.sign(Number(mantissa));
}

export function negate({ mantissa, exponent }: Double): Double {
  return { mantissa: -mantissa, exponent };
}

/**
 * The smaller operand keeps one byte beyond the larger's last bit. Level II adds that byte even
 * when it should subtract it, so a difference can be two bits too large.
 */
export function add(left: Double, right: Double): Double {
  if (left.mantissa === 0n || right.mantissa === 0n) {
    return left.mantissa === 0n ? right : left;
  }
  const [larger, smaller] = left.exponent >= right.exponent ? [left, right] : [right, left];
  const gap = BigInt(larger.exponent - smaller.exponent);
  if (gap > MANTISSA_BITS) {
    return larger;
  }
  const aligned = (magnitudeOf(smaller.mantissa) << GUARD_BITS) >> gap;
  const sum = larger.mantissa + BigInt(sign(smaller)) * (aligned >> GUARD_BITS);
  const guard = BigInt(sign(larger)) * (aligned & GUARD_MASK);
  return rounded((sum << GUARD_BITS) + guard, larger.exponent - Number(GUARD_BITS));
}

export function compare(left: Double, right: Double): number {
  const exponent = Math.min(left.exponent, right.exponent);
  const align = (value: Double): bigint => value.mantissa << BigInt(value.exponent - exponent);
  return Math.sign(Number(align(left) - align(right)));
}

export function multiply(left: Double, right: Double): Double {
  return rounded(left.mantissa * right.mantissa, left.exponent + right.exponent);
}

export function divide(left: Double, right: Double): Double {
  if (right.mantissa === 0n) {
    fail("divisionByZero");
  }
  const extraBits = MANTISSA_BITS + 2;
  const quotient = (left.mantissa << BigInt(extraBits)) / right.mantissa;
  return rounded(quotient, left.exponent - right.exponent - extraBits);
}

export function floorToWhole({ mantissa, exponent }: Double): bigint {
  return mantissa << BigInt(exponent);
}

export function floor(value: Double): Double {
  return rounded(floorToWhole(value), 0);
}

export function decodeDouble(bytes: Uint8Array, at: number): Double {
  const exponent = bytes[at + MANTISSA_BYTES];
  if (!exponent) {
    return ZERO;
  }
  const stored = bytes
    .subarray(at, at + MANTISSA_BYTES)
    .reduceRight((high, byte) => (high << 8n) | BigInt(byte), 0n);
  return {
    mantissa: stored & TOP_BIT ? -stored : stored | TOP_BIT,
    exponent: exponent - STORED_BIAS,
  };
}

export function encodeDouble({ mantissa, exponent }: Double): number[] {
  const stored = mantissa > 0n ? mantissa - TOP_BIT : -mantissa;
  const bytes = Array.from({ length: MANTISSA_BYTES }, (_, index) =>
    Number((stored >> BigInt(8 * index)) & 0xffn),
  );
  return [...bytes, mantissa === 0n ? 0 : exponent + STORED_BIAS];
}
