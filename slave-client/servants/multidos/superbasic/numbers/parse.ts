// Numbers as they are written, in a program or in its input.
import { Token } from "../../../../../disk-store/formats/superbasic/tokens.ts";
import { bytesOf } from "../../../../../protocol/index.ts";
import { fail } from "../errors.ts";
import { Char, isDigit, TextCursor } from "../text-cursor.ts";
import { asInteger, double, integer, single, whole, type Numeric } from "../values.ts";
import { negate } from "./arithmetic.ts";
import { fromDecimal } from "./double.ts";

/** A constant with more digits than this is double precision. */
const MAX_SINGLE_DIGITS = 7;
/** Beyond this, a constant of any length has overflowed or become 0. */
const MAX_POWER = 400;
const MAX_WORD = 0xffff;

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
    // These three digits are also a keyword.
    const digits = text.peek() === Token.DEF ? "DEF" : String.fromCharCode(text.peek());
    const part = parseInt(digits, radix);
    if (Number.isNaN(part)) {
      return integer(value);
    }
    text.take();
    value = value * radix ** digits.length + part;
    if (value > MAX_WORD) {
      fail("overflow");
    }
  }
}

/** An unsigned constant, in the type that its form gives it. No digits at all mean 0. */
export function takeConstant(text: TextCursor): Numeric {
  if (text.accept(Char.ampersand)) {
    return takeBased(text);
  }
  const wholePart = takeDigits(text);
  if (wholePart.length <= MAX_SINGLE_DIGITS && !NUMBER_MARKS.has(text.peek())) {
    return whole(Number(wholePart));
  }
  const hasPoint = text.accept(Char.point);
  const fraction = hasPoint ? takeDigits(text) : "";
  const digits = (wholePart + fraction).replace(/^0+/, "") || "0";
  const asSingle = (exponent: number = 0): Numeric =>
    single(Number(`${digits}e${exponent - fraction.length}`));
  const asDouble = (exponent: number = 0): Numeric =>
    double(fromDecimal(BigInt(digits), exponent - fraction.length));

  if (text.acceptLetter("E")) {
    return asSingle(takeExponent(text));
  }
  if (text.acceptLetter("D")) {
    return asDouble(takeExponent(text));
  }
  if (text.accept(Char.percent)) {
    return integer(asInteger(asSingle()));
  }
  if (text.accept(Char.exclamation)) {
    return asSingle();
  }
  if (text.accept(Char.hash) || digits.length > MAX_SINGLE_DIGITS) {
    return asDouble();
  }
  return hasPoint ? asSingle() : whole(Number(digits));
}

/** For a variable of double precision, the digits are read in that precision however few. */
export function takeSignedNumber(text: TextCursor, isDouble: boolean = false): Numeric {
  const isNegative = takeSign(text);
  const start = text.address;
  let number = takeConstant(text);
  if (isDouble) {
    const end = text.address;
    text.address = start;
    const written = text.takeUntil().slice(0, end - start);
    text.address = end;
    number = takeConstant(new TextCursor(bytesOf(`${written.replace(/^([\d .]*)e/i, "$1D")}#`)));
  }
  return isNegative ? negate(number) : number;
}

/** The number that the text starts with, as VAL gives it. */
export function parseNumber(text: string, isDouble: boolean = false): Numeric {
  return takeSignedNumber(new TextCursor(bytesOf(text)), isDouble);
}
