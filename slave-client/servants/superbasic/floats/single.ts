// Single precision: a 24-bit mantissa, held exactly in a JavaScript number.
//
//   mantissa, low byte first (3); its top bit, always 1, holds the sign
//   exponent (1): the mantissa is a fraction, times 2 to this less 128; zero means 0
import { fail } from "../errors.ts";

export const EXPONENT_BIAS = 128;
export const MAX_EXPONENT = 255;

const MANTISSA_BITS = 24;
const SIGN_BIT = 0x800000;
const LIMIT = 2 ** (MAX_EXPONENT - EXPONENT_BIAS);
const SMALLEST = 2 ** -EXPONENT_BIAS;

/** The low bits of an IEEE double that a single has no room for. */
const DROPPED_BITS = 29;
const HALF = 2 ** (DROPPED_BITS - 1);
const IEEE_EXPONENT_SHIFT = 20;
const IEEE_BIAS = 1022;

const ieee = new DataView(new ArrayBuffer(8));
const SCALES = Float64Array.from(
  { length: MAX_EXPONENT + 1 },
  (_, exponent) => 2 ** (exponent - EXPONENT_BIAS - MANTISSA_BITS),
);

/** Halves round away from zero. What is too small becomes 0. */
export function roundToSingle(value: number): number {
  ieee.setFloat64(0, value);
  const low = ieee.getUint32(4) + HALF;
  if (low >= 2 ** 32) {
    ieee.setUint32(0, ieee.getUint32(0) + 1);
  }
  ieee.setUint32(4, (low >>> DROPPED_BITS) << DROPPED_BITS);
  const rounded = ieee.getFloat64(0);
  const magnitude = Math.abs(rounded);
  if (!(magnitude < LIMIT)) {
    fail("overflow");
  }
  return magnitude < SMALLEST ? 0 : rounded;
}

/** The power of two that scales a fraction from a half up to 1 to this magnitude. */
export function binaryExponent(value: number): number {
  ieee.setFloat64(0, Math.abs(value));
  return (ieee.getUint32(0) >>> IEEE_EXPONENT_SHIFT) - IEEE_BIAS;
}

export function decodeSingle(bytes: Uint8Array, at: number): number {
  const exponent = bytes[at + 3];
  if (!exponent) {
    return 0;
  }
  const stored = bytes[at]! | (bytes[at + 1]! << 8) | (bytes[at + 2]! << 16);
  const magnitude = (stored | SIGN_BIT) * SCALES[exponent]!;
  return stored & SIGN_BIT ? -magnitude : magnitude;
}

export function encodeSingle(value: number): number[] {
  if (value === 0) {
    return [0, 0, 0, 0];
  }
  const exponent = binaryExponent(value) + EXPONENT_BIAS;
  const mantissa = Math.abs(value) / SCALES[exponent]!;
  const stored = value < 0 ? mantissa : mantissa - SIGN_BIT;
  return [stored & 0xff, (stored >> 8) & 0xff, stored >> 16, exponent];
}
