// The formats of PRINT USING.
import { fail } from "../errors.ts";
import { asNumeric, asString, signOf, type Numeric, type Value } from "../values.ts";
import { formatExponent, formatNumber, roundDecimal, splitAtPoint, toDecimal } from "./format.ts";

const FIELD = new RegExp(
  [
    "(?<text>!|% *%)|",
    "(?<plus>\\+)?",
    "(?<whole>(?:\\*\\*\\$?|\\$\\$|#)[#,]*|(?=\\.#))",
    "(?<fraction>\\.#*)?",
    "(?<exponent>[[^]{4})?",
    // A field that starts with a sign does not end with one.
    "(?<sign>(?<!\\+(?:[#*$]|\\.#)[#,.*$[^]*)[+-])?",
  ].join(""),
  "g",
);
const MAX_WIDTH = 24;
/** A number with more digits than this before its point is shown as PRINT shows it. */
const MAX_WHOLE_DIGITS = 16;

type Field = Partial<Record<"text" | "plus" | "whole" | "fraction" | "exponent" | "sign", string>>;

function digitsFor(number: Numeric, field: Field): [string, string, exponent: string] {
  const { whole = "", fraction = "" } = field;
  const places = Math.max(fraction.length - 1, 0);
  const decimal = toDecimal(number);
  if (!field.exponent) {
    const [before, after] = splitAtPoint(roundDecimal(decimal, decimal.point + places));
    return [before, after.padEnd(places, "0"), ""];
  }
  // With no sign in the format, the first position is kept for one.
  const signWidth = field.plus || field.sign ? 0 : 1;
  const leading = Math.max(whole.length - signWidth, 1 - places);
  const { digits, point } = roundDecimal(decimal, leading + places);
  const [before, after] = splitAtPoint({ digits, point: leading });
  return [before, after.padEnd(places, "0"), formatExponent(number, digits ? point - leading : 0)];
}

function formatNumeric(number: Numeric, field: Field): string {
  const { plus = "", whole = "", fraction, sign } = field;
  const filler = whole.startsWith("*") ? "*" : " ";
  if (whole.length + (fraction?.length ?? 0) > MAX_WIDTH) {
    fail("illegalCall");
  }
  if (!field.exponent && toDecimal(number).point > MAX_WHOLE_DIGITS) {
    return `%${formatNumber(number)}`;
  }
  const [before, after, exponent] = digitsFor(number, field);
  const isNegative = signOf(number) < 0;
  const width = plus.length + whole.length;
  const leadingSign = isNegative && !sign ? "-" : plus;
  const trailingSign = sign && (isNegative ? "-" : sign.replace("-", filler));
  const grouped = whole.includes(",") && !exponent ? before.replace(/\B(?=(...)+$)/g, ",") : before;

  let left = leadingSign + (whole.includes("$") ? "$" : "") + grouped;
  if (before === "" && (left.length < width || after === "")) {
    left += "0";
  }
  const padded = left.length > width ? `%${left}` : left.padStart(width, filler);
  return padded + (fraction ? `.${after}` : "") + exponent + (trailingSign ?? "");
}

/** Deals values out to a format's fields, and starts the format again when they run out. */
export class UsingFormat {
  readonly #fields: { readonly before: string; readonly field: Field }[] = [];
  readonly #ending: string;
  #used = 0;

  constructor(format: string) {
    let position = 0;
    for (const match of format.matchAll(FIELD)) {
      this.#fields.push({
        before: format.slice(position, match.index),
        field: { ...match.groups },
      });
      position = match.index + match[0].length;
    }
    this.#ending = format.slice(position);
  }

  get hasFields(): boolean {
    return this.#fields.length > 0;
  }

  /** The value in the next field, with the plain text that leads up to it. */
  format(value: Value): string {
    const restart = this.#used === this.#fields.length ? this.#ending : "";
    this.#used %= this.#fields.length;
    const { before, field } = this.#fields[this.#used++] ?? fail("illegalCall");
    const formatted = field.text
      ? asString(value).slice(0, field.text.length).padEnd(field.text.length)
      : formatNumeric(asNumeric(value), field);
    return restart + before + formatted;
  }

  /** The plain text after the last value. */
  get rest(): string {
    return this.#fields[this.#used]?.before ?? this.#ending;
  }
}
