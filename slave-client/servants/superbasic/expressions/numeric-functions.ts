import { Cost } from "../costs.ts";
import { fail } from "../errors.ts";
import { random } from "../memory/random.ts";
import { cosine, sine, tangent } from "../numbers/angles.ts";
import { absolute, floor, truncate } from "../numbers/arithmetic.ts";
import { asSingle, convert, integer, signOf, single, Type } from "../values.ts";
import { pure, type BuiltIn, type BuiltIns } from "./built-in.ts";

/** These work in single precision, whatever they are given. */
function series(compute: (value: number) => number, cost: number): BuiltIn {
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
  LOG: series((value) => (value <= 0 ? fail("illegalCall") : Math.log(value)), Cost.logarithm),
  EXP: series(Math.exp, Cost.exponential),
  SIN: series(sine, Cost.sine),
  COS: series(cosine, Cost.sine),
  TAN: series(tangent, Cost.tangent),
  ATN: series(Math.atan, Cost.arctangent),
  RND: { counts: [1], cost: Cost.random, apply: ({ memory }, value) => random(memory, value) },
};
