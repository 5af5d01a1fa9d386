// Statements that give variables their sizes and values.
import { computed, type Value } from "../compiler/builder.ts";
import type { Context, Statements } from "../compiler/context.ts";
import {
  assignEither,
  assignNumber,
  assignString,
  numberAt,
  reference,
  stringAt,
  type Reference,
} from "../compiler/references.ts";
import { fail, whole } from "../errors.ts";
import type { Datum } from "../runtime/code.ts";
import type { Runtime } from "../runtime/runtime.ts";

export function assignment(context: Context): void {
  const afterEquals = <Result>(expression: () => Value<Result>): Value<Result> => {
    context.scanner.expect("=");
    return expression();
  };
  assignEither(
    context,
    () => afterEquals(() => context.numericExpression()),
    () => afterEquals(() => context.stringExpression()),
  );
}

function dimension(context: Context): void {
  const { variables } = context.runtime;
  const { name, isString, subscripts } = reference(context);
  if (subscripts.length === 0 || (isString && subscripts.length > 1)) {
    fail("SYNTAX");
  }
  context.build.action(subscripts, (...sizes: number[]) => {
    const bounds = sizes.map((size) => whole(size));
    if (isString) {
      variables.dimensionString(name, bounds[0] ?? 0);
    } else {
      variables.dimensionArray(name, bounds);
    }
  });
}

function swap(context: Context): void {
  const { build, scanner } = context;
  // Subscripts are fixed first, since one of the two may be a subscript of the other.
  const fixed = (target: Reference): Reference => ({
    ...target,
    subscripts: target.subscripts.map((subscript) => build.keep(subscript)),
  });
  const first = fixed(reference(context));
  scanner.expect(",");
  const second = fixed(reference(context));
  if (first.isString !== second.isString) {
    fail("SYNTAX");
  }
  const exchange = <Result>(
    read: (context: Context, source: Reference) => Value<Result>,
    assign: (context: Context, target: Reference, value: Value<Result>) => void,
  ): void => {
    const firstValue = build.keep(read(context, first));
    assign(context, first, read(context, second));
    assign(context, second, firstValue);
  };
  if (first.isString) {
    exchange(stringAt, assignString);
  } else {
    exchange(numberAt, assignNumber);
  }
}

function dataConstant({ scanner, runtime }: Context): Datum["value"] {
  const isNegative = scanner.accept("-");
  const isSigned = isNegative || scanner.accept("+");
  const number = scanner.number(runtime.arithmetic);
  const signed = isNegative && number !== undefined ? 0 - number : number;
  const value = signed ?? (isSigned ? undefined : scanner.string());
  const isWhole = scanner.isAtStatementEnd || scanner.peek() === ",";
  scanner.skipUntil(() => scanner.peek() === ",");
  return isWhole ? value : undefined;
}

function data(context: Context): void {
  const { scanner, code, line = 0 } = context;
  scanner.list(() => code.data.push({ value: dataConstant(context), line }));
}

function nextDatum(runtime: Runtime): Datum {
  const datum = runtime.code.data[runtime.nextDatum] ?? fail("READ");
  runtime.nextDatum++;
  return datum;
}

/** An item of the wrong kind is reported at its DATA line. */
export function readData(context: Context): void {
  const { runtime, scanner } = context;
  const number = computed(() => {
    const { value, line } = nextDatum(runtime);
    return typeof value === "number" ? value : fail("READ", line);
  });
  const string = computed(() => {
    const { value, line } = nextDatum(runtime);
    return typeof value === "string" ? value : fail("SYNTAX", line);
  });
  scanner.list(() =>
    assignEither(
      context,
      () => number,
      () => string,
    ),
  );
}

function restore({ runtime, scanner, build, code }: Context): void {
  const line = scanner.lineNumber();
  build.emit(() => {
    if (line !== undefined && !code.lineStarts.has(line)) {
      fail("LINE NUMBER");
    }
    const first = code.data.findIndex((datum) => datum.line >= (line ?? 0));
    runtime.nextDatum = first < 0 ? code.data.length : first;
  });
}

export const assignmentStatements: Statements = {
  LET: assignment,
  DIM: (context) => void context.scanner.list(() => dimension(context)),
  SWAP: swap,
  DATA: data,
  RESTORE: restore,
};
