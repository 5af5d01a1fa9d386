// Statements that decide what runs next.
import type { Task } from "#task";
import type { Label } from "../compiler/builder.ts";
import type { Context, Statements } from "../compiler/context.ts";
import { condition } from "../compiler/expressions.ts";
import { functionResult } from "../compiler/user-functions.ts";
import { fail, MAX_BYTE, whole } from "../errors.ts";
import type { Runtime } from "../runtime/runtime.ts";

const MS_PER_SECOND = 1000;

/** A missing line is an error only when it is reached, since APPEND may yet bring it. */
export function destination({ scanner, runtime }: Context, known?: number): () => number {
  const line = known ?? scanner.lineNumber() ?? fail("SYNTAX");
  let step: number | undefined;
  return () => (step ??= runtime.stepOfLine(line));
}

export function goTo(context: Context, line?: number): void {
  const { runtime } = context;
  const target = destination(context, line);
  context.build.emit(() => {
    runtime.nextStep = target();
  });
}

function callSubroutine(runtime: Runtime, step: number): void {
  runtime.stack.push({ kind: "subroutine", returnStep: runtime.nextStep });
  runtime.nextStep = step;
}

function goSub(context: Context): void {
  const target = destination(context);
  context.build.emit(() => callSubroutine(context.runtime, target()));
}

function returnStatement(context: Context): void {
  const { runtime, scanner, build } = context;
  if (!scanner.isAtStatementEnd) {
    return functionResult(context);
  }
  build.emit(() => {
    runtime.nextStep = runtime.stack.leaveSubroutine().returnStep;
  });
}

function on(context: Context): void {
  const { runtime, scanner, build } = context;
  const choice = context.numericExpression();
  const isCall = scanner.accept("GOSUB");
  if (!isCall) {
    scanner.expect("GOTO");
  }
  const targets = scanner.list(() => destination(context));
  build.step([choice], (get) => () => {
    const target = targets[whole(get(), MAX_BYTE) - 1] ?? fail("SYNTAX");
    if (isCall) {
      callSubroutine(runtime, target());
    } else {
      runtime.nextStep = target();
    }
  });
}

/** THEN and ELSE each govern one statement; the rest of the line runs either way. */
function ifStatement(context: Context): void {
  const { runtime, scanner, build } = context;
  const test = condition(context);
  scanner.expect("THEN");
  const otherwise: Label = { step: 0 };
  build.step([test], (get) => () => {
    if (get() === 0) {
      runtime.nextStep = otherwise.step;
    }
  });
  context.branch();
  otherwise.step = build.here;
  if (scanner.accept("ELSE")) {
    const end: Label = { step: 0 };
    build.emitJump(end);
    otherwise.step = build.here;
    context.branch();
    end.step = build.here;
  }
}

function remark({ scanner, build, isConditional, lineEnd }: Context): void {
  if (isConditional) {
    scanner.skipUntil();
    build.emitJump(lineEnd);
  } else {
    scanner.skipLine();
  }
}

/** STOP names the line of the next statement, and says nothing if there is none. */
function stop({ runtime, scanner, build, line, followingLine }: Context): void {
  const nextLine = scanner.peek() === "" ? followingLine : line;
  build.task([], function* (): Task<void> {
    if (nextLine !== undefined) {
      runtime.continuation = { step: runtime.nextStep, temporaries: runtime.temporaries };
      yield* runtime.device().finishLine();
      yield* runtime.device().printLine(`STOP IN LINE ${nextLine}`);
    }
    runtime.halt();
  });
}

function errorTrap(context: Context): void {
  const { runtime, scanner, build } = context;
  if (scanner.isAtStatementEnd) {
    return build.emit(() => (runtime.trap = undefined));
  }
  const handler = destination(context);
  scanner.expect(",");
  const lineVariable = scanner.numericName();
  scanner.expect(",");
  const codeVariable = scanner.numericName();
  build.emit(() => (runtime.trap = { step: handler(), lineVariable, codeVariable }));
}

function define(context: Context): void {
  const { scanner, build, code, line } = context;
  scanner.expect("FN");
  const name = scanner.name();
  const parameters = scanner.inParentheses(() => scanner.list(() => scanner.name()));
  const end: Label = { step: 0 };
  build.emitJump(end);
  end.step = build.here;
  const functions = code.functionsLike(name);
  if (functions.has(name.index)) {
    context.refuseToStart("DOUBLE DEF");
  }
  functions.set(name.index, { parameters, firstStep: build.here });
  if (scanner.accept("=")) {
    context.attempt(() => functionResult(context));
    end.step = build.here;
  } else {
    context.openDefinitions.push({ end, line });
  }
}

function endFunction({ scanner, build, openDefinitions }: Context): void {
  scanner.expect("END");
  build.emit(() => fail("CONTROL STACK"));
  for (const { end } of openDefinitions.splice(0)) {
    end.step = build.here;
  }
}

function append(context: Context): void {
  const { runtime, build, scanner, line } = context;
  const firstDropped = scanner.lineNumber();
  if (firstDropped !== undefined) {
    scanner.expect(",");
  }
  build.task([context.stringExpression()], function* (fileName) {
    // The statement would have nowhere to go on from.
    if (line !== undefined && line >= (firstDropped ?? Infinity)) {
      fail("LINE NUMBER");
    }
    yield* runtime.append(fileName, firstDropped);
    // The steps of a direct statement do not outlive a change to the program.
    if (line === undefined) {
      runtime.halt();
    }
  });
}

export const controlStatements: Statements = {
  GOTO: (context) => goTo(context),
  GOSUB: goSub,
  RETURN: returnStatement,
  ON: on,
  IF: ifStatement,
  REM: remark,
  STOP: stop,
  END: ({ runtime, build }) => build.emit(() => runtime.halt()),
  ERRSET: errorTrap,
  DEF: define,
  FN: endFunction,
  APPEND: append,
  CHAIN: (context) =>
    context.build.task([context.stringExpression()], (name) => context.runtime.chain(name)),
  PAUSE: (context) =>
    context.build.task([context.numericExpression()], (seconds) =>
      context.runtime.sleep(seconds < 0 ? fail("OUT OF BOUNDS") : seconds * MS_PER_SECOND),
    ),
};
