// ON ERROR, RESUME and ERROR.
import { LINE_HEADER_SIZE } from "#disk-store/formats/superbasic/program-file";
import { Token } from "#disk-store/formats/superbasic/tokens";
import { BasicError, fail, isErrorNumber } from "../errors.ts";
import { evaluate } from "../expressions/evaluate.ts";
import { Address } from "../memory/pointers.ts";
import type { Runtime, Statements } from "../runtime.ts";
import { Char } from "../text-cursor.ts";
import { asIntegerIn } from "../values.ts";
import { locate, takeTarget } from "./targets.ts";

const MAX_ERROR_NUMBER = 255;

export function isInErrorHandler({ memory }: Runtime): boolean {
  return memory.readByte(Address.isInErrorHandler) !== 0;
}

/** Notes the error for ERR and ERL. True if the program's handler has taken it. */
export function trap(runtime: Runtime, error: BasicError): boolean {
  const { pointers, memory } = runtime;
  const isTrapped = pointers.errorHandler !== 0 && !isInErrorHandler(runtime);
  memory.writeByte(Address.errorCode, (error.number - 1) * 2);
  memory.writeByte(Address.isInErrorHandler, isTrapped ? 0xff : 0);
  pointers.errorLine = pointers.currentLine;
  pointers.errorStatement = pointers.statement;
  if (isTrapped) {
    runtime.jumpTo(pointers.errorHandler);
  }
  return isTrapped;
}

/** ON ERROR GOTO 0 within a handler gives the error back to BASIC. */
export function onError(runtime: Runtime): void {
  const { pointers, memory } = runtime;
  runtime.text.expect(Token.GOTO);
  const target = takeTarget(runtime);
  pointers.errorHandler = target === 0 ? 0 : locate(runtime, target);
  if (target === 0 && isInErrorHandler(runtime)) {
    pointers.currentLine = pointers.errorLine;
    pointers.statement = pointers.errorStatement;
    throw new BasicError(memory.readByte(Address.errorCode) / 2 + 1);
  }
}

function resume(runtime: Runtime): void {
  const { text, pointers, memory } = runtime;
  if (!isInErrorHandler(runtime)) {
    pointers.errorHandler = 0;
    fail("resumeWithoutError");
  }
  const skips = text.accept(Token.NEXT);
  const target = skips ? 0 : takeTarget(runtime);
  text.expectStatementEnd();
  if (target === 0) {
    runtime.position = { line: pointers.errorLine, address: pointers.errorStatement };
  } else {
    runtime.jumpTo(locate(runtime, target));
  }
  if (skips) {
    if (text.take() === Char.endOfLine) {
      text.address += LINE_HEADER_SIZE;
    }
    text.skipStatement();
  }
  memory.writeByte(Address.isInErrorHandler, 0);
  memory.writeByte(Address.errorCode, 0);
}

export const errorStatements: Statements = {
  RESUME: resume,
  *ERROR(runtime) {
    const number = asIntegerIn(yield* evaluate(runtime), 1, MAX_ERROR_NUMBER);
    throw new BasicError(isErrorNumber(number) ? number : "unprintable");
  },
};
