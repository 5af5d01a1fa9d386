// The commands that can only be typed at READY. Each gets the rest of its line, as typed.
import { renumberReferences } from "#disk-store/formats/bazic/line-text";
import { blocksFor, programSize } from "#disk-store/formats/bazic/program-file";
import { listLine } from "#disk-store/formats/bazic/program-text";
import { MAX_LINE_NUMBER } from "#disk-store/formats/bazic/tokens";
import { FileType, NAME_LENGTH, type Entry } from "#disk-store/formats/microdoz/directory";
import { visibleEntries } from "#disk-store/formats/microdoz/names";
import type { Task } from "#task";
import { hex } from "../../hex.ts";
import { fail, MAX_WORD } from "./errors.ts";
import { execute } from "./execution.ts";
import { blocksOf } from "./files/directory.ts";
import { loadProgram, saveNewProgram, saveProgram } from "./files/program-files.ts";
import type { Device } from "./runtime/devices.ts";
import type { Runtime } from "./runtime/runtime.ts";

export type Command = (runtime: Runtime, text: string) => Task<void>;

export const DEFAULT_NUMBERING = 10;

/** At most `count` numbers, separated by commas. */
export function numbersIn(text: string, count: number): number[] {
  const parts = text === "" ? [] : text.split(",");
  const isLegal = (part: string): boolean => /^ *\d+ *$/.test(part) && Number(part) <= MAX_WORD;
  return parts.length <= count && parts.every(isLegal) ? parts.map(Number) : fail("ARG");
}

/** In "10,2" the first is a file and the second its drive. */
const LINE_AND_FILE = /^(\d+) *, *(?!\d$)(.+)$/;

function fileNameIn(text: string): string {
  return /^"([^"]*)"$/.exec(text)?.[1] ?? text;
}

function splitDevice(runtime: Runtime, text: string): { device: Device; rest: string } {
  const [, number = "0", rest = text] = /^# *(\d+) *,? *(.*)$/.exec(text) ?? [];
  return { device: runtime.device(Number(number)), rest };
}

/** Prints lines until they are done or Control-C comes. */
function* printAll({ host }: Runtime, device: Device, lines: readonly string[]): Task<void> {
  for (const line of lines) {
    if (host.isControlCEnabled && (yield* host.console.takeControlC(0))) {
      return;
    }
    yield* device.printUnwrappedLine(line);
  }
}

function* run(runtime: Runtime, text: string): Task<void> {
  const [line] = numbersIn(text, 1);
  yield* runtime.device().printLine();
  yield* runtime.restart(line);
  yield* execute(runtime);
}

function* chain(runtime: Runtime, text: string): Task<void> {
  yield* runtime.chain(fileNameIn(text));
  yield* execute(runtime);
}

function* continueProgram(runtime: Runtime, text: string): Task<void> {
  numbersIn(text, 0);
  const { step, temporaries } = runtime.continuation ?? fail("CONTINUE");
  runtime.continuation = undefined;
  runtime.nextStep = step;
  runtime.temporaries = temporaries;
  yield* execute(runtime);
}

function* list(runtime: Runtime, text: string): Task<void> {
  const { device, rest } = splitDevice(runtime, text);
  const numbers = numbersIn(rest.replace(/,$/, ""), 2);
  const [first = 0, last = MAX_LINE_NUMBER] = numbers;
  const inRange = runtime.lines.filter(({ number }) => number >= first && number <= last);
  const isOneLine = numbers.length === 1 && !rest.endsWith(",");
  yield* printAll(runtime, device, [
    "",
    ...inRange.slice(0, isOneLine ? 1 : Infinity).map(listLine),
  ]);
}

function* deleteLines(runtime: Runtime, text: string): Task<void> {
  const [first, last] = numbersIn(text, 2);
  if (first === undefined || last === undefined || last < first) {
    fail("ARG");
  }
  if (![first, last].every((end) => runtime.lines.some(({ number }) => number === end))) {
    fail("LINE NUMBER");
  }
  runtime.replaceProgram(runtime.lines.filter(({ number }) => number < first || number > last));
}

function* renumber(runtime: Runtime, text: string): Task<void> {
  const [first = DEFAULT_NUMBERING, step = DEFAULT_NUMBERING] = numbersIn(text, 2);
  const { lines } = runtime;
  if (step === 0 || first + (lines.length - 1) * step > MAX_LINE_NUMBER) {
    fail("OUT OF BOUNDS");
  }
  const newNumbers = new Map(lines.map((line, index) => [line.number, first + index * step]));
  runtime.replaceProgram(
    lines.map((line, index) => ({
      number: first + index * step,
      text: renumberReferences(line.text, newNumbers),
    })),
  );
}

function describeEntry(entry: Entry): string {
  const columns = [
    entry.name.padEnd(NAME_LENGTH),
    String(entry.address).padStart(5),
    String(blocksOf(entry)).padStart(5),
    entry.doubleDensity ? "D" : " ",
    String(entry.type).padStart(2),
  ];
  const goAddress = hex(entry.detail, 4);
  return [...columns, ...(entry.type === FileType.machineCode ? [goAddress] : [])].join(" ");
}

function* catalogue(runtime: Runtime, text: string): Task<void> {
  const { device, rest } = splitDevice(runtime, text);
  const [drive] = numbersIn(rest, 1);
  const volume = yield* (runtime.host.disk(drive) ?? fail("ARG")).volume();
  const { bytes } = yield* volume.readDirectory();
  yield* printAll(
    runtime,
    device,
    visibleEntries(bytes, runtime.host.fileAttribute).map(describeEntry),
  );
}

function saveNew(runtime: Runtime, text: string): Task<void> {
  const [, name = text, blocks] = /^(.*[^ ,]) +(\d+)$/.exec(text) ?? [];
  const [size] = numbersIn(blocks ?? "", 1);
  return saveNewProgram(runtime.host, fileNameIn(name), runtime.lines, size);
}

function* setMemoryTop(runtime: Runtime, text: string): Task<void> {
  const [top] = numbersIn(text, 1);
  const { start, end } = runtime.host.workspace;
  if (top === undefined || top >= end || top < start + programSize(runtime.lines)) {
    fail("ARG");
  }
  runtime.clearState();
  runtime.workspaceEnd = top + 1;
}

function* leave(runtime: Runtime, text: string): Task<void> {
  numbersIn(text, 0);
  yield* runtime.channels.closeAll();
  runtime.host.leave();
}

export const COMMANDS: ReadonlyMap<string, Command> = new Map(
  Object.entries<Command>({
    RUN: run,
    CHAIN: chain,
    CONT: continueProgram,
    LIST: list,
    DEL: deleteLines,
    REN: renumber,
    CAT: catalogue,
    MEMSET: setMemoryTop,
    BYE: leave,
    NSAVE: saveNew,
    SAVE: (runtime, text) => saveProgram(runtime.host, fileNameIn(text), runtime.lines),
    *LOAD(runtime, text) {
      runtime.replaceProgram(yield* loadProgram(runtime.host, fileNameIn(text)));
    },
    *APPEND(runtime, text) {
      const [, line, name = text] = LINE_AND_FILE.exec(text) ?? [];
      yield* runtime.append(fileNameIn(name), line === undefined ? undefined : Number(line));
      runtime.clearState();
    },
    *SCR(runtime, text) {
      numbersIn(text, 0);
      runtime.replaceProgram([]);
    },
    PSIZE: (runtime) =>
      runtime.device().printLine(`${blocksFor(programSize(runtime.lines))} BLOCKS`),
  }),
);
