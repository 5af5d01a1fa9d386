// Decimal arithmetic to the last digit, done in doubles wherever they are sure to be right.
import {
  coefficientOf,
  compose,
  magnitudeOf,
  MAX_MAGNITUDE,
  MIN_MAGNITUDE,
  powerOfTen,
} from "#disk-store/formats/bazic/decimal";
import { fail } from "../errors.ts";

const OVERFLOW = powerOfTen(MAX_MAGNITUDE);
const SMALLEST = powerOfTen(MIN_MAGNITUDE - 1);

/** Bounds five roundings of a double: two operands, the operation, and two in scaling. */
const OPERATION_ERROR = 6e-16;

const CONSTANT = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:E([+-]?\d+))?/i;

export interface Constant {
  /** Undefined if it is out of range. */
  readonly value: number | undefined;
  readonly length: number;
}

function isSmallInteger(value: number): boolean {
  return (value | 0) === value;
}

/** Drops `places` digits from a whole number, rounding halves up. */
function dropDigits(coefficient: number, places: number): number {
  const unit = powerOfTen(places);
  return Math.floor((coefficient + unit / 2) / unit);
}

function inRange(size: number): number {
  if (size >= OVERFLOW) {
    fail("NUMERIC OV");
  }
  return size < SMALLEST ? 0 : size;
}

function withSignOf(sign: number, size: number): number {
  return sign < 0 ? 0 - size : size;
}

export class Arithmetic {
  readonly digits: number;
  /** Whole numbers below this are exact. */
  readonly #limit: number;

  constructor(digits: number) {
    this.digits = digits;
    this.#limit = powerOfTen(digits);
  }

  add(left: number, right: number): number {
    const isExact =
      isSmallInteger(left) &&
      isSmallInteger(right) &&
      Math.abs(left) + Math.abs(right) < this.#limit;
    if (isExact || left === 0 || right === 0) {
      return left + right;
    }
    return Math.abs(left) >= Math.abs(right)
      ? this.#addAligned(left, right)
      : this.#addAligned(right, left);
  }

  multiply(left: number, right: number): number {
    const product = left * right;
    const isExact =
      isSmallInteger(left) && isSmallInteger(right) && Math.abs(product) < this.#limit;
    if (isExact || product === 0) {
      return product;
    }
    return this.roundIfSure(product, OPERATION_ERROR) ?? this.#multiplyExactly(left, right);
  }

  divide(left: number, right: number): number {
    if (right === 0) {
      fail("DIVIDE ZERO");
    }
    if (left === 0) {
      return 0;
    }
    return this.roundIfSure(left / right, OPERATION_ERROR) ?? this.#divideExactly(left, right);
  }

  /** Rounds an estimate, unless its relative error leaves the last digit in doubt. */
  roundIfSure(estimate: number, error: number): number | undefined {
    const size = Math.abs(estimate);
    const exponent = magnitudeOf(size) - this.digits;
    const scaled = size * powerOfTen(-exponent);
    const rounded = Math.round(scaled);
    const doubt = scaled * error;
    // Just below a power of ten the digits are ten times as fine.
    const mayLoseDigit = doubt >= 0.05 && scaled - doubt < this.#limit / 10;
    const isSure = 0.5 - Math.abs(scaled - rounded) > doubt && !mayLoseDigit;
    return isSure ? withSignOf(estimate, inRange(compose(rounded, exponent))) : undefined;
  }

  /** Reads the number at the start of `text`. Undefined if there is none. */
  parse(text: string): Constant | undefined {
    const match = CONSTANT.exec(text);
    if (!match) {
      return undefined;
    }
    const [{ length }, sign, wholePart = "", fraction = "", exponentText = "0"] = match;
    const figures = (wholePart + fraction).replace(/^0+/, "");
    if (figures === "") {
      return { value: 0, length };
    }
    const exponent = Number(exponentText) - fraction.length;
    const magnitude = figures.length + exponent;
    const isNearRange = magnitude <= MAX_MAGNITUDE && magnitude >= MIN_MAGNITUDE - 1;
    const size = isNearRange ? this.#roundFigures(figures, exponent) : OVERFLOW;
    const value = size < OVERFLOW ? withSignOf(sign === "-" ? -1 : 1, inRange(size)) : undefined;
    return { value, length };
  }

  /** Rounds figures x 10^exponent, where the figures have no leading zero. */
  fromFigures(sign: number, figures: string, exponent: number): number {
    return withSignOf(sign, inRange(this.#roundFigures(figures, exponent)));
  }

  #roundFigures(figures: string, exponent: number): number {
    const kept = figures.slice(0, this.digits);
    const carry = figures.charAt(this.digits) >= "5" ? 1 : 0;
    return compose(Number(kept) + carry, exponent + figures.length - kept.length);
  }

  /** There is no guard digit: the smaller operand is first rounded to the larger's last place. */
  #addAligned(larger: number, smaller: number): number {
    const { digits } = this;
    const magnitude = magnitudeOf(Math.abs(larger));
    const smallerMagnitude = magnitudeOf(Math.abs(smaller));
    const shift = magnitude - smallerMagnitude;
    if (shift > digits) {
      return larger;
    }
    const base = coefficientOf(Math.abs(larger), magnitude, digits);
    const change = dropDigits(coefficientOf(Math.abs(smaller), smallerMagnitude, digits), shift);
    const sum = larger < 0 === smaller < 0 ? base + change : base - change;
    const size =
      sum < this.#limit
        ? compose(sum, magnitude - digits)
        : compose(dropDigits(sum, 1), magnitude - digits + 1);
    return withSignOf(larger, inRange(size));
  }

  #split(value: number): { coefficient: bigint; exponent: number } {
    const magnitude = magnitudeOf(Math.abs(value));
    const coefficient = BigInt(coefficientOf(Math.abs(value), magnitude, this.digits));
    return { coefficient, exponent: magnitude - this.digits };
  }

  #multiplyExactly(left: number, right: number): number {
    const first = this.#split(left);
    const second = this.#split(right);
    const figures = String(first.coefficient * second.coefficient);
    return this.fromFigures(left * right, figures, first.exponent + second.exponent);
  }

  #divideExactly(left: number, right: number): number {
    const dividend = this.#split(left);
    const divisor = this.#split(right);
    const places = this.digits + 1;
    const figures = String((dividend.coefficient * BigInt(this.#limit * 10)) / divisor.coefficient);
    return this.fromFigures(left * right, figures, dividend.exponent - divisor.exponent - places);
  }
}
