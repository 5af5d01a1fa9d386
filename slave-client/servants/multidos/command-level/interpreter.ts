// Runs a line of commands. Each in turn is put at the start of COMBF. If KIM then points to a comma
// there, the next command follows that comma.
import { bytesOf } from "#protocol";
import type { Task } from "#task";
import { runProgram } from "../calls/run-program.ts";
import { LIBRARY } from "../commands/index.ts";
import { argumentsOf, inUpperCase, nameOf } from "../dos/command-line.ts";
import { CommandError, linesOfFailure } from "../dos/errors.ts";
import { hasFlag } from "../dos/flags.ts";
import { readText } from "../dos/text.ts";
import type { Command, Session } from "../session.ts";

/** What a filespec may have after its name, so that DIR/CMD or TIME:1 is a program. */
const FILESPEC_GOES_ON = /^[/.:]/;

/** After an error: a later command may depend on this one, as a KILL does on a COPY. */
export function forgetRestOfLine({ memory, at }: Session): void {
  memory.writeWord(at.KIM, at.COMBF);
}

/** Where KIM points within COMBF, or 0. */
function terminatorOffset({ memory, at, model }: Session): number {
  const offset = memory.readWord(at.KIM) - at.COMBF;
  return offset > 0 && offset < model.commandLength ? offset : 0;
}

/** What COMBF has left to run. */
export function restOfLine(session: Session): string {
  const offset = terminatorOffset(session);
  const rest = readText(session.memory, session.at.COMBF + offset);
  return offset > 0 && rest.startsWith(",") ? rest.slice(1, session.model.commandLength) : "";
}

export function* showingErrors(session: Session, work: () => Task<void>): Task<void> {
  try {
    yield* work();
  } catch (error) {
    yield* session.console.endLine();
    yield* session.console.printLines(linesOfFailure(error));
    forgetRestOfLine(session);
  }
}

/** Runs firmware as the command of that name, with its arguments at `address`. */
export function runFirmwareCommand(
  session: Session,
  name: string,
  command: Command,
  address: number,
): Task<void> {
  const { memory, at } = session;
  const tail = argumentsOf(name, readText(memory, address));
  memory.writeWord(at.KIM, address + tail.length);
  // A message's last blanks are part of it.
  const trimmed = name === "PRINT" ? tail.trimStart() : tail.trim();
  return showingErrors(session, () => command(session, trimmed));
}

function runFirstCommand(session: Session, line: string, sequel?: string): Task<void> {
  const { memory, at } = session;
  const text = hasFlag(session, "keepsCase") ? line : inUpperCase(line);
  const name = nameOf(text);
  const after = text.slice(name.length);
  const isDriveOfDir = name === "DIR" && after.startsWith(":");
  const command = FILESPEC_GOES_ON.test(after) && !isDriveOfDir ? undefined : LIBRARY.get(name);
  memory.write(at.COMBF, bytesOf(`${text}\r`));
  return command
    ? runFirmwareCommand(session, name, command, at.COMBF + name.length)
    : showingErrors(session, () => runProgram(session, text, sequel));
}

/** What is left of a line when its first command has ended. */
export function afterFirstCommand(session: Session, line: string): string {
  const offset = terminatorOffset(session);
  return offset > 0 && line[offset] === "," ? line.slice(offset).replace(/^[\s,]+/, "") : "";
}

/** Shows any error, which also ends the line. Only the prompt's own line has a `sequel`. */
export function* runLine(session: Session, line: string, sequel?: string): Task<void> {
  const { commandLength } = session.model;
  for (let rest = line.replace(/^[\s,]+/, ""); rest !== "";) {
    if (rest.length > commandLength) {
      return yield* showingErrors(session, () => {
        throw new CommandError(`A command has ${commandLength} characters at most.`);
      });
    }
    if (sequel) {
      session.commandLevel.running = rest;
    }
    yield* runFirstCommand(session, rest, sequel);
    rest = afterFirstCommand(session, rest);
  }
}

/** From within another command, whose own line is left as it was. */
export function* execute(session: Session, line: string): Task<void> {
  const { memory, at, model } = session;
  const buffer = memory.read(at.COMBF, model.commandLength + 1);
  const terminator = memory.readWord(at.KIM);
  yield* runLine(session, line);
  memory.write(at.COMBF, buffer);
  memory.writeWord(at.KIM, terminator);
}
