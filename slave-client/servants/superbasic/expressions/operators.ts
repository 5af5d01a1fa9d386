// The operators that stand between two operands.
import { byToken, Token } from "#disk-store/formats/superbasic/tokens";
import { Cost } from "../costs.ts";
import { fail } from "../errors.ts";
import { add, compare, divide, multiply, power, subtract } from "../numbers/arithmetic.ts";
import type { TextCursor } from "../text-cursor.ts";
import { asInteger, integer, truth, Type, type Value } from "../values.ts";

export const Precedence = {
  lowest: 0,
  or: 1,
  and: 2,
  not: 3,
  relation: 4,
  sum: 5,
  product: 6,
  negation: 7,
  power: 8,
} as const;

export interface Operator {
  readonly precedence: number;
  /** In single precision. */
  readonly cost: number;
  readonly doubleCost?: number;
  apply(left: Value, right: Value): Value;
}

/** A relation is true for a set of these outcomes. */
const Outcome = { less: 1, equal: 2, greater: 4 } as const;
const OUTCOMES = byToken({ "<": Outcome.less, "=": Outcome.equal, ">": Outcome.greater });

const RELATIONS = Array.from({ length: 2 ** OUTCOMES.size }, (_, outcomes): Operator => ({
  precedence: Precedence.relation,
  cost: Cost.addition,
  apply: (left, right) => truth((outcomes & (Outcome.less << (compare(left, right) + 1))) !== 0),
}));

function bitwise(precedence: number, combine: (left: number, right: number) => number): Operator {
  return {
    precedence,
    cost: Cost.addition,
    apply: (left, right) => integer(combine(asInteger(left), asInteger(right))),
  };
}

const OPERATORS = byToken<Operator>({
  OR: bitwise(Precedence.or, (left, right) => left | right),
  AND: bitwise(Precedence.and, (left, right) => left & right),
  "+": { precedence: Precedence.sum, cost: Cost.addition, apply: add },
  "-": { precedence: Precedence.sum, cost: Cost.addition, apply: subtract },
  "*": {
    precedence: Precedence.product,
    cost: Cost.multiplication,
    doubleCost: Cost.doubleMultiplication,
    apply: multiply,
  },
  "/": {
    precedence: Precedence.product,
    cost: Cost.division,
    doubleCost: Cost.doubleDivision,
    apply: divide,
  },
  "[": { precedence: Precedence.power, cost: Cost.power, apply: power },
});

/** The signs of a relation may come in any order. */
function takeRelation(text: TextCursor): Operator | undefined {
  let outcomes = 0;
  for (let next = OUTCOMES.get(text.peek()); next; next = OUTCOMES.get(text.peek())) {
    outcomes = outcomes & next ? fail("syntax") : outcomes | next;
    text.take();
  }
  return RELATIONS[outcomes];
}

/** The next operator, if it binds more tightly than `precedence`. */
export function takeOperator(text: TextCursor, precedence: number): Operator | undefined {
  const code = text.peek();
  if (code < Token["+"]) {
    return undefined;
  }
  if (OUTCOMES.has(code)) {
    return precedence < Precedence.relation ? takeRelation(text) : undefined;
  }
  const operator = OPERATORS.get(code);
  if (!operator || operator.precedence <= precedence) {
    return undefined;
  }
  text.take();
  return operator;
}

export function costOf(
  { cost, doubleCost }: Operator,
  left: Value,
  right: Value,
  result: Value,
): number {
  if (result.type === Type.double) {
    return doubleCost ?? Cost.doubleAddition;
  }
  const isAllIntegers = [left, right, result].every(({ type }) => type === Type.integer);
  return isAllIntegers ? Cost.integerOperator : cost;
}
