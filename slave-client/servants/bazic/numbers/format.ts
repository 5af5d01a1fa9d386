// Numbers as PRINT and STR$ show them.
import { coefficientOf, magnitudeOf } from "#disk-store/formats/bazic/decimal";
import { fail } from "../errors.ts";

export const MAX_FIELD_WIDTH = 32;

export interface Format {
  readonly form: "free" | "I" | "F" | "E";
  readonly width: number;
  readonly decimals: number;
  /** Any of A, C, $, Z and +. */
  readonly flags: string;
}

export const FREE_FORMAT: Format = { form: "free", width: 0, decimals: 0, flags: "" };

/** 0.figures x 10^magnitude, with no zero at either end. Zero has no figures. */
interface Figures {
  readonly figures: string;
  readonly magnitude: number;
}

const ZERO: Figures = { figures: "", magnitude: 0 };

function withoutTrailingZeros(figures: string): string {
  return figures.replace(/0+$/, "");
}

function figuresOf(size: number, digits: number): Figures {
  if (size === 0) {
    return ZERO;
  }
  const magnitude = magnitudeOf(size);
  const figures = withoutTrailingZeros(String(coefficientOf(size, magnitude, digits)));
  return { figures, magnitude };
}

/** Rounds to `count` figures, halves up. */
function rounded(number: Figures, count: number): Figures {
  const { figures, magnitude } = number;
  if (count >= figures.length) {
    return number;
  }
  const carry = figures.charAt(count) >= "5" ? 1 : 0;
  const kept = count < 0 ? 0 : Number(figures.slice(0, count)) + carry;
  const text = String(kept);
  return kept === 0
    ? ZERO
    : { figures: withoutTrailingZeros(text), magnitude: magnitude + text.length - count };
}

function wholePart({ figures, magnitude }: Figures, flags: string): string {
  const plain = magnitude > 0 ? figures.slice(0, magnitude).padEnd(magnitude, "0") : "";
  return flags.includes("C") ? plain.replace(/\B(?=(\d{3})+$)/g, ",") : plain;
}

function fractionPart({ figures, magnitude }: Figures): string {
  return magnitude < 0 ? "0".repeat(-magnitude) + figures : figures.slice(magnitude);
}

function exponentPart({ figures, magnitude }: Figures): string {
  const exponent = figures === "" ? 0 : magnitude - 1;
  return `E${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

function pointed(fraction: string): string {
  return fraction === "" ? "" : `.${fraction}`;
}

function freeForm(number: Figures, flags: string, digits: number): string {
  const fraction = fractionPart(number);
  if (number.magnitude <= digits && fraction.length <= digits) {
    return wholePart(number, flags) + pointed(fraction) || "0";
  }
  return number.figures.charAt(0) + pointed(number.figures.slice(1)) + exponentPart(number);
}

function integerForm(number: Figures, { flags }: Format): string {
  return fractionPart(number) === "" ? wholePart(number, flags) || "0" : fail("FORMAT");
}

function fixedForm(exact: Figures, { decimals, flags }: Format): string {
  const number = rounded(exact, exact.magnitude + decimals);
  const fraction = fractionPart(number).padEnd(decimals, flags.includes("Z") ? " " : "0");
  const before = wholePart(number, flags) || (fraction.trim() === "" ? "0" : "");
  return `${before}.${fraction}`;
}

function exponentForm(exact: Figures, { decimals }: Format): string {
  const number = rounded(exact, decimals + 1);
  const fraction = number.figures.slice(1).padEnd(decimals, "0");
  return `${number.figures.charAt(0)}.${fraction}${exponentPart(number)}`;
}

/** What an E field drops is not made up with spaces, so it comes out narrower than its width. */
function shrunk(field: string, flags: string): string {
  const trimmed = flags.includes("Z") ? field.replace(/0+E/, "E") : field;
  return trimmed.replace(/(\d?)\.E/, (_, digit: string) => `${digit || "0"}E`);
}

const FIELD_FORMS = { I: integerForm, F: fixedForm, E: exponentForm };

/** The A flag, for accounts, brackets a negative number, and keeps the others in line with it. */
function signed(unsigned: string, isNegative: boolean, flags: string): string {
  const isForAccounts = flags.includes("A");
  if (isNegative) {
    return isForAccounts ? unsigned.replace(/\S+/, "<$&>") : `-${unsigned}`;
  }
  return (flags.includes("+") ? "+" : "") + unsigned + (isForAccounts ? " " : "");
}

export function formatNumber(value: number, format: Format, digits: number): string {
  const { form, flags, width } = format;
  const number = figuresOf(Math.abs(value), digits);
  const unsigned =
    form === "free" ? freeForm(number, flags, digits) : FIELD_FORMS[form](number, format);
  const text = (flags.includes("$") ? "$" : "") + signed(unsigned, value < 0, flags);
  if (form === "free") {
    return ` ${text}`;
  }
  const field = text.length <= width ? text.padStart(width) : fail("FORMAT");
  return form === "E" ? shrunk(field, flags) : field;
}
