// The items of a data file (type 3):
//
//   number        packed BCD digits, then the exponent + 64 with the sign in bit 7 (0 for zero)
//   short string  03  length  characters
//   long string   02  length high  length low  characters
//   endmark       01
import { bytesOf } from "#protocol";
import { coefficientOf, compose, magnitudeOf, MIN_MAGNITUDE, powerOfTen } from "./decimal.ts";

export const ItemTag = { endmark: 1, longString: 2, shortString: 3 } as const;

const SIGN_BIT = 0x80;
const EXPONENT_BIAS = 64;
/** Zero is written with a leading 1, so that it is not taken for a tag. */
const ZERO_FIRST_BYTE = 0x10;
const MAX_SHORT_STRING = 0xff;

export function numberSize(digits: number): number {
  return digits / 2 + 1;
}

export function encodeNumber(value: number, digits: number): Uint8Array {
  const bytes = new Uint8Array(numberSize(digits));
  if (value === 0) {
    bytes[0] = ZERO_FIRST_BYTE;
    return bytes;
  }
  const magnitude = magnitudeOf(Math.abs(value));
  const figures = String(coefficientOf(Math.abs(value), magnitude, digits));
  const pairs = (figures.match(/../g) ?? []).map((pair) => parseInt(pair, 16));
  bytes.set([...pairs, (magnitude + EXPONENT_BIAS) | (value < 0 ? SIGN_BIT : 0)]);
  return bytes;
}

/** The length of `bytes` gives the precision. Undefined if they are not BCD. */
export function decodeNumber(bytes: Uint8Array): number | undefined {
  const last = bytes.at(-1) ?? 0;
  const pairs = Array.from(bytes.subarray(0, -1), (pair) => pair.toString(16).padStart(2, "0"));
  const figures = pairs.join("");
  if (last === 0) {
    return 0;
  }
  if (/\D/.test(figures)) {
    return undefined;
  }
  const size = compose(Number(figures), (last & ~SIGN_BIT) - EXPONENT_BIAS - figures.length);
  if (size < powerOfTen(MIN_MAGNITUDE - 1)) {
    return 0;
  }
  return last & SIGN_BIT ? -size : size;
}

export function encodeString(text: string): Uint8Array {
  const { length } = text;
  const head =
    length > MAX_SHORT_STRING
      ? [ItemTag.longString, length >> 8, length & 0xff]
      : [ItemTag.shortString, length];
  return bytesOf(String.fromCharCode(...head) + text);
}

/** How many bytes of length follow the tag, high byte first. Undefined if it is not a string's. */
export function stringLengthSize(tag: number): number | undefined {
  if (tag === ItemTag.longString) {
    return 2;
  }
  return tag === ItemTag.shortString ? 1 : undefined;
}
