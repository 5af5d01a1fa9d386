// FOR, NEXT and EXIT.
import { constant } from "../compiler/builder.ts";
import type { Context, Statements } from "../compiler/context.ts";
import { assignNumber } from "../compiler/references.ts";
import { fail } from "../errors.ts";
import type { LoopMark } from "../runtime/code.ts";
import { destination } from "./control.ts";

/** A step of 0 counts as upward. */
function isWithin(value: number, limit: number, increment: number): boolean {
  return increment < 0 ? value >= limit : value <= limit;
}

function stepAfterLoop(laterMarks: readonly LoopMark[], variable: number): number {
  let depth = 1;
  for (const mark of laterMarks) {
    depth += mark.opens ? 1 : -1;
    if (depth === 0) {
      return (mark.variable ?? variable) === variable ? mark.stepAfter : fail("CONTROL STACK");
    }
  }
  return fail("MISSING NEXT");
}

/** A FOR or NEXT after THEN or ELSE is not counted in the search for a loop's end. */
function mark(context: Context, opens: boolean, variable: number | undefined): void {
  if (!context.isConditional) {
    context.code.loopMarks.push({ opens, variable, stepAfter: context.build.here });
  }
}

function forStatement(context: Context): void {
  const { runtime, scanner, build, code } = context;
  const { numbers } = runtime.variables;
  const variable = scanner.numericName();
  mark(context, true, variable);
  const marksSoFar = code.loopMarks.length;
  scanner.expect("=");
  const counter = { name: variable, isString: false, subscripts: [] };
  assignNumber(context, counter, context.numericExpression());
  scanner.expect("TO");
  const last = context.numericExpression();
  const stride = scanner.accept("STEP") ? context.numericExpression() : constant(1);
  let end: number | undefined;
  build.step([last, stride], (getLimit, getIncrement) => () => {
    const limit = getLimit();
    const increment = getIncrement();
    end ??= stepAfterLoop(code.loopMarks.slice(marksSoFar), variable);
    if (isWithin(numbers[variable] as number, limit, increment)) {
      runtime.stack.push({ kind: "loop", variable, limit, increment, bodyStep: runtime.nextStep });
    } else {
      runtime.nextStep = end;
    }
  });
}

function next(context: Context): void {
  const { runtime, scanner, build } = context;
  const { stack, arithmetic } = runtime;
  const { numbers } = runtime.variables;
  const named = scanner.isAtStatementEnd ? undefined : scanner.numericName();
  build.emit(() => {
    const { variable, limit, increment, bodyStep } = stack.innermostLoop();
    if (named !== undefined && named !== variable) {
      fail("CONTROL STACK");
    }
    const value = arithmetic.add(numbers[variable] as number, increment);
    numbers[variable] = value;
    if (isWithin(value, limit, increment)) {
      runtime.nextStep = bodyStep;
    } else {
      stack.leaveLoop();
    }
  });
  mark(context, false, named);
}

function exit(context: Context): void {
  const { runtime, build } = context;
  const target = destination(context);
  build.emit(() => {
    runtime.stack.leaveLoop();
    runtime.nextStep = target();
  });
}

export const loopStatements: Statements = { FOR: forStatement, NEXT: next, EXIT: exit };
