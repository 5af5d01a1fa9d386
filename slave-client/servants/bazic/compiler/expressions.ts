// Operators, tightest first: - + NOT (so -2^2 is 4), ^, * /, + -, comparisons, AND, OR.
import { fail, MAX_WORD } from "../errors.ts";
import type { Arithmetic } from "../numbers/arithmetic.ts";
import { power } from "../numbers/transcendental.ts";
import { constant, type Value } from "./builder.ts";
import { NUMERIC_FUNCTIONS, STRING_FUNCTIONS } from "./built-in-functions.ts";
import type { Context } from "./context.ts";
import { numberAt, numericReference, reference, stringAt } from "./references.ts";
import { userFunctionCall } from "./user-functions.ts";

type Getter = () => number;
type Operator = (left: Getter, right: Getter, arithmetic: Arithmetic) => Getter;
type Comparison = <Operand extends number | string>(
  left: () => Operand,
  right: () => Operand,
) => Getter;

const COMPARISONS = new Map<string, Comparison>([
  ["=", (left, right) => () => (left() === right() ? 1 : 0)],
  ["<>", (left, right) => () => (left() !== right() ? 1 : 0)],
  ["<", (left, right) => () => (left() < right() ? 1 : 0)],
  ["<=", (left, right) => () => (left() <= right() ? 1 : 0)],
  [">", (left, right) => () => (left() > right() ? 1 : 0)],
  [">=", (left, right) => () => (left() >= right() ? 1 : 0)],
]);

function truthOf(value: number): number {
  return value === 0 ? 0 : 1;
}

/** Loosest first. AND and OR always work out both sides. */
const LEVELS: readonly ReadonlyMap<string, Operator>[] = [
  new Map<string, Operator>([["OR", (left, right) => () => truthOf(left()) | truthOf(right())]]),
  new Map<string, Operator>([["AND", (left, right) => () => truthOf(left()) & truthOf(right())]]),
  COMPARISONS,
  new Map<string, Operator>([
    ["+", (left, right, arithmetic) => () => arithmetic.add(left(), right())],
    ["-", (left, right, arithmetic) => () => arithmetic.add(left(), 0 - right())],
  ]),
  new Map<string, Operator>([
    ["*", (left, right, arithmetic) => () => arithmetic.multiply(left(), right())],
    ["/", (left, right, arithmetic) => () => arithmetic.divide(left(), right())],
  ]),
  new Map<string, Operator>([
    ["^", (left, right, arithmetic) => () => power(arithmetic, left(), right())],
  ]),
];

type Prefix = (operand: Getter) => Getter;

const PREFIXES = new Map<string, Prefix>([
  ["+", (operand) => operand],
  ["-", (operand) => () => 0 - operand()],
  ["NOT", (operand) => () => (operand() === 0 ? 1 : 0)],
]);

export function numericExpression(context: Context, level = 0): Value<number> {
  const operators = LEVELS[level];
  if (!operators) {
    return prefixed(context, new Set());
  }
  let value = numericExpression(context, level + 1);
  for (;;) {
    const operator = context.scanner.acceptFrom(operators);
    if (!operator) {
      return value;
    }
    value = context.build.derive([value, numericExpression(context, level + 1)], (left, right) =>
      operator(left, right, context.runtime.arithmetic),
    );
  }
}

/** A doubled prefix acts once. */
function prefixed(context: Context, seen: ReadonlySet<Prefix>): Value<number> {
  const prefix = context.scanner.acceptFrom(PREFIXES);
  if (!prefix) {
    return numericOperand(context);
  }
  const operand = prefixed(context, new Set([...seen, prefix]));
  return seen.has(prefix) ? operand : context.build.derive([operand], prefix);
}

function numericOperand(context: Context): Value<number> {
  const { scanner } = context;
  const literal = scanner.number(context.runtime.arithmetic);
  if (literal !== undefined) {
    return constant(literal);
  }
  if (scanner.peek() === "(") {
    return scanner.inParentheses(() => numericExpression(context));
  }
  if (scanner.accept("FN")) {
    return userFunctionCall(context, { index: scanner.numericName(), isString: false });
  }
  const builtIn = scanner.acceptFrom(NUMERIC_FUNCTIONS);
  return builtIn
    ? scanner.inParentheses(() => builtIn(context))
    : numberAt(context, numericReference(context));
}

function stringOperand(context: Context): Value<string> {
  const { scanner } = context;
  if (!scanner.isAtString) {
    fail("SYNTAX");
  }
  const literal = scanner.string();
  if (literal !== undefined) {
    return constant(literal);
  }
  if (scanner.accept("FN")) {
    return userFunctionCall(context, scanner.name());
  }
  const builtIn = scanner.acceptFrom(STRING_FUNCTIONS);
  return builtIn
    ? scanner.inParentheses(() => builtIn(context))
    : stringAt(context, reference(context));
}

export function stringExpression(context: Context): Value<string> {
  let value = stringOperand(context);
  while (context.scanner.accept("+")) {
    value = context.build.derive([value, stringOperand(context)], (left, right) => () => {
      const joined = left() + right();
      return joined.length > MAX_WORD ? fail("MEMORY FULL") : joined;
    });
  }
  return value;
}

/** Strings can be compared only here, as the whole condition of an IF. */
export function condition(context: Context): Value<number> {
  if (!context.scanner.isAtString) {
    return numericExpression(context);
  }
  const left = stringExpression(context);
  const compare = context.scanner.acceptFrom(COMPARISONS) ?? fail("SYNTAX");
  return context.build.derive([left, stringExpression(context)], compare<string>);
}
