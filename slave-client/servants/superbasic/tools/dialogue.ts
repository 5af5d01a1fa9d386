// How the tools ask and answer.
import type { ProgramLine } from "#disk-store/formats/superbasic/line-text";
import { MAX_LINE_NUMBER } from "#disk-store/formats/superbasic/tokens";
import type { Task } from "#task";
import { Key } from "../../trs80/index.ts";
import { fail, Interruption } from "../errors.ts";
import type { Runtime } from "../runtime.ts";
import { startLine, writeLine, type Output } from "../terminal/outputs.ts";

/** BREAK abandons the tool. */
export function* ask({ host, screen }: Runtime, prompt: string): Task<string> {
  yield* screen.write(prompt);
  const { text, lastKey } = yield* host.keyboard.readLine();
  if (lastKey === Key.break) {
    throw new Interruption();
  }
  return text;
}

/** Undefined for no text. A period is the current line. */
export function parseNumber(
  { pointers }: Runtime,
  text: string = "",
  highest: number = MAX_LINE_NUMBER,
): number | undefined {
  const digits = text.trim();
  if (digits === "" || digits === ".") {
    return digits === "" ? undefined : pointers.dotLine;
  }
  if (!/^\d+$/.test(digits) || Number(digits) > highest) {
    fail("illegalCall", `"${digits}" is not a number from 0 to ${highest}`);
  }
  return Number(digits);
}

export function* askNumber(
  runtime: Runtime,
  prompt: string,
  highest?: number,
): Task<number | undefined> {
  return parseNumber(runtime, yield* ask(runtime, prompt), highest);
}

export function lineNumbered({ program }: Runtime, wanted: number | undefined): ProgramLine {
  return program.lines().find(({ number }) => number === wanted) ?? fail("undefinedLine");
}

/** Fills rows with words, and breaks none. Rows after the first are indented. */
export function* writeWords(
  runtime: Runtime,
  words: readonly string[],
  output: Output = runtime.screen,
  indent: number = 0,
): Task<void> {
  yield* startLine(output);
  for (const word of words) {
    if (output.column > 0 && output.column + 1 + word.length >= output.width) {
      yield* writeLine(output);
      yield* runtime.breathe();
      yield* output.write(" ".repeat(indent) + word);
    } else {
      yield* output.write(output.column > 0 ? ` ${word}` : word);
    }
  }
  yield* startLine(output);
}
