// MicroDoZ's commands (MicroDoZ manual §2).
import { RefusedError } from "#disk-store/formats/errors";
import { NAME_LENGTH } from "#disk-store/formats/microdoz/directory";
import type { Task } from "#task";
import { splitCommand, type Split } from "../command-buffer.ts";
import type { MicroDoz } from "../microdoz.ts";
import { Arguments } from "./arguments.ts";
import type { Caller, Command } from "./command.ts";
import { createFile, deleteFile, renameFile, setFlags, typeFile } from "./entries.ts";
import { go, impliedGo, jumpToProgram, unknownCommand } from "./go.ts";
import { initialiseDisk } from "./initialise.ts";
import { listDirectory } from "./list.ts";
import { clearScreen, setAttribute, setDevice, setDrive } from "./settings.ts";
import { loadFile, readDisk, saveFile, writeDisk } from "./transfers.ts";

const COMMANDS = new Map<string, Command>([
  ["LI", listDirectory],
  ["IN", initialiseDisk],
  ["RD", readDisk],
  ["WR", writeDisk],
  ["LF", loadFile],
  ["SF", saveFile],
  ["JP", jumpToProgram],
  ["GO", go],
  ["CR", createFile],
  ["TY", typeFile],
  ["DE", deleteFile],
  ["OD", setDevice("outputDevice")],
  ["ID", setDevice("inputDevice")],
  ["CL", clearScreen],
  ["DD", setDrive],
  ["RE", renameFile],
  ["RO", setFlags({ readOnly: true })],
  ["WE", setFlags({ readOnly: false })],
  ["SS", setFlags({ system: true })],
  ["NS", setFlags({ system: false })],
  ["AF", setAttribute],
]);

const COMMAND_NAME_LENGTH = 2;
const HARMLESS_COMMANDS = ["GO", "JP", "LF"];

function* runCommand(doz: MicroDoz, line: Split, caller: Caller): Task<void> {
  const text = line.command.trimStart();
  const name = text.slice(0, COMMAND_NAME_LENGTH).toUpperCase();
  const command = COMMANDS.get(name);
  const invocation = { doz, line, caller, args: new Arguments(text.slice(COMMAND_NAME_LENGTH)) };
  const [word = ""] = text.split(/[ ,]/);
  if (command && /^..(#?\d*|#.*)$/.test(word)) {
    return yield* command(invocation);
  }
  // An argument may follow its command with no space, as in GOBASIC. But a program's name comes
  // first, or WELCOME could not be run; and a user's RENAME X must not be taken for RE NAME X.
  if (word.length <= NAME_LENGTH) {
    yield* impliedGo({ ...invocation, args: new Arguments(text) });
  }
  if (!command || (caller === "user" && !HARMLESS_COMMANDS.includes(name))) {
    throw unknownCommand(word);
  }
  try {
    yield* command(invocation);
  } catch (error) {
    const isMisread =
      error instanceof RefusedError && ["invalid", "missing"].includes(error.refusal);
    throw isMisread ? unknownCommand(word) : error;
  }
}

/** Runs a line of commands. It throws at the first that fails, and never returns from a GO or JP. */
export function* runCommands(doz: MicroDoz, text: string, caller: Caller = "program"): Task<void> {
  for (let line = splitCommand(text); ; line = splitCommand(line.rest)) {
    if (line.command.trim() !== "") {
      yield* runCommand(doz, line, caller);
    }
    if (line.rest === "") {
      return;
    }
  }
}
