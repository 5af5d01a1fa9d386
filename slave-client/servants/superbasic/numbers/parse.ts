// Numbers as they are written, in a program or in its input.
import { Token } from "#disk-store/formats/superbasic/tokens";
import { bytesOf } from "#protocol";
import { Cost, DIGIT_COST, Meter } from "../costs.ts";
import { fail } from "../errors.ts";
import { Char, isDigit, TextCursor } from "../text-cursor.ts";
import {
  asDouble,
  asInteger,
  asNumeric,
  convert,
  double,
  integer,
  single,
  Type,
  whole,
  type Numeric,
  type NumericType,
} from "../values.ts";
import { add, divide, multiply, negate } from "./arithmetic.ts";

/** A constant with more digits than this is double precision. */
const MAX_SINGLE_DIGITS = 7;
const DOUBLE_FROM = 10 ** (MAX_SINGLE_DIGITS - 1);
/** Beyond this, a constant of any length has overflowed or become 0. */
const MAX_POWER = 400;
const MAX_WORD = 0xffff;

const ZERO = integer(0);
const TEN = integer(10);

const TYPES_BY_SUFFIX: ReadonlyMap<number, NumericType> = new Map([
  [Char.percent, Type.integer],
  [Char.exclamation, Type.single],
  [Char.hash, Type.double],
]);
const NUMBER_MARKS: ReadonlySet<number> = new Set(bytesOf(".EeDd%!#"));

/** Takes a sign, if one is there. True for a minus. */
function takeSign(text: TextCursor): boolean {
  const isNegative = text.accept(Char.minus) || text.accept(Token["-"]);
  if (!isNegative && !text.accept(Char.plus)) {
    text.accept(Token["+"]);
  }
  return isNegative;
}

function takeDigits(text: TextCursor): string {
  let digits = "";
  while (isDigit(text.peek())) {
    digits += String.fromCharCode(text.take());
  }
  return digits;
}

function takeExponent(text: TextCursor): number {
  const sign = takeSign(text) ? -1 : 1;
  return sign * Math.min(Number(takeDigits(text)), MAX_POWER);
}

/** After the ampersand. In SUPERBASIC the H may be left out. */
function takeBased(text: TextCursor): Numeric {
  const radix = text.acceptLetter("O") ? 8 : 16;
  if (radix === 16) {
    text.acceptLetter("H");
  }
  let value = 0;
  for (;;) {
    const { address } = text;
    // These three digits are also a keyword.
    const digits = text.peek() === Token.DEF ? "DEF" : String.fromCharCode(text.peek());
    const part = parseInt(digits, radix);
    // Here alone a blank counts, so that FIELD 1,&H10 AS A$ keeps its A.
    if (Number.isNaN(part) || text.address !== address) {
      return integer(value);
    }
    text.take();
    value = value * radix ** digits.length + part;
    if (value > MAX_WORD) {
      fail("overflow");
    }
  }
}

/** Gathers digits in the narrowest type that is sure to hold them, but none narrower than `value`. */
function appendDigits(value: Numeric, digits: string, meter: Meter): Numeric {
  let result = value;
  for (const digit of digits) {
    const isOutgrown = result.type === Type.single && result.value >= DOUBLE_FROM;
    const tens = multiply(isOutgrown ? double(asDouble(result)) : result, TEN);
    result = asNumeric(add(tens, integer(Number(digit))));
    meter.charge(DIGIT_COST[result.type]);
  }
  return result;
}

/** One place at a time, with a rounding for each, so the last bits are Level II's. */
function shiftPoint(value: Numeric, places: number, meter: Meter): Numeric {
  const division = value.type === Type.double ? Cost.doubleDivision : Cost.division;
  meter.charge(Math.abs(places) * (places < 0 ? division : Cost.addition));
  const shift = places < 0 ? divide : multiply;
  let result = value;
  for (let left = Math.abs(places); left > 0; left--) {
    result = shift(result, TEN);
  }
  return result;
}

/** The type that an exponent or a suffix asks for, and the power of ten. */
function takeEnding(text: TextCursor): [type: NumericType | undefined, power: number] {
  if (text.acceptLetter("E")) {
    return [Type.single, takeExponent(text)];
  }
  if (text.acceptLetter("D")) {
    return [Type.double, takeExponent(text)];
  }
  const type = TYPES_BY_SUFFIX.get(text.peek());
  if (type) {
    text.take();
  }
  return [type, 0];
}

/** An unsigned constant, in the type that its form gives it. No digits at all mean 0. */
export function takeConstant(text: TextCursor, meter: Meter, isDouble: boolean = false): Numeric {
  if (text.accept(Char.ampersand)) {
    return takeBased(text);
  }
  const wholePart = takeDigits(text);
  if (!isDouble && wholePart.length <= MAX_SINGLE_DIGITS && !NUMBER_MARKS.has(text.peek())) {
    meter.charge(wholePart.length * DIGIT_COST[Type.integer]);
    return whole(Number(wholePart));
  }
  let value = appendDigits(isDouble ? double(asDouble(ZERO)) : ZERO, wholePart, meter);
  let fraction = "";
  if (text.accept(Char.point)) {
    fraction = takeDigits(text);
    value = appendDigits(
      value.type === Type.integer ? single(value.value) : value,
      fraction,
      meter,
    );
  }
  const [type = value.type, power] = takeEnding(text);
  if (type === Type.integer) {
    return integer(asInteger(shiftPoint(value, -fraction.length, meter)));
  }
  return shiftPoint(asNumeric(convert(value, type)), power - fraction.length, meter);
}

/** With `isDouble`, the digits are read in double precision however few, unless E or ! follows. */
export function takeSignedNumber(text: TextCursor, meter: Meter, isDouble: boolean): Numeric {
  const isNegative = takeSign(text);
  const number = takeConstant(text, meter, isDouble);
  return isNegative ? negate(number) : number;
}

/** The number that the text starts with. */
export function parseNumber(
  text: string,
  isDouble: boolean = false,
  meter: Meter = new Meter(),
): Numeric {
  return takeSignedNumber(new TextCursor(bytesOf(text)), meter, isDouble);
}
