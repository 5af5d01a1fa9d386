// FOR and NEXT. The body always runs once, since the limit is tested only at NEXT.
import { Token } from "#disk-store/formats/superbasic/tokens";
import type { Task } from "#task";
import { Cost } from "../costs.ts";
import { fail } from "../errors.ts";
import { evaluate } from "../expressions/evaluate.ts";
import { takeName } from "../expressions/names.ts";
import type { Runtime, Statements } from "../runtime.ts";
import { Char } from "../text-cursor.ts";
import { asSingle, convert, encodeNumber, asNumeric, single, Type } from "../values.ts";
import { goTo } from "./targets.ts";

function* beginLoop(runtime: Runtime): Task<void> {
  const { text, stack } = runtime;
  const name = takeName(runtime);
  const variable = { type: name.type, address: runtime.variables.findOrCreate(name) };
  text.expect(Token["="]);
  runtime.assign(variable, yield* evaluate(runtime));
  text.expect(Token.TO);
  if (name.type === Type.string || name.type === Type.double) {
    fail("typeMismatch");
  }
  const limit = asSingle(convert(yield* evaluate(runtime), name.type));
  const step = text.accept(Token.STEP) ? asSingle(convert(yield* evaluate(runtime), name.type)) : 1;
  if (stack.unwindToLoop(variable.address)) {
    stack.popLoop();
  }
  stack.pushLoop({ body: runtime.position, variable, step, limit });
  runtime.meter.charge(Cost.loopStart);
}

/** True if the loop goes round again. */
function repeatLoop(runtime: Runtime, address: number | undefined): boolean {
  const { stack, memory, meter } = runtime;
  const { body, variable, step, limit } = stack.unwindToLoop(address) ?? fail("nextWithoutFor");
  const sum = single(asSingle(runtime.load(variable.type, variable.address)) + step);
  memory.write(variable.address, encodeNumber(asNumeric(convert(sum, variable.type))));
  meter.charge(variable.type === Type.integer ? Cost.integerLoop : Cost.singleLoop);
  if (Math.sign(asSingle(sum) - limit) === Math.sign(step)) {
    stack.popLoop();
    return false;
  }
  runtime.position = body;
  return true;
}

function next(runtime: Runtime): void {
  const { text, variables } = runtime;
  if (text.isAtStatementEnd) {
    repeatLoop(runtime, undefined);
    return;
  }
  let repeats;
  do {
    repeats = repeatLoop(runtime, variables.find(takeName(runtime)) ?? fail("nextWithoutFor"));
  } while (!repeats && text.accept(Char.comma));
}

function exit(runtime: Runtime): void {
  if (!runtime.stack.unwindToLoop()) {
    fail("nextWithoutFor");
  }
  goTo(runtime);
  runtime.stack.popLoop();
}

export const loopStatements: Statements = { FOR: beginLoop, NEXT: next, EXIT: exit };
