// GEDIT: MULTIDOS manual, "Global editing".
import type { ProgramLine } from "#disk-store/formats/superbasic/line-text";
import { MAX_LINE_NUMBER } from "#disk-store/formats/superbasic/tokens";
import type { Task } from "#task";
import { Key } from "../../trs80/index.ts";
import { fail } from "../errors.ts";
import type { Sequel } from "../hooks.ts";
import { Control } from "../host.ts";
import type { Runtime } from "../runtime.ts";
import { listLines } from "../statements/editing.ts";
import { writeLine } from "../terminal/outputs.ts";
import { ask, askNumber, lineNumbered, parseNumber } from "./dialogue.ts";
import { LAST_GRAPHIC, LAST_SPACE_CODE, packCharacters } from "./rewriting/graphics.ts";
import { bodyOf, COLON, itemsOf, trimmed, type Item } from "./rewriting/items.ts";
import { readyForMore } from "./rewriting/pack.ts";
import { findSplit, parsePattern, plainPattern, substitute } from "./rewriting/substitution.ts";
import { withoutEmptyLines } from "./rewriting/targets.ts";

type Change = (items: readonly Item[]) => { result: Pick<Item, "stored">[]; count: number };
type Range = readonly [first: number, last: number];

/** As the replacement, this deletes the target. */
const DELETION = String.fromCharCode(Key.shiftAt);
const LAST_PACKED_CODE = new Map([
  ["+", LAST_GRAPHIC],
  ["*", LAST_SPACE_CODE],
]);

function* askRange(runtime: Runtime): Task<Range> {
  const first = (yield* askNumber(runtime, "Line A? ")) ?? 0;
  return [first, (yield* askNumber(runtime, "Line B? ")) ?? MAX_LINE_NUMBER];
}

/** If memory runs out part of the way through, nothing changes. */
function* changeLines(runtime: Runtime, [first, last]: Range, change: Change): Task<void> {
  const lines = runtime.program.lines();
  let total = 0;
  let lastChanged: number | undefined;
  for (const [index, { number, body }] of lines.entries()) {
    const changed = number >= first && number <= last ? change(itemsOf(body)) : undefined;
    if (changed?.count) {
      lines[index] = { number, body: bodyOf(changed.result) };
      total += changed.count;
      lastChanged = number;
      if (!runtime.program.hasRoomFor(lines)) {
        fail("outOfMemory", `Out of MEM in ${number}`);
      }
    }
  }
  if (lastChanged === undefined) {
    return yield* writeLine(runtime.screen, "No changes");
  }
  yield* runtime.setProgram(withoutEmptyLines(lines));
  const summary = total === 1 ? "1 change, in" : `${total} changes, the last in`;
  yield* writeLine(runtime.screen, `${summary} ${lastChanged}`);
}

function* replace(runtime: Runtime, target: string): Task<void> {
  const { edition } = runtime.host;
  const pattern = parsePattern(target, edition);
  const range = yield* askRange(runtime);
  for (;;) {
    const answer = yield* ask(runtime, "R=");
    if (answer === "") {
      return;
    }
    if (/^ *Y/i.test(yield* ask(runtime, "Use it? "))) {
      const replacement = answer === DELETION ? "" : answer;
      return yield* changeLines(runtime, range, (items) =>
        substitute(items, pattern, replacement, edition),
      );
    }
  }
}

/** Puts new lines in the place of some, and lists them. */
function* splice(
  runtime: Runtime,
  first: ProgramLine,
  count: number,
  added: readonly ProgramLine[],
): Task<void> {
  const lines = runtime.program.lines();
  const place = lines.findIndex(({ number }) => number === first.number);
  yield* runtime.setProgram(lines.toSpliced(place, count, ...added));
  yield* listLines(runtime, added);
}

/** References to the merged line are left as they are. */
function* merge(runtime: Runtime, number: number | undefined): Task<void> {
  const line = lineNumbered(runtime, number);
  const lines = runtime.program.lines();
  const previous =
    lines[lines.findIndex((each) => each.number === number) - 1] ??
    fail("illegalCall", `No line comes before ${number}`);
  const start =
    readyForMore(itemsOf(previous.body)) ??
    fail("illegalCall", `Line ${previous.number} ends in a remark or in open DATA`);
  const body = bodyOf([...start, COLON, ...itemsOf(line.body)]);
  yield* splice(runtime, previous, 2, [{ number: previous.number, body }]);
}

/** The new line comes next in memory, even if its number says otherwise. */
function* split(runtime: Runtime, target: string): Task<void> {
  const line = lineNumbered(runtime, yield* askNumber(runtime, "Line A? "));
  const number = (yield* askNumber(runtime, "Line B? ")) ?? line.number + 1;
  const isTaken = runtime.program.lines().some((each) => each.number === number);
  if (isTaken || number < line.number || number > MAX_LINE_NUMBER) {
    fail("illegalCall", `Line B must be a new number above ${line.number}`);
  }
  const items = itemsOf(line.body);
  const colon = findSplit(items, plainPattern(target.trimStart(), runtime.host.edition));
  if (colon < 0) {
    return yield* writeLine(runtime.screen, "No changes");
  }
  yield* splice(runtime, line, 1, [
    { number: line.number, body: bodyOf(trimmed(items.slice(0, colon))) },
    { number, body: bodyOf(trimmed(items.slice(colon))) },
  ]);
}

function* obey(runtime: Runtime, target: string): Task<void> {
  const lastCode = LAST_PACKED_CODE.get(target);
  if (lastCode) {
    const range = yield* askRange(runtime);
    yield* changeLines(runtime, range, (items) => packCharacters(items, lastCode));
  } else if (/^\/ *(\d+|\.) *$/.test(target)) {
    yield* merge(runtime, parseNumber(runtime, target.slice(1)));
  } else if (target.startsWith("-")) {
    yield* split(runtime, target.slice(1));
  } else {
    yield* replace(runtime, target);
  }
}

/** A script gets one change for each call, lest its next lines be taken for targets. */
export function* globalEdit(runtime: Runtime): Task<Sequel> {
  yield* runtime.screen.write(Control.clearScreen);
  do {
    const target = yield* ask(runtime, "T=");
    if (target === "") {
      break;
    }
    yield* obey(runtime, target);
  } while (!runtime.host.keyboard.isScripted);
  return "ready";
}
