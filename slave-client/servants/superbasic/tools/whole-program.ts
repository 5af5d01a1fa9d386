// The commands that rewrite the whole program: RENUMBER, CMD"C", "P", "U" and "X", and %.
import type { ProgramLine } from "#disk-store/formats/superbasic/line-text";
import { LINE_HEADER_SIZE, LINE_NUMBER_OFFSET } from "#disk-store/formats/superbasic/program-file";
import { FIRST_TOKEN, MAX_LINE_NUMBER } from "#disk-store/formats/superbasic/tokens";
import type { Task } from "#task";
import { fail } from "../errors.ts";
import type { DirectCommand, Sequel } from "../hooks.ts";
import type { Runtime, Statement } from "../runtime.ts";
import { startLine, writeLine } from "../terminal/outputs.ts";
import { askNumber, parseNumber, writeWords } from "./dialogue.ts";
import { pack, unpack } from "./rewriting/pack.ts";
import { renumber } from "./rewriting/renumber.ts";
import { compress, removeRemarks, resolveLabels } from "./rewriting/shorten.ts";
import { faultsOf } from "./rewriting/targets.ts";

type Rewrite = (lines: readonly ProgramLine[]) => ProgramLine[];

const USUAL_PACKED_LENGTH = 240;
const MAX_PACKED_LENGTH = 65535;
const COMPLETED = "Function completed";

function* check(runtime: Runtime): Task<void> {
  yield* writeWords(runtime, faultsOf(runtime.program.lines()));
  yield* writeLine(runtime.screen, COMPLETED);
}

/** With no program it does nothing, so that one lost by NEW can still be recovered. */
function* rewrite(runtime: Runtime, change: Rewrite): Task<void> {
  const lines = runtime.program.lines();
  if (lines.length > 0) {
    yield* runtime.setProgram(change(lines));
  }
}

function* rewriteIfSound(runtime: Runtime, change: Rewrite): Task<void> {
  const faults = faultsOf(runtime.program.lines());
  if (faults.length === 0) {
    yield* rewrite(runtime, change);
  }
  yield* writeWords(runtime, faults);
  yield* writeLine(runtime.screen, faults.length === 0 ? COMPLETED : "Program unchanged");
}

/** NEW clears only the first link. The rest must still lead from each line to the next. */
function programBeforeNew({ memory, pointers }: Runtime): ProgramLine[] {
  const lines: ProgramLine[] = [];
  let address = pointers.programStart;
  do {
    const number = memory.readWord(address + LINE_NUMBER_OFFSET);
    const start = address + LINE_HEADER_SIZE;
    const next = memory.bytes.indexOf(0, start) + 1;
    const isLinked = lines.length === 0 || memory.readWord(address) === next;
    if (!isLinked || next <= start + 1 || next > pointers.stackTop || number > MAX_LINE_NUMBER) {
      return [];
    }
    lines.push({ number, body: memory.bytes.slice(start, next - 1) });
    address = next;
  } while (memory.readWord(address) !== 0);
  return lines;
}

function* recoverAndCheck(runtime: Runtime): Task<void> {
  const { program, pointers } = runtime;
  // The first variable would have been written over the first line.
  const isUntouched = program.addresses().length === 0 && pointers.free === pointers.variables;
  const lines = isUntouched ? programBeforeNew(runtime) : [];
  // One that has since been cleared leaves a first line with no keyword.
  if (lines[0]?.body.some((code) => code >= FIRST_TOKEN)) {
    yield* runtime.setProgram(lines);
  }
  yield* check(runtime);
}

function* renumberCommand(runtime: Runtime, text: string): Task<Sequel> {
  if (text.trim() === "") {
    yield* recoverAndCheck(runtime);
    return "ready";
  }
  const [first, increment, from, to, ...extra] = text
    .split(",")
    .map((part) => parseNumber(runtime, part));
  if (extra.length > 0) {
    fail("syntax");
  }
  yield* rewriteIfSound(runtime, (lines) => renumber(lines, { first, increment, from, to }));
  return "ready";
}

function* packCommand(runtime: Runtime): Task<void> {
  yield* startLine(runtime.screen);
  const length = yield* askNumber(runtime, "Maximum line length? ", MAX_PACKED_LENGTH);
  const from = (yield* askNumber(runtime, "First line? ")) ?? 0;
  const to = (yield* askNumber(runtime, "Last line? ")) ?? MAX_LINE_NUMBER;
  const maxLength = length === 0 ? Infinity : (length ?? USUAL_PACKED_LENGTH);
  yield* rewriteIfSound(runtime, (lines) => pack(lines, { maxLength, from, to }));
}

/** The text that was being run has moved, so the run ends. */
function endingTheRun(command: (runtime: Runtime) => Task<void>): Statement {
  return function* (runtime) {
    runtime.text.expectStatementEnd();
    yield* command(runtime);
    runtime.isRunning = false;
  };
}

export const REWRITING_LETTERS: Readonly<Record<string, Statement>> = {
  C: endingTheRun((runtime) => rewrite(runtime, (lines) => compress(lines, runtime.host.edition))),
  P: endingTheRun(packCommand),
  U: endingTheRun((runtime) => rewriteIfSound(runtime, unpack)),
  X: endingTheRun(function* (runtime) {
    yield* rewrite(runtime, removeRemarks);
    yield* check(runtime);
  }),
};

export function rewritingCommands(runtime: Runtime): DirectCommand[] {
  const resolver: DirectCommand = {
    pattern: /^ *% *$/,
    *run() {
      yield* rewriteIfSound(runtime, resolveLabels);
      return "ready";
    },
  };
  return [
    { pattern: /^ *:([\d ,.]*)$/, run: ([, text = ""]) => renumberCommand(runtime, text) },
    ...(runtime.hasAddedKeywords ? [resolver] : []),
  ];
}
