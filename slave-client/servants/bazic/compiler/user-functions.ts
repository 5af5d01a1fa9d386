// Calls of DEF FN functions. A definition may come later, or by APPEND, so it is found at the call.
import { fail } from "../errors.ts";
import type { Name, Step, UserFunction } from "../runtime/code.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Value } from "./builder.ts";
import type { Context } from "./context.ts";

/** A call whose arguments are being worked out. */
interface Call {
  readonly definition: UserFunction;
  readonly savedParameters: [variable: number, value: number][];
}

/** Parameters are the global variables. Numeric ones get their values back after the call. */
function bind({ variables }: Runtime, call: Call, place: number, argument: number | string): void {
  const parameter = call.definition.parameters[place];
  if (parameter?.isString !== (typeof argument === "string")) {
    fail("SYNTAX");
  }
  if (typeof argument === "string") {
    variables.string(parameter.index).assign(argument);
  } else {
    call.savedParameters.unshift([parameter.index, variables.numbers[parameter.index] ?? 0]);
    variables.numbers[parameter.index] = argument;
  }
}

export function userFunctionCall<Result>(context: Context, name: Name): Value<Result> {
  const { runtime, build, scanner } = context;
  const callArguments = scanner.inParentheses(() =>
    scanner.list<Value<number | string>>(() =>
      scanner.isAtString ? context.stringExpression() : context.numericExpression(),
    ),
  );
  const slot = build.newSlot();
  const call = build.temporary<Call>(slot, []).get;

  const begin: Step = () => {
    const definition = runtime.code.functionsLike(name).get(name.index) ?? fail("FUNCTION DEF");
    if (definition.parameters.length !== callArguments.length) {
      fail("ARG MISMATCH");
    }
    runtime.temporaries[slot] = { definition, savedParameters: [] } satisfies Call;
  };
  const bindings = callArguments.flatMap(({ before, get }, place) => [
    ...before,
    () => bind(runtime, call(), place, get()),
  ]);
  const enter: Step = () => {
    const { definition, savedParameters } = call();
    runtime.stack.push({
      kind: "function",
      returnStep: runtime.nextStep,
      isString: name.isString,
      savedParameters,
      callerTemporaries: runtime.temporaries,
      resultSlot: slot,
    });
    runtime.temporaries = [];
    runtime.nextStep = definition.firstStep;
  };
  return build.temporary(slot, [begin, ...bindings, enter]);
}

/** Compiles the expression that a function gives back. */
export function functionResult(context: Context): void {
  const { runtime, build, scanner } = context;
  const { isAtString } = scanner;
  const value: Value<unknown> = isAtString
    ? context.stringExpression()
    : context.numericExpression();
  build.step([value], (get) => () => {
    const result = get();
    const frame = runtime.stack.leaveFunction();
    if (frame.isString !== isAtString) {
      fail("SYNTAX");
    }
    for (const [variable, saved] of frame.savedParameters) {
      runtime.variables.numbers[variable] = saved;
    }
    runtime.temporaries = frame.callerTemporaries;
    runtime.temporaries[frame.resultSlot] = result;
    runtime.nextStep = frame.returnStep;
  });
}
