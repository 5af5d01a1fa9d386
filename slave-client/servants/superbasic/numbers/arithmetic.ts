// The operators. Each works in the wider of its operands' types, and integers overflow to single.
import { fail } from "../errors.ts";
import * as wide from "../floats/double.ts";
import {
  asDouble,
  asNumeric,
  asSingle,
  asString,
  double,
  MIN_INTEGER,
  signOf,
  single,
  string,
  Type,
  whole,
  type Numeric,
  type Value,
} from "../values.ts";

const INTEGER_LIMIT = single(-MIN_INTEGER);

function hasDouble(left: Value, right: Value): boolean {
  return left.type === Type.double || right.type === Type.double;
}

function narrowResult(left: Value, right: Value, result: number): Numeric {
  return left.type === Type.integer && right.type === Type.integer ? whole(result) : single(result);
}

export function add(left: Value, right: Value): Value {
  if (left.type === Type.string) {
    return string(left.value + asString(right));
  }
  return hasDouble(left, right)
    ? double(wide.add(asDouble(left), asDouble(right)))
    : narrowResult(left, right, asSingle(left) + asSingle(right));
}

export function subtract(left: Value, right: Value): Numeric {
  return hasDouble(left, right)
    ? double(wide.add(asDouble(left), wide.negate(asDouble(right))))
    : narrowResult(left, right, asSingle(left) - asSingle(right));
}

export function multiply(left: Value, right: Value): Numeric {
  return hasDouble(left, right)
    ? double(wide.multiply(asDouble(left), asDouble(right)))
    : narrowResult(left, right, asSingle(left) * asSingle(right));
}

export function divide(left: Value, right: Value): Numeric {
  if (hasDouble(left, right)) {
    return double(wide.divide(asDouble(left), asDouble(right)));
  }
  const dividend = asSingle(left);
  const divisor = asSingle(right);
  return divisor === 0 ? fail("divisionByZero") : single(dividend / divisor);
}

/** Always in single precision. */
export function power(left: Value, right: Value): Numeric {
  const base = asSingle(left);
  const exponent = asSingle(right);
  if (base === 0 && exponent < 0) {
    fail("divisionByZero");
  }
  return base < 0 && !Number.isInteger(exponent) ? fail("illegalCall") : single(base ** exponent);
}

/** -1, 0 or 1. */
export function compare(left: Value, right: Value): number {
  if (left.type === Type.string) {
    const other = asString(right);
    return Number(left.value > other) - Number(left.value < other);
  }
  return hasDouble(left, right)
    ? wide.compare(asDouble(left), asDouble(right))
    : Math.sign(asSingle(left) - asSingle(right));
}

export function negate(value: Value): Numeric {
  const number = asNumeric(value);
  return number.type === Type.double
    ? double(wide.negate(number.value))
    : narrowResult(number, number, -number.value);
}

export function absolute(value: Value): Numeric {
  return signOf(value) < 0 ? negate(value) : asNumeric(value);
}

/** A double in the range of integers is first rounded to a single, as it is for CINT. */
export function floor(value: Value): Numeric {
  const number = asNumeric(value);
  return number.type === Type.double && compare(absolute(number), INTEGER_LIMIT) >= 0
    ? double(wide.floor(number.value))
    : whole(Math.floor(asSingle(number)));
}

export function truncate(value: Value): Numeric {
  return signOf(value) < 0 ? negate(floor(negate(value))) : floor(value);
}
