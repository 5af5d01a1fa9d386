// Branches, subroutines, and the ways in which a program stops.
import { Token } from "#disk-store/formats/superbasic/tokens";
import type { Task } from "#task";
import { Cost } from "../costs.ts";
import { fail } from "../errors.ts";
import { evaluate } from "../expressions/evaluate.ts";
import { Address } from "../memory/pointers.ts";
import type { Runtime, Statements } from "../runtime.ts";
import { startLine, writeLine } from "../terminal/outputs.ts";
import { Char } from "../text-cursor.ts";
import { asByte, signOf } from "../values.ts";
import { onError } from "./error-trapping.ts";
import { goTo, isAtTarget, locate, takeTarget, type Target } from "./targets.ts";

function skipLine({ text, meter }: Runtime): void {
  const start = text.address;
  text.skipLine();
  meter.charge((text.address - start) * Cost.characterPassed);
}

function callSubroutine(runtime: Runtime, target: Target): void {
  const line = locate(runtime, target);
  runtime.text.skipStatement();
  runtime.stack.pushReturn(runtime.position);
  runtime.jumpTo(line);
}

/** False if the line ends first. Each IF on the way takes one ELSE for itself. */
function skipToElse({ text, meter }: Runtime): boolean {
  const start = text.address;
  let unmatched = 1;
  while (unmatched > 0 && text.peek() !== Char.endOfLine) {
    const code = text.skipItem();
    unmatched += Number(code === Token.IF) - Number(code === Token.ELSE);
  }
  meter.charge((text.address - start) * Cost.characterPassed);
  return unmatched === 0;
}

function* branch(runtime: Runtime): Task<void> {
  const isTrue = signOf(yield* evaluate(runtime)) !== 0;
  runtime.text.accept(Char.comma);
  runtime.text.accept(Token.THEN);
  if (!isTrue && !skipToElse(runtime)) {
    return;
  }
  if (isAtTarget(runtime)) {
    goTo(runtime);
  } else {
    runtime.hasConsequent = true;
  }
}

function onStop(runtime: Runtime): void {
  runtime.text.expect(Token.GOTO);
  const target = takeTarget(runtime);
  runtime.pointers.stopHandler = target === 0 ? 0 : locate(runtime, target);
}

function* on(runtime: Runtime): Task<void> {
  const { text } = runtime;
  if (text.accept(Token.ERROR)) {
    return onError(runtime);
  }
  if (runtime.hasAddedKeywords && text.accept(Token.STOP)) {
    return onStop(runtime);
  }
  const choice = asByte(yield* evaluate(runtime));
  const isCall = text.accept(Token.GOSUB);
  if (!isCall) {
    text.expect(Token.GOTO);
  }
  let count = 0;
  do {
    const target = takeTarget(runtime);
    if (++count === choice) {
      return isCall ? callSubroutine(runtime, target) : runtime.jumpTo(locate(runtime, target));
    }
  } while (text.accept(Char.comma));
}

/** The message, and the line that it is about. */
export function* report(runtime: Runtime, message: string): Task<void> {
  const { screen, pointers, isDirect } = runtime;
  yield* startLine(screen);
  yield* writeLine(screen, isDirect ? message : `${message} in ${pointers.currentLine}`);
}

export function stop(runtime: Runtime): Task<void> {
  runtime.suspend();
  return report(runtime, "BREAK");
}

function resumeProgram(runtime: Runtime): void {
  const { breakLine, continuation } = runtime.pointers;
  runtime.position = { line: breakLine, address: continuation || fail("cannotContinue") };
}

export function* end(runtime: Runtime): Task<void> {
  if (!runtime.isDirect) {
    runtime.memory.writeByte(Address.isInErrorHandler, 0);
  }
  yield* runtime.buffers.closeAll();
  runtime.suspend();
}

export const controlStatements: Statements = {
  REM: skipLine,
  ELSE: skipLine,
  DATA: ({ text }) => text.skipStatement(),
  LABEL: ({ text }) => text.skipStatement(),
  GOTO: goTo,
  GOSUB: (runtime) => callSubroutine(runtime, takeTarget(runtime)),
  RETURN(runtime) {
    runtime.text.expectStatementEnd();
    runtime.position = runtime.stack.popReturn() ?? fail("returnWithoutGosub");
  },
  IF: branch,
  ON: on,
  STOP(runtime) {
    runtime.text.expectStatementEnd();
    return stop(runtime);
  },
  END(runtime) {
    runtime.text.expectStatementEnd();
    return end(runtime);
  },
  CONT: resumeProgram,
  TRON: ({ memory }) => memory.writeByte(Address.trace, 1),
  TROFF: ({ memory }) => memory.writeByte(Address.trace, 0),
};
