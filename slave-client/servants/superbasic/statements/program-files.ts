// RUN, LOAD, SAVE, MERGE, and NAME, which chains to another program.
import type { ProgramLine } from "#disk-store/formats/superbasic/line-text";
import {
  fromProgramFile,
  mergeLines,
  ProgramFileError,
  toAsciiFile,
  toTokenisedFile,
} from "#disk-store/formats/superbasic/program-file";
import { Token } from "#disk-store/formats/superbasic/tokens";
import type { Task } from "#task";
import { fail } from "../errors.ts";
import { evaluate } from "../expressions/evaluate.ts";
import { DIRECT_LINE } from "../memory/pointers.ts";
import { FUNCTION_MARK } from "../memory/variables.ts";
import type { Runtime, Statements } from "../runtime.ts";
import { Char, isDigit } from "../text-cursor.ts";
import { asString } from "../values.ts";
import { locate, takeTarget } from "./targets.ts";

interface Loaded {
  readonly lines: ProgramLine[];
  readonly keepsFilesOpen: boolean;
  readonly isExecuteOnly: boolean;
}

/** A filespec, and whether a comma and one of these letters follow it. */
function* takeFilespec(runtime: Runtime, ...letters: string[]): Task<[string, hasOption: boolean]> {
  const { text } = runtime;
  const filespec = asString(yield* evaluate(runtime));
  const hasOption = text.accept(Char.comma);
  if (hasOption && !letters.some((letter) => text.acceptLetter(letter))) {
    fail("syntax");
  }
  text.expectStatementEnd();
  return [filespec, hasOption];
}

/** The whole file is read and checked before the program in memory is touched. */
function* readProgram({ host }: Runtime, filespec: string, toRun = false): Task<ProgramLine[]> {
  const data = yield* host.files.load(filespec, toRun);
  try {
    return fromProgramFile(data, host.edition);
  } catch (error) {
    if (error instanceof ProgramFileError) {
      fail("badFileData", error.message);
    }
    throw error;
  }
}

/** The option is R on every TRS-80, and reads as B in our copy of the manual. */
function* takeProgram(runtime: Runtime, alwaysRuns: boolean): Task<Loaded> {
  const [filespec, keepsFilesOpen] = yield* takeFilespec(runtime, "R", "B");
  const lines = yield* readProgram(runtime, filespec, alwaysRuns || keepsFilesOpen);
  return { lines, keepsFilesOpen, isExecuteOnly: runtime.host.files.wasExecuteOnly ?? false };
}

function* replaceProgram(runtime: Runtime, loaded: Loaded): Task<void> {
  yield* runtime.setProgram(loaded.lines, loaded.keepsFilesOpen);
  runtime.isExecuteOnly = loaded.isExecuteOnly;
  start(runtime);
}

function start(runtime: Runtime, line: number = runtime.pointers.programStart): void {
  runtime.pointers.currentLine = DIRECT_LINE;
  runtime.jumpTo(line);
}

function* run(runtime: Runtime): Task<void> {
  const { text, buffers } = runtime;
  const hasTarget = isDigit(text.peek()) || text.peek() === Token.LABEL;
  if (!hasTarget && !text.isAtStatementEnd) {
    return yield* replaceProgram(runtime, yield* takeProgram(runtime, true));
  }
  const line = hasTarget ? locate(runtime, takeTarget(runtime)) : undefined;
  yield* buffers.closeAll();
  runtime.clearVariables();
  start(runtime, line);
}

function* load(runtime: Runtime): Task<void> {
  const loaded = yield* takeProgram(runtime, false);
  yield* replaceProgram(runtime, loaded);
  runtime.isRunning = loaded.keepsFilesOpen;
}

function* merge(runtime: Runtime): Task<void> {
  const [filespec] = yield* takeFilespec(runtime);
  const added = yield* readProgram(runtime, filespec);
  yield* runtime.setProgram(mergeLines(runtime.program.lines(), added));
  runtime.isRunning = false;
}

function* save(runtime: Runtime): Task<void> {
  const [filespec, isAscii] = yield* takeFilespec(runtime, "A");
  const lines = runtime.program.lines();
  const data = isAscii ? toAsciiFile(lines) : toTokenisedFile(lines, runtime.pointers.programStart);
  yield* runtime.host.files.save(filespec, data);
}

/** Functions, and strings that lie in the program's text, go with that text. */
function dropProgramReferences({ variables, strings, program, memory }: Runtime): void {
  for (const descriptor of variables.stringDescriptors()) {
    if (program.contains(strings.addressOf(descriptor))) {
      strings.point(descriptor, 0, 0);
    }
  }
  for (const { letters, address } of variables.scalars()) {
    if (letters & FUNCTION_MARK) {
      memory.writeWord(address, 0);
    }
  }
}

function* chain(runtime: Runtime): Task<void> {
  const { program, pointers, memory, buffers } = runtime;
  const { lines, keepsFilesOpen, isExecuteOnly } = yield* takeProgram(runtime, true);
  const { variables, arrays, free } = pointers;
  program.checkRoomFor(lines, free - variables);
  if (!keepsFilesOpen) {
    yield* buffers.closeAll();
  }
  dropProgramReferences(runtime);
  const kept = memory.read(variables, free - variables);
  runtime.forgetPlaces();
  program.store(lines);
  runtime.isExecuteOnly = isExecuteOnly;
  memory.write(pointers.variables, kept);
  pointers.arrays = pointers.variables + arrays - variables;
  pointers.free = pointers.variables + kept.length;
  start(runtime);
}

export const programFileStatements: Statements = {
  RUN: run,
  LOAD: load,
  MERGE: merge,
  SAVE: save,
  NAME: chain,
};
