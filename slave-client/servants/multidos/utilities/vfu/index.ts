// VFU: copies, moves, purges, runs and prints a choice of a disk's files.
import type { Disk, FileEntry } from "#disk-store/formats/multidos/index";
import { ordinaryFiles } from "#disk-store/formats/multidos/whole-files";
import type { Task } from "#task";
import { inColumns } from "../../commands/columns.ts";
import {
  askKey,
  askText,
  Cancelled,
  CLEAR,
  ENTER,
  heedBreak,
  printPages,
  sendToPrinter,
  showTitle,
} from "../../dialogue.ts";
import { CommandError, linesOfFailure } from "../../dos/errors.ts";
import type { Session } from "../../session.ts";
import { counted, DRIVE_DIGITS } from "../disk-questions.ts";
import { openDisk, openForWriting, requireTwoDisks } from "../open-disks.ts";
import { CELL_WIDTH, Chooser, Exited, type Manner } from "./chooser.ts";
import { CONDITION_LEGEND, CONDITIONS } from "./conditions.ts";

const MENU = "C Copy   E Execute   H Hard copy   M Move   P Purge  CLEAR ends";
const IDENTIFICATION_LENGTH = 8;
/** So that the printout fits in a diskette's jacket. */
const PRINTED_ACROSS = 3;
const SHOWN_ACROSS = 4;

type Filter = (file: FileEntry) => boolean;

function* ask(session: Session, prompt: string, choices: string): Task<string> {
  const key = yield* askKey(session, prompt, choices + CLEAR);
  if (key === CLEAR) {
    throw new Exited();
  }
  return key;
}

function* askDrive(session: Session, prompt = "Drive number? "): Task<number> {
  return Number(yield* ask(session, prompt, DRIVE_DIGITS));
}

function* askManner(session: Session): Task<Manner> {
  const key = yield* ask(session, 'Press "S" for selective, or "T" for total. ', "ST");
  return key === "S" ? "selective" : "total";
}

function* askFilter(session: Session): Task<Filter> {
  const withInvisible = (yield* ask(session, 'Include "INVISIBLE" files? ', "YN")) === "Y";
  const withSystem = (yield* ask(session, 'Include "SYSTEM" files? ', "YN")) === "Y";
  return (file) => (file.isSystem ? withSystem : withInvisible || !file.isInvisible);
}

/** False for R. */
function* confirm(session: Session): Task<boolean> {
  const prompt = 'Press "A" to abort, "ENTER" to execute, or "R" to repeat. ';
  const key = yield* ask(session, prompt, `AR${ENTER}`);
  if (key === "A") {
    throw new Cancelled();
  }
  return key === ENTER;
}

function* filesOf(disk: Disk, filter: Filter): Task<FileEntry[]> {
  return ordinaryFiles(yield* disk.refresh())
    .filter((file) => !file.isHiddenFromVfu && filter(file))
    .sort((one, other) => (one.name < other.name ? -1 : 1));
}

function listOf(files: readonly FileEntry[], across: number): string[] {
  const names = files.map(({ name }) => name);
  return inColumns(names, CELL_WIDTH, across * CELL_WIDTH);
}

function* choose(
  session: Session,
  heading: string,
  files: readonly FileEntry[],
  manner: Manner,
): Task<FileEntry[]> {
  if (files.length === 0) {
    throw new CommandError("There are no such files.");
  }
  for (;;) {
    const chosen = yield* new Chooser(session, files, manner).choose(heading);
    if (manner === "single") {
      return chosen;
    }
    yield* session.console.printLine(`${counted(chosen.length, "file")} marked.`);
    if (yield* confirm(session)) {
      return chosen;
    }
  }
}

function* showOutcome(session: Session, drive: number, filter: Filter): Task<void> {
  const files = yield* filesOf(yield* openDisk(session, drive), filter);
  const heading = `Drive ${drive} now has ${counted(files.length, "such file")}.`;
  yield* printPages(session, [heading, ...listOf(files, SHOWN_ACROSS)]);
}

function* transfer(session: Session, verb: "Copy" | "Move"): Task<void> {
  yield* session.console.printLines(CONDITION_LEGEND);
  const letter = yield* ask(session, "Condition (A/C/D/E/O/S)? ", Object.keys(CONDITIONS).join(""));
  const manner = yield* askManner(session);
  const filter = yield* askFilter(session);
  const from = yield* askDrive(session, "Source drive? ");
  const to = yield* askDrive(session, "Destination drive? ");
  yield* requireTwoDisks(session, from, to);
  const source = yield* (verb === "Move" ? openForWriting : openDisk)(session, from);
  const destination = yield* openForWriting(session, to);
  const offered = yield* filesOf(source, filter);
  for (const { name } of yield* choose(session, `${verb} :${from} to :${to}`, offered, manner)) {
    yield* heedBreak(session);
    // Either disk may have changed while the user was choosing.
    const file = (yield* source.refresh()).find(name);
    const existing = (yield* destination.refresh()).find(name);
    const isWanted = file && !existing?.isHiddenFromVfu && CONDITIONS[letter]?.(file, existing);
    yield* session.console.printLine(`${isWanted ? verb : "Pass over"} ${name}`);
    if (isWanted) {
      yield* destination.writeFile(name, yield* source.openEntry(file).read(), file);
    }
    if (isWanted && verb === "Move") {
      yield* source.kill(name);
    }
  }
  yield* showOutcome(session, to, filter);
}

function* purge(session: Session): Task<void> {
  const manner = yield* askManner(session);
  const filter = yield* askFilter(session);
  const drive = yield* askDrive(session);
  const disk = yield* openForWriting(session, drive);
  const offered = yield* filesOf(disk, filter);
  for (const { name } of yield* choose(session, `Purge :${drive}`, offered, manner)) {
    yield* heedBreak(session);
    yield* session.console.printLine(`Purge ${name}`);
    yield* disk.kill(name);
  }
  yield* showOutcome(session, drive, filter);
}

function* hardCopy(session: Session): Task<void> {
  for (;;) {
    const filter = yield* askFilter(session);
    const disk = yield* openDisk(session, yield* askDrive(session));
    const identification = yield* askText(session, "Identification: ", IDENTIFICATION_LENGTH);
    const files = yield* filesOf(disk, filter);
    const { name, date } = (yield* disk.directory()).label;
    const heading = [identification, name, date].join("  ").trim();
    yield* printPages(session, [heading, ...listOf(files, SHOWN_ACROSS)]);
    if (yield* confirm(session)) {
      return yield* sendToPrinter(session, [heading, ...listOf(files, PRINTED_ACROSS)]);
    }
  }
}

/** Gives the command that runs the chosen file. */
function* pickProgram(session: Session): Task<string | undefined> {
  const drive = yield* askDrive(session);
  const offered = yield* filesOf(yield* openDisk(session, drive), (file) => !file.isSystem);
  const [file] = yield* choose(session, `Execute :${drive}`, offered, "single");
  const spec = `${file?.name}:${drive}`;
  return file && (file.name.endsWith("/CMD") ? spec : `BASIC RUN"${spec}"`);
}

const ACTIONS: Readonly<Record<string, (session: Session) => Task<string | void>>> = {
  C: (session) => transfer(session, "Copy"),
  E: pickProgram,
  H: hardCopy,
  M: (session) => transfer(session, "Move"),
  P: purge,
};

/** Gives a command to run in VFU's place, if one is chosen. */
function* runMenu(session: Session): Task<string | undefined> {
  yield* showTitle(session, "versatile file utility");
  for (let choice = ""; ; choice = "") {
    try {
      yield* session.console.printLines([MENU]);
      choice = yield* ask(session, "Choice ", Object.keys(ACTIONS).join(""));
      const command = yield* ACTIONS[choice]?.(session) ?? [];
      if (command) {
        return command;
      }
    } catch (error) {
      if (error instanceof Exited || (error instanceof Cancelled && choice === "")) {
        return undefined;
      }
      yield* session.console.printLines(error instanceof Cancelled ? [] : linesOfFailure(error));
    }
    yield* session.console.printLine();
  }
}

export function* vfu(session: Session): Task<void> {
  const command = yield* runMenu(session);
  if (command) {
    yield* session.execute(command);
  }
}
