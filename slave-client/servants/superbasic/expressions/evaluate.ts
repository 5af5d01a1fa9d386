// Expressions, worked out as they are read from the program's text.
import { tokenise } from "#disk-store/formats/superbasic/line-text";
import { byToken, Token } from "#disk-store/formats/superbasic/tokens";
import type { Task } from "#task";
import { Cost } from "../costs.ts";
import { fail } from "../errors.ts";
import { Address } from "../memory/pointers.ts";
import type { Name, Place } from "../memory/variables.ts";
import { negate } from "../numbers/arithmetic.ts";
import { takeConstant } from "../numbers/parse.ts";
import type { Runtime } from "../runtime.ts";
import { Char, isDigit, isLetter } from "../text-cursor.ts";
import {
  asInteger,
  asIntegerIn,
  convert,
  emptyValue,
  integer,
  MAX_INTEGER,
  MAX_STRING_LENGTH,
  string,
  type Value,
} from "../values.ts";
import type { BuiltIn } from "./built-in.ts";
import { machineFunctions } from "./machine-functions.ts";
import { takeFunctionName, takeName } from "./names.ts";
import { numericFunctions } from "./numeric-functions.ts";
import { costOf, Precedence, takeOperator } from "./operators.ts";
import { stringFunctions } from "./string-functions.ts";
import { callUsr, takeUsrSlot } from "./usr.ts";

/** More than a typed line can nest, and far less than would exhaust JavaScript's stack. */
const MAX_DEPTH = 200;
/** Functions that call functions can make one expression last for ever, so it rests this often. */
const LONGEST_WITHOUT_REST = 1_000_000;

const BUILT_INS = byToken({ ...numericFunctions, ...stringFunctions, ...machineFunctions });

/** The operands that are not a constant, a variable or a built-in function, by their first code. */
const FORMS = new Map<number, (runtime: Runtime) => Task<Value>>([
  [Char.open, parenthesised],
  [Token["+"], (runtime) => evaluate(runtime, Precedence.negation)],
  [Token["-"], negation],
  [Token.NOT, complement],
  [Token.FN, userFunction],
  [Token.USR, machineCode],
  [Token.VARPTR, variablePointer],
]);

/** Stops at the first operator that binds no more tightly than `precedence`. */
export function* evaluate(runtime: Runtime, precedence: number = Precedence.lowest): Task<Value> {
  if (++runtime.depth > MAX_DEPTH) {
    fail("outOfMemory");
  }
  runtime.meter.charge(Cost.expression);
  const first = operand(runtime);
  let left = "type" in first ? first : yield* first;
  for (;;) {
    const operator = takeOperator(runtime.text, precedence);
    if (!operator) {
      runtime.depth--;
      return left;
    }
    const right = yield* evaluate(runtime, operator.precedence);
    const result = operator.apply(left, right);
    runtime.meter.charge(costOf(operator, left, right, result));
    left = result;
  }
}

/** Most operands cannot wait, and are spared the cost of a task. */
function operand(runtime: Runtime): Value | Task<Value> {
  const { text } = runtime;
  const code = text.peek();
  if (isLetter(code)) {
    const name = takeName(runtime);
    return text.peek() === Char.open ? elementValue(runtime, name) : scalarValue(runtime, name);
  }
  const start = text.address;
  if (isDigit(code) || code === Char.point || code === Char.ampersand) {
    runtime.meter.charge(Cost.constant);
    return takeConstant(text, runtime.meter);
  }
  if (text.isAtStatementEnd) {
    fail("missingOperand");
  }
  text.take();
  if (code === Char.quote) {
    runtime.meter.charge(Cost.constant);
    return string(text.takeQuoted(), start + 1);
  }
  const builtIn = BUILT_INS.get(code);
  return builtIn ? callBuiltIn(runtime, builtIn) : (FORMS.get(code) ?? fail("syntax"))(runtime);
}

/** Reading a variable does not create it. */
function scalarValue(runtime: Runtime, name: Name): Value {
  const parameter = runtime.parameters.findLast(
    ({ letters, type }) => letters === name.letters && type === name.type,
  );
  if (parameter) {
    return parameter.value;
  }
  const address = runtime.variables.find(name);
  return address === undefined ? emptyValue(name.type) : runtime.load(name.type, address);
}

function* elementValue(runtime: Runtime, name: Name): Task<Value> {
  return runtime.load(name.type, runtime.variables.element(name, yield* takeSubscripts(runtime)));
}

function* parenthesised(runtime: Runtime): Task<Value> {
  const value = yield* evaluate(runtime);
  runtime.text.expect(Char.close);
  return value;
}

function* negation(runtime: Runtime): Task<Value> {
  return negate(yield* evaluate(runtime, Precedence.negation));
}

function* complement(runtime: Runtime): Task<Value> {
  return integer(~asInteger(yield* evaluate(runtime, Precedence.not)));
}

function* callBuiltIn(runtime: Runtime, builtIn: BuiltIn): Task<Value> {
  const values = builtIn.counts.includes(0) ? [] : yield* takeArguments(runtime);
  if (!builtIn.counts.includes(values.length)) {
    fail("syntax");
  }
  runtime.meter.charge(builtIn.cost ?? Cost.simpleFunction);
  const result = builtIn.apply(runtime, ...values);
  return "type" in result ? result : yield* result;
}

function* userFunction(runtime: Runtime): Task<Value> {
  const { text, parameters, variables, memory, meter } = runtime;
  const name = takeFunctionName(runtime);
  const values = text.peek() === Char.open ? yield* takeArguments(runtime) : [];
  const variable = variables.find(name) ?? fail("undefinedFunction");
  if (meter.owed > LONGEST_WITHOUT_REST) {
    yield* runtime.breathe();
  }
  const caller = text.address;
  text.address = memory.readWord(variable) || fail("undefinedFunction");
  values.forEach((value, index) => {
    text.expect(index === 0 ? Char.open : Char.comma);
    const parameter = takeName(runtime);
    parameters.push({ ...parameter, value: convert(value, parameter.type) });
  });
  if (values.length > 0) {
    text.expect(Char.close);
  }
  text.expect(Token["="]);
  const result = yield* evaluate(runtime);
  text.expectStatementEnd();
  parameters.length -= values.length;
  text.address = caller;
  return convert(result, name.type);
}

function* machineCode(runtime: Runtime): Task<Value> {
  const slot = takeUsrSlot(runtime.text);
  runtime.text.expect(Char.open);
  return yield* callUsr(runtime, slot, yield* parenthesised(runtime));
}

function* variablePointer(runtime: Runtime): Task<Value> {
  const { text, variables } = runtime;
  text.expect(Char.open);
  const name = takeName(runtime);
  const address =
    text.peek() === Char.open
      ? variables.element(name, yield* takeSubscripts(runtime))
      : (variables.find(name) ?? fail("illegalCall"));
  text.expect(Char.close);
  return integer(address);
}

/** A list in parentheses. */
export function* takeArguments(runtime: Runtime): Task<Value[]> {
  const values = [];
  runtime.text.expect(Char.open);
  do {
    values.push(yield* evaluate(runtime));
  } while (runtime.text.accept(Char.comma));
  runtime.text.expect(Char.close);
  return values;
}

export function* takeSubscripts(runtime: Runtime): Task<number[]> {
  return (yield* takeArguments(runtime)).map((value) => asIntegerIn(value, 0, MAX_INTEGER));
}

/** A variable or element that is to be set. It is created if need be. */
export function* takePlace(runtime: Runtime): Task<Place> {
  const { text, variables } = runtime;
  const name = takeName(runtime);
  const address =
    text.peek() === Char.open
      ? variables.element(name, yield* takeSubscripts(runtime))
      : variables.findOrCreate(name);
  return { type: name.type, address };
}

/** A comma, and the expression after it. */
export function evaluateNext(runtime: Runtime): Task<Value> {
  runtime.text.expect(Char.comma);
  return evaluate(runtime);
}

/** For tools: works out a typed expression between statements, and disturbs no program. */
export function* evaluateText(runtime: Runtime, expression: string): Task<Value> {
  const { text, memory, host } = runtime;
  const { address } = text;
  if (expression.length > MAX_STRING_LENGTH) {
    fail("stringTooLong");
  }
  memory.write(Address.toolExpression, [...tokenise(expression, host.edition), Char.endOfLine]);
  text.address = Address.toolExpression;
  try {
    const value = yield* evaluate(runtime);
    text.expect(Char.endOfLine);
    return value;
  } finally {
    text.address = address;
    runtime.abandonExpression();
  }
}
