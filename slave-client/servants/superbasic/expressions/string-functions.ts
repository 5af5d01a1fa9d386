import { bytesOf, textOf } from "#protocol";
import { FORMAT_COST } from "../costs.ts";
import { fail } from "../errors.ts";
import { formatNumber } from "../numbers/format.ts";
import { parseNumber } from "../numbers/parse.ts";
import {
  asAddress,
  asByte,
  asIntegerIn,
  asNumeric,
  asString,
  convert,
  decodeNumber,
  encodeNumber,
  integer,
  MAX_STRING_LENGTH,
  string,
  Type,
  type NumericType,
  type Value,
} from "../values.ts";
import { pure, type BuiltIn, type BuiltIns } from "./built-in.ts";

/** Positions in a string count from 1. */
export function asOffset(position: Value): number {
  return asIntegerIn(position, 1, MAX_STRING_LENGTH) - 1;
}

function firstCode(value: Value): number {
  return asString(value).codePointAt(0) ?? fail("illegalCall");
}

/** MULTIDOS manual, "INSTR": unlike Disk BASIC, it finds an empty string nowhere. */
function search(start: Value, within: Value, sought: Value): Value {
  const index = asString(within).indexOf(asString(sought), asOffset(start));
  return integer(asString(sought) === "" ? 0 : index + 1);
}

function packer(type: NumericType): BuiltIn {
  return pure((value) => string(textOf(encodeNumber(asNumeric(convert(value, type))))));
}

function unpacker(type: NumericType): BuiltIn {
  return pure((value) => {
    const bytes = bytesOf(asString(value));
    return bytes.length < type ? fail("illegalCall") : decodeNumber(type, bytes, 0);
  });
}

function inRadix(radix: number, width: number): BuiltIn {
  return pure((value) =>
    string(asAddress(value).toString(radix).toUpperCase().padStart(width, "0")),
  );
}

export const stringFunctions: BuiltIns = {
  LEN: pure((value) => integer(asString(value).length)),
  ASC: pure((value) => integer(firstCode(value))),
  CHR$: pure((value) => string(String.fromCharCode(asByte(value)))),
  STR$: {
    counts: [1],
    apply({ meter }, value) {
      const number = asNumeric(value);
      meter.charge(FORMAT_COST[number.type]);
      return string(formatNumber(number));
    },
  },
  VAL: { counts: [1], apply: ({ meter }, value) => parseNumber(asString(value), true, meter) },
  LEFT$: {
    counts: [2],
    apply: (_runtime, value, count) => string(asString(value).slice(0, asByte(count))),
  },
  RIGHT$: {
    counts: [2],
    apply(_runtime, value, count) {
      const characters = asString(value);
      return string(characters.substring(characters.length - asByte(count)));
    },
  },
  MID$: {
    counts: [2, 3],
    apply(_runtime, value, start, count = integer(MAX_STRING_LENGTH)) {
      return string(asString(value).slice(asOffset(start)).slice(0, asByte(count)));
    },
  },
  STRING$: {
    counts: [2],
    apply(_runtime, count, character) {
      const code = character.type === Type.string ? firstCode(character) : asByte(character);
      return string(String.fromCharCode(code).repeat(asByte(count)));
    },
  },
  INSTR: {
    counts: [2, 3],
    apply: (_runtime, first, second, third?: Value) =>
      third ? search(first, second, third) : search(integer(1), first, second),
  },
  MKI$: packer(Type.integer),
  MKS$: packer(Type.single),
  MKD$: packer(Type.double),
  CVI: unpacker(Type.integer),
  CVS: unpacker(Type.single),
  CVD: unpacker(Type.double),
  HEX$: inRadix(16, 4),
  BIN$: inRadix(2, 16),
};
