// The four types, and the conversions between them.
import { fail } from "./errors.ts";
import * as wide from "./floats/double.ts";
import { decodeSingle, encodeSingle, roundToSingle } from "./floats/single.ts";

/** A type's code is also the size of a variable's value. */
export const Type = { integer: 2, string: 3, single: 4, double: 8 } as const;
export type Type = (typeof Type)[keyof typeof Type];
export type NumericType = Exclude<Type, typeof Type.string>;

export type Numeric =
  | { readonly type: typeof Type.integer | typeof Type.single; readonly value: number }
  | { readonly type: typeof Type.double; readonly value: wide.Double };

export interface Text {
  readonly type: typeof Type.string;
  readonly value: string;
  /** Where these characters lie in memory, if they do. */
  readonly address: number | undefined;
}

export type Value = Numeric | Text;

export const MIN_INTEGER = -0x8000;
export const MAX_INTEGER = 0x7fff;
export const MAX_STRING_LENGTH = 255;
const MAX_BYTE = 0xff;
const MAX_ADDRESS = 0xffff;

/** The low 16 bits, as a signed number. */
export function integer(value: number): Numeric {
  return { type: Type.integer, value: (value << 16) >> 16 };
}

export function single(value: number): Numeric {
  return { type: Type.single, value: roundToSingle(value) };
}

/** An integer if it fits, else a single. */
export function whole(value: number): Numeric {
  return value >= MIN_INTEGER && value <= MAX_INTEGER ? integer(value) : single(value);
}

export function double(value: wide.Double): Numeric {
  return { type: Type.double, value };
}

export function truth(isTrue: boolean): Numeric {
  return integer(isTrue ? -1 : 0);
}

export function string(value: string, address?: number): Text {
  if (value.length > MAX_STRING_LENGTH) {
    fail("stringTooLong");
  }
  return { type: Type.string, value, address };
}

export function asNumeric(value: Value): Numeric {
  return value.type === Type.string ? fail("typeMismatch") : value;
}

export function asString(value: Value): string {
  return value.type === Type.string ? value.value : fail("typeMismatch");
}

export function asSingle(value: Value): number {
  const number = asNumeric(value);
  return number.type === Type.double ? wide.toSingle(number.value) : number.value;
}

export function asDouble(value: Value): wide.Double {
  const number = asNumeric(value);
  return number.type === Type.double ? number.value : wide.fromNumber(number.value);
}

function floorWithin(value: Value, highest: number): number {
  const floor = Math.floor(asSingle(value));
  return floor < MIN_INTEGER || floor > highest ? fail("overflow") : floor;
}

/** Level II never rounds to an integer: it takes the one below the value in single precision. */
export function asInteger(value: Value): number {
  return floorWithin(value, MAX_INTEGER);
}

export function asIntegerIn(value: Value, lowest: number, highest: number): number {
  const number = asInteger(value);
  return number < lowest || number > highest ? fail("illegalCall") : number;
}

export function asByte(value: Value): number {
  return asIntegerIn(value, 0, MAX_BYTE);
}

/** The top half of memory may be given as negative or as it is. */
export function asAddress(value: Value): number {
  return floorWithin(value, MAX_ADDRESS) & MAX_ADDRESS;
}

export function signOf(value: Value): number {
  const number = asNumeric(value);
  return number.type === Type.double ? wide.sign(number.value) : Math.sign(number.value);
}

export function convert(value: Value, type: Type): Value {
  if (value.type === type) {
    return value;
  }
  switch (type) {
    case Type.integer:
      return integer(asInteger(value));
    case Type.single:
      return single(asSingle(value));
    case Type.double:
      return double(asDouble(value));
    default:
      return fail("typeMismatch");
  }
}

/** What a variable holds before it is set. */
export function emptyValue(type: Type): Value {
  return type === Type.string ? string("") : convert(integer(0), type);
}

export function decodeNumber(type: NumericType, bytes: Uint8Array, at: number): Numeric {
  if (type === Type.integer) {
    return integer(bytes[at]! | (bytes[at + 1]! << 8));
  }
  return type === Type.single
    ? { type, value: decodeSingle(bytes, at) }
    : double(wide.decodeDouble(bytes, at));
}

export function encodeNumber(number: Numeric): number[] {
  if (number.type === Type.double) {
    return wide.encodeDouble(number.value);
  }
  return number.type === Type.single
    ? encodeSingle(number.value)
    : [number.value & MAX_BYTE, (number.value >> 8) & MAX_BYTE];
}
