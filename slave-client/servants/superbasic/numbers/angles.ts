// SIN, COS and TAN. Level II reduces an angle to a fraction of a turn in single precision. What
// that loses shows in the sixth digit, and makes SIN(3.14159265) exactly 0.
import { fail } from "../errors.ts";
import { roundToSingle } from "../floats/single.ts";

const TURN = roundToSingle(2 * Math.PI);
const QUARTER = 0.25;
const HALF = 0.5;

export function sine(angle: number): number {
  const turns = roundToSingle(angle / TURN);
  const beforePeak = roundToSingle(QUARTER - roundToSingle(turns - Math.floor(turns)));
  if (beforePeak >= 0) {
    return Math.sin(2 * Math.PI * roundToSingle(QUARTER - beforePeak));
  }
  const beforeTrough = roundToSingle(beforePeak + HALF);
  return Math.sin(2 * Math.PI * roundToSingle(Math.abs(beforeTrough) - QUARTER));
}

export function cosine(angle: number): number {
  return sine(roundToSingle(angle + TURN * QUARTER));
}

export function tangent(angle: number): number {
  const divisor = roundToSingle(cosine(angle));
  return divisor === 0 ? fail("divisionByZero") : roundToSingle(sine(angle)) / divisor;
}
