// Entering, listing and deleting lines.
import { listLine, type ProgramLine } from "#disk-store/formats/superbasic/line-text";
import { mergeLines } from "#disk-store/formats/superbasic/program-file";
import { MAX_LINE_NUMBER, Token } from "#disk-store/formats/superbasic/tokens";
import type { Task } from "#task";
import { Cost } from "../costs.ts";
import { fail } from "../errors.ts";
import { Control } from "../host.ts";
import { Address } from "../memory/pointers.ts";
import type { Runtime, Statements } from "../runtime.ts";
import { writeLine, type Output } from "../terminal/outputs.ts";
import { Char, isDigit } from "../text-cursor.ts";

/** Adds a line or replaces one. With an empty body it removes one. */
export function* enterLine(runtime: Runtime, line: ProgramLine): Task<void> {
  if (line.number > MAX_LINE_NUMBER) {
    fail("syntax");
  }
  yield* runtime.setProgram(mergeLines(runtime.program.lines(), [line]));
  runtime.pointers.dotLine = line.number;
}

/** Shows lines as LIST does. The last one shown becomes the current line. */
export function* listLines(
  runtime: Runtime,
  lines: readonly ProgramLine[],
  output: Output = runtime.screen,
): Task<void> {
  for (const line of lines) {
    const text = listLine(line);
    yield* runtime.breathe();
    yield* writeLine(output, text);
    runtime.meter.charge(text.length * Cost.characterPrinted);
    runtime.pointers.dotLine = line.number;
  }
}

/** A number, or a period for the current line. */
export function takeLineReference({ text, pointers }: Runtime): number | undefined {
  if (text.accept(Char.point)) {
    return pointers.dotLine;
  }
  return isDigit(text.peek()) ? text.takeLineNumber() : undefined;
}

/** `n`, `n-`, `-m`, `n-m` or nothing. */
function takeRange(runtime: Runtime): [first: number | undefined, last: number | undefined] {
  const first = takeLineReference(runtime);
  const last = runtime.text.accept(Token["-"]) ? takeLineReference(runtime) : first;
  runtime.text.expectStatementEnd();
  return [first, last];
}

function isWithin({ number }: ProgramLine, first: number = 0, last: number = Infinity): boolean {
  return number >= first && number <= last;
}

function* list(runtime: Runtime, output: Output): Task<void> {
  const range = takeRange(runtime);
  const lines = runtime.program.lines().filter((line) => isWithin(line, ...range));
  yield* listLines(runtime, lines, output);
  runtime.isRunning = false;
}

/** Level II insists that the last line exists. The Model 4 edition takes any range, as LIST does. */
function* deleteLines(runtime: Runtime): Task<void> {
  const range = runtime.text.isAtStatementEnd
    ? ([runtime.pointers.dotLine, runtime.pointers.dotLine] as const)
    : takeRange(runtime);
  const [first, last] = range;
  const lines = runtime.program.lines();
  const kept = lines.filter((line) => !isWithin(line, first, last));
  const hasLast = runtime.hasAddedKeywords || lines.some(({ number }) => number === last);
  if (!hasLast || kept.length === lines.length) {
    fail("illegalCall");
  }
  yield* runtime.setProgram(kept);
  runtime.isRunning = false;
}

function* newProgram(runtime: Runtime): Task<void> {
  runtime.text.expectStatementEnd();
  yield* runtime.setProgram([]);
  runtime.memory.writeByte(Address.trace, 0);
  runtime.isRunning = false;
  yield* runtime.screen.write(Control.clearScreen);
}

export const editingStatements: Statements = {
  LIST: (runtime) => list(runtime, runtime.screen),
  LLIST: (runtime) => list(runtime, runtime.printer),
  DELETE: deleteLines,
  NEW: newProgram,
};
