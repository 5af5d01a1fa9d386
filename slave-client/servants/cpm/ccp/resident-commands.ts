// DIR, ERA, REN, SAVE, TYPE and USER. None of them disturbs the program that is in memory.
import { At, NAME_LENGTH } from "#disk-store/formats/cpm/entry";
import { RECORD_SIZE } from "#disk-store/formats/cpm/geometry";
import { textOf } from "#protocol";
import type { Task } from "#task";
import { Call } from "../bdos/calls.ts";
import { driveLabel, END_OF_FILE, NEW_LINE } from "../characters.ts";
import type { Fcb } from "../files/fcb.ts";
import { Address } from "../memory-map.ts";
import { NewFile } from "../new-file.ts";
import type { Program } from "../program.ts";
import { BadCommand, type CommandLine } from "./command-line.ts";

const EVERY_FILE = "????????.???";
const NAMES_PER_LINE = 4;
const RECORDS_PER_PAGE = 2;
const MAX_PAGES = 255;
const MAX_USER_AT_PROMPT = 15;

type ResidentCommand = (program: Program, line: CommandLine) => Task<void>;

function takeOneFile(line: CommandLine): Fcb {
  const fcb = line.takeName();
  if (fcb.isAmbiguous || fcb.fileName === "") {
    throw new BadCommand(line);
  }
  return fcb;
}

function takeNumber(line: CommandLine, max: number): number {
  line.takeName();
  if (!/^\d+$/.test(line.word) || Number(line.word) > max) {
    throw new BadCommand(line);
  }
  return Number(line.word);
}

function* directory(program: Program, line: CommandLine): Task<void> {
  const fcb = line.takeName();
  fcb.fileName = fcb.fileName || EVERY_FILE;
  const entries = yield* program.search(fcb);
  if (entries.length === 0) {
    return yield* program.printLine("NO FILE");
  }
  const label = driveLabel(yield* program.driveOf(fcb));
  const shown = entries.filter((entry) => !entry.hasAttribute(At.system));
  for (const [index, { paddedName }] of shown.entries()) {
    const lead = index % NAMES_PER_LINE === 0 ? NEW_LINE + label : " :";
    yield* program.print(
      `${lead} ${paddedName.slice(0, NAME_LENGTH)} ${paddedName.slice(NAME_LENGTH)}`,
    );
  }
}

function* erase(program: Program, line: CommandLine): Task<void> {
  const fcb = line.takeName();
  if (fcb.fileName === EVERY_FILE) {
    yield* program.printLine("ALL (Y/N)?");
    if ((yield* program.readLine()) !== "Y") {
      return;
    }
  }
  if (!(yield* program.succeeds(Call.delete, fcb))) {
    yield* program.printLine("NO FILE");
  }
}

function* rename(program: Program, line: CommandLine): Task<void> {
  const target = takeOneFile(line);
  if (!line.take("=")) {
    throw new BadCommand(line);
  }
  const source = takeOneFile(line);
  if (source.drive !== 0 && target.drive !== 0 && source.drive !== target.drive) {
    throw new BadCommand(line);
  }
  source.drive ||= target.drive;
  target.drive = source.drive;
  source.second.fileName = target.fileName;
  if (yield* program.succeeds(Call.searchFirst, target)) {
    yield* program.printLine("FILE EXISTS");
  } else if (!(yield* program.succeeds(Call.rename, source))) {
    yield* program.printLine("NO FILE");
  }
}

function* save(program: Program, line: CommandLine): Task<void> {
  const records = takeNumber(line, MAX_PAGES) * RECORDS_PER_PAGE;
  const name = takeOneFile(line);
  const file = new NewFile(program, name);
  if (yield* file.isProtected()) {
    // This is refused with CP/M's own message, before anything is written.
    yield* program.file(Call.delete, name);
    return;
  }
  let hasRoom = yield* file.begin();
  for (let record = 0; hasRoom && record < records; record++) {
    const address = Address.program + record * RECORD_SIZE;
    hasRoom = yield* file.write(program.machine.memory.read(address, RECORD_SIZE));
  }
  if (!hasRoom || !(yield* file.finish())) {
    yield* file.discard();
    yield* program.printLine("NO SPACE");
  }
}

function* type(program: Program, line: CommandLine): Task<void> {
  const fcb = takeOneFile(line);
  if (!(yield* program.succeeds(Call.open, fcb))) {
    throw new BadCommand(line);
  }
  yield* program.print(NEW_LINE);
  for (let record = yield* program.read(fcb); record; record = yield* program.read(fcb)) {
    const [text = "", afterEnd] = textOf(record).split(END_OF_FILE);
    yield* program.print(text);
    if (afterEnd !== undefined || (yield* program.isInterrupted())) {
      return;
    }
  }
}

function* user(program: Program, line: CommandLine): Task<void> {
  yield* program.call(Call.userNumber, takeNumber(line, MAX_USER_AT_PROMPT));
}

export const RESIDENT_COMMANDS = new Map<string, ResidentCommand>([
  ["DIR", directory],
  ["ERA", erase],
  ["REN", rename],
  ["SAVE", save],
  ["TYPE", type],
  ["USER", user],
]);
