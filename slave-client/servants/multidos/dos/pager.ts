// Long listings: they stop at BREAK, hold at SHIFT-@, and pause when the screen is full.
import type { Task } from "#task";
import { Key } from "../../trs80/index.ts";
import type { Console } from "./console.ts";

const SPACE_BAR = 0x20;

/** After a page the space bar gives one more line, and any other key a page. False at BREAK. */
export function* showInPages(
  console: Console,
  lines: Iterable<string>,
  linesPerPage: number,
): Task<boolean> {
  let left = linesPerPage;
  for (const line of lines) {
    if (left === 0) {
      const key = yield* console.pause();
      if (key === Key.break) {
        return false;
      }
      left = key === SPACE_BAR ? 1 : linesPerPage;
    }
    if (yield* console.isInterrupted()) {
      return false;
    }
    yield* console.printLine(line);
    left--;
  }
  return true;
}
