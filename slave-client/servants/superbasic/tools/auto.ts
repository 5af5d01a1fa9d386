// AUTO: numbers the lines as they are typed.
import { parseLine } from "#disk-store/formats/superbasic/line-text";
import { MAX_LINE_NUMBER } from "#disk-store/formats/superbasic/tokens";
import type { Task } from "#task";
import { Key } from "../../trs80/index.ts";
import { fail } from "../errors.ts";
import type { Runtime } from "../runtime.ts";
import { enterLine } from "../statements/editing.ts";
import { startLine } from "../terminal/outputs.ts";
import { USUAL_STEP } from "./rewriting/renumber.ts";

/** A script cannot easily press BREAK, so there an empty line ends it too. */
export function* numberLines(
  runtime: Runtime,
  first: number = USUAL_STEP,
  increment: number = USUAL_STEP,
): Task<void> {
  const { host, screen, program } = runtime;
  if (increment === 0) {
    fail("illegalCall");
  }
  yield* startLine(screen);
  for (let number = first; number <= MAX_LINE_NUMBER; number += increment) {
    yield* screen.write(`${number}${program.find(number) === undefined ? " " : "*"}`);
    const { text, lastKey } = yield* host.keyboard.readLine();
    const line = parseLine(`${number} ${text}`, host.edition);
    const isEmpty = !line?.body.length;
    if (lastKey === Key.break || (isEmpty && host.keyboard.isScripted)) {
      return;
    }
    if (line && !isEmpty) {
      yield* enterLine(runtime, line);
    }
  }
}
