// Correctly rounded functions. The host's doubles give an estimate with a known error; when that
// leaves the last digit in doubt, the value is worked out again to many more digits.
import { Decimal } from "decimal.js";
import { fail } from "../errors.ts";
import type { Arithmetic } from "./arithmetic.ts";

const Wide = Decimal.clone({ precision: 40 });

/** How far a double may be from the decimal that it stands for. */
const ARGUMENT_ERROR = 1.2e-16;
/** Two units in the last place for the host's function, and two roundings in scaling. */
const RESULT_ERROR = 7e-16;

const MAX_ANGLE = 1e6;
/** e to this power is just out of range, in either direction. */
const MAX_LOGARITHM = 150;
const FIRST_OVERFLOWING_LOGARITHM = 63 * Math.LN10;
const MAX_REPEATED_POWER = 30;

/** `condition` is how many times the function magnifies its argument's relative error. */
function round(
  arithmetic: Arithmetic,
  estimate: number,
  condition: number,
  exact: () => Decimal,
): number {
  const error = RESULT_ERROR + ARGUMENT_ERROR * Math.abs(condition);
  const quick = estimate === 0 ? 0 : arithmetic.roundIfSure(estimate, error);
  if (quick !== undefined) {
    return quick;
  }
  const value = exact();
  const [mantissa = "", exponent] = value.abs().toExponential().split("e");
  const figures = mantissa.replace(".", "");
  return arithmetic.fromFigures(value.s, figures, Number(exponent) - figures.length + 1);
}

function requireDomain(isInside: boolean): void {
  if (!isInside) {
    fail("OUT OF BOUNDS");
  }
}

export function squareRoot(arithmetic: Arithmetic, x: number): number {
  requireDomain(x >= 0);
  return round(arithmetic, Math.sqrt(x), 1, () => Wide.sqrt(x));
}

export function sine(arithmetic: Arithmetic, x: number): number {
  requireDomain(Math.abs(x) < MAX_ANGLE);
  const estimate = Math.sin(x);
  return round(arithmetic, estimate, x / estimate, () => Wide.sin(x));
}

export function cosine(arithmetic: Arithmetic, x: number): number {
  requireDomain(Math.abs(x) < MAX_ANGLE);
  const estimate = Math.cos(x);
  return round(arithmetic, estimate, x / estimate, () => Wide.cos(x));
}

export function arctangent(arithmetic: Arithmetic, x: number): number {
  return round(arithmetic, Math.atan(x), 1, () => wideArctangent(new Wide(x)));
}

/** The series is slow for large arguments, so the angle is halved until they are small. */
function wideArctangent(x: Decimal): Decimal {
  if (x.abs().lessThan(0.25)) {
    return x.atan();
  }
  return wideArctangent(x.dividedBy(x.times(x).plus(1).sqrt().plus(1))).times(2);
}

export function logarithm(arithmetic: Arithmetic, x: number): number {
  requireDomain(x > 0);
  const estimate = Math.log(x);
  return round(arithmetic, estimate, 1 / estimate, () => Wide.ln(x));
}

export function exponential(arithmetic: Arithmetic, x: number): number {
  requireDomain(x < FIRST_OVERFLOWING_LOGARITHM);
  return x < -MAX_LOGARITHM ? 0 : round(arithmetic, Math.exp(x), x, () => Wide.exp(x));
}

/** Small whole powers are repeated multiplication, with its roundings, as programs expect. */
export function power(arithmetic: Arithmetic, base: number, exponent: number): number {
  if (base === 0) {
    return 0;
  }
  if (Number.isInteger(exponent) && exponent >= 0 && exponent <= MAX_REPEATED_POWER) {
    let product = 1;
    for (let count = 0; count < exponent; count++) {
      product = arithmetic.multiply(product, base);
    }
    return product;
  }
  requireDomain(base > 0);
  const resultLogarithm = exponent * Math.log(base);
  if (Math.abs(resultLogarithm) > MAX_LOGARITHM) {
    return resultLogarithm < 0 ? 0 : fail("NUMERIC OV");
  }
  const condition = Math.abs(exponent) + Math.abs(resultLogarithm);
  return round(arithmetic, base ** exponent, condition, () => Wide.pow(base, exponent));
}
