// MULTIDOS manual, "Single keystroke commands" and "Single letter commands".
import { listLine, type ProgramLine } from "#disk-store/formats/superbasic/line-text";
import { mergeLines } from "#disk-store/formats/superbasic/program-file";
import type { Task } from "#task";
import { Key } from "../../trs80/index.ts";
import { fail } from "../errors.ts";
import type { DirectCommand, Sequel } from "../hooks.ts";
import type { Runtime } from "../runtime.ts";
import { listLines } from "../statements/editing.ts";
import { startLine } from "../terminal/outputs.ts";
import { Char } from "../text-cursor.ts";
import { numberLines } from "./auto.ts";
import { lineNumbered, parseNumber } from "./dialogue.ts";
import { editLine } from "./line-editor.ts";

type Choice = (lines: readonly ProgramLine[], runtime: Runtime) => ProgramLine | undefined;

const SLASH = 0x2f;

/** At either end of the program the arrows stay where they are. */
const previousLine: Choice = (lines, { pointers }) =>
  lines.findLast(({ number }) => number < pointers.dotLine) ?? lines[0];
const nextLine: Choice = (lines, { pointers }) =>
  lines.find(({ number }) => number > pointers.dotLine) ?? lines.at(-1);

const LISTING_KEYS = new Map<number, Choice>([
  [Char.point, (_, runtime) => lineNumbered(runtime, runtime.pointers.dotLine)],
  [SLASH, (_, runtime) => lineNumbered(runtime, runtime.pointers.breakLine)],
  [Key.up, previousLine],
  [Key.down, nextLine],
  [Key.shiftUp, (lines) => lines[0]],
  [Key.shiftRight, (lines) => lines.at(-1)],
  [Key.shiftDown, (lines) => lines.at(-1)],
]);

/** The letters that only stand for a keyword, and what may follow each. */
const ABBREVIATIONS: readonly [RegExp, string][] = [
  [/^ *A([\d ,.]*)$/i, "AUTO"],
  [/^ *C( *)$/i, "CONT"],
  [/^ *D([\d .-]*)$/i, "DELETE"],
  [/^ *K( *".*)$/is, "KILL"],
  [/^ *L([\d .-]*)$/i, "LIST"],
  [/^ *L( *".*)$/is, "LOAD"],
  [/^ *R([\d ]*| *".*| +LABEL *".*)$/is, "RUN"],
  [/^ *S( *".*)$/is, "SAVE"],
];

export function singleKeystrokes(runtime: Runtime): Map<number, () => Task<Sequel>> {
  const keys = new Map<number, () => Task<Sequel>>([
    [Char.comma, () => editLine(runtime, undefined)],
  ]);
  for (const [key, choose] of LISTING_KEYS) {
    keys.set(key, function* () {
      const line = choose(runtime.program.lines(), runtime);
      yield* startLine(runtime.screen);
      yield* listLines(runtime, line ? [line] : []);
      return "prompt";
    });
  }
  return keys;
}

function* listPage(runtime: Runtime, first: number = runtime.pointers.dotLine): Task<Sequel> {
  const { rows, columns } = runtime.host.screen;
  const page: ProgramLine[] = [];
  // One row is for the prompt.
  let rowsUsed = 1;
  for (const line of runtime.program.lines().filter(({ number }) => number >= first)) {
    for (const part of listLine(line).split("\n")) {
      rowsUsed += Math.floor(part.length / columns) + 1;
    }
    if (rowsUsed > rows && page.length > 0) {
      break;
    }
    page.push(line);
  }
  yield* listLines(runtime, page);
  return "prompt";
}

/** Neither M nor N changes the lines that refer to this one. */
function* copyLine(runtime: Runtime, [, letter, from, to]: RegExpExecArray): Task<Sequel> {
  const { number, body } = lineNumbered(runtime, parseNumber(runtime, from));
  const copy = { number: parseNumber(runtime, to) ?? fail("syntax"), body };
  const isMoved = letter?.toUpperCase() === "M";
  const kept = runtime.program.lines().filter((line) => !isMoved || line.number !== number);
  yield* runtime.setProgram(mergeLines(kept, [copy]));
  runtime.pointers.dotLine = copy.number;
  return "prompt";
}

export function singleLetters(runtime: Runtime): DirectCommand[] {
  const keystrokes = singleKeystrokes(runtime);
  return [
    ...ABBREVIATIONS.map(([pattern, keyword]): DirectCommand => ({
      pattern,
      *run([, rest = ""]) {
        return { line: keyword + rest };
      },
    })),
    // A script has no single keystrokes, and gives them as lines.
    { pattern: /^ *([.,/]) *$/, run: ([, key = ""]) => keystrokes.get(key.charCodeAt(0))!() },
    {
      pattern: /^ *(?:E|EDIT) *(\d*|\.) *$/i,
      run: ([, number]) => editLine(runtime, parseNumber(runtime, number)),
    },
    {
      pattern: /^ *I *$/i,
      *run() {
        yield* numberLines(runtime, runtime.pointers.dotLine + 1, 1);
        return "ready";
      },
    },
    { pattern: /^ *([MN]) *(\d+|\.) *, *(\d+|\.) *$/i, run: (match) => copyLine(runtime, match) },
    {
      pattern: /^ *P *(\d*|\.) *$/i,
      run: ([, number]) => listPage(runtime, parseNumber(runtime, number)),
    },
  ];
}
