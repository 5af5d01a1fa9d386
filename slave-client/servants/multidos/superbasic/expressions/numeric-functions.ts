import { Cost } from "../costs.ts";
import { fail } from "../errors.ts";
import { Address } from "../memory/pointers.ts";
import { absolute, floor, truncate } from "../numbers/arithmetic.ts";
import type { Runtime } from "../runtime.ts";
import {
  asIntegerIn,
  asSingle,
  convert,
  integer,
  MAX_INTEGER,
  signOf,
  single,
  Type,
  type Value,
} from "../values.ts";
import { pure, type BuiltIn, type BuiltIns } from "./built-in.ts";

/** A linear congruential generator on three bytes. */
const RANDOM = { multiplier: 4253261, increment: 372837, modulus: 2 ** 24 };

/** RND(0) is a fraction. RND(n) is a whole number from 1 to n, so RND(1) is always 1. */
function random({ memory }: Runtime, argument: Value): Value {
  const highest = asIntegerIn(argument, 0, MAX_INTEGER);
  const last = memory.readByte(Address.randomSeed) | (memory.readWord(Address.randomSeed + 1) << 8);
  const seed = (last * RANDOM.multiplier + RANDOM.increment) % RANDOM.modulus;
  memory.writeByte(Address.randomSeed, seed & 0xff);
  memory.writeWord(Address.randomSeed + 1, seed >> 8);
  const fraction = seed / RANDOM.modulus;
  return single(highest === 0 ? fraction : Math.floor(fraction * highest) + 1);
}

/** These work in single precision, whatever they are given. */
function series(compute: (value: number) => number, cost: number = Cost.series): BuiltIn {
  return pure((value) => single(compute(asSingle(value))), cost);
}

export const numericFunctions: BuiltIns = {
  SGN: pure((value) => integer(signOf(value))),
  INT: pure(floor),
  FIX: pure(truncate),
  ABS: pure(absolute),
  CINT: pure((value) => convert(value, Type.integer)),
  CSNG: pure((value) => convert(value, Type.single)),
  CDBL: pure((value) => convert(value, Type.double)),
  SQR: series((value) => (value < 0 ? fail("illegalCall") : Math.sqrt(value)), Cost.power),
  LOG: series((value) => (value <= 0 ? fail("illegalCall") : Math.log(value))),
  EXP: series(Math.exp),
  SIN: series(Math.sin),
  COS: series(Math.cos),
  TAN: series(Math.tan, 2 * Cost.series),
  ATN: series(Math.atan),
  RND: { counts: [1], cost: Cost.random, apply: random },
};
