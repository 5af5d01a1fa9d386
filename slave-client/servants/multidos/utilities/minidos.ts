// minidos: a few commands in the middle of any program, which then goes on as it was.
import type { Task } from "#task";
import { Key } from "../../trs80/index.ts";
import { LIBRARY } from "../commands/index.ts";
import { debuggerOf } from "../debug/debugger.ts";
import { letterOf, skipPastedLineEnd, withoutMinidos } from "../dialogue.ts";
import { CommandError, linesOfFailure } from "../dos/errors.ts";
import { numberBetween } from "../dos/parameters.ts";
import { keepingRegisters } from "../dos/registers.ts";
import { saveScreen } from "../hex-page.ts";
import type { Command, Session } from "../session.ts";
import { copy } from "./copy.ts";

const SUMMARY = "Copy, Dir, Kill, List, M debug, Print, Video. BREAK or ! ends.";
const DIRECTORY_OPTIONS: Readonly<Record<string, string>> = { I: "(I)", S: "(I,S)" };
const HIGHEST_BYTE = 0xff;

/** Not through the interpreter, where a comma could start a program over the one that waits. */
function library(name: string): Command {
  return function* (session, tail) {
    yield* LIBRARY.get(name)?.(session, tail) ?? [];
  };
}

const COMMANDS: Readonly<Record<string, Command>> = {
  C: copy,
  D(session, tail) {
    const [, option = "", drive = ""] = /^([IS]?)\s*:?(.*)$/.exec(tail.toUpperCase()) ?? [];
    return library("DIR")(session, `:${drive || "0"} ${DIRECTORY_OPTIONS[option] ?? ""}`);
  },
  K: library("KILL"),
  L: library("LIST"),
  *M(session) {
    debuggerOf(session).isActive = true;
  },
  P: ({ devices }, tail) => devices.put("PR", numberBetween(tail, 0, HIGHEST_BYTE, "P")),
  V: (session) => library(session.display.ram.columns === 64 ? "V80" : "V64")(session, ""),
};

function* obey(session: Session, line: string): Task<void> {
  const command = COMMANDS[line.charAt(0).toUpperCase()];
  try {
    if (!command) {
      throw new CommandError(SUMMARY);
    }
    yield* command(session, line.slice(1).trim());
  } catch (error) {
    yield* session.console.printLines(linesOfFailure(error));
  }
}

function* converse(session: Session): Task<void> {
  const { console, model } = session;
  yield* console.clear();
  yield* console.printLine(SUMMARY);
  for (;;) {
    skipPastedLineEnd(session);
    yield* console.endLine();
    yield* console.print("minidos> ");
    const { text, lastKey } = yield* console.readLine({
      maxLength: model.commandLength,
      *endsAtOnce(key) {
        return letterOf(key) === "!";
      },
    });
    if (lastKey !== Key.enter) {
      skipPastedLineEnd(session);
      return yield* console.endLine();
    }
    yield* text.trim() === "" ? [] : obey(session, text.trim());
  }
}

/** The chord's action. A DO file's keys are not meant for it, so it stays shut while one runs. */
export function* minidos(session: Session): Task<number> {
  const { machine, memory, at, display, doFiles } = session;
  if (memory.readByte(at.MMB) !== 0 || doFiles.isActive) {
    return 0;
  }
  const { columns } = display.ram;
  const restoreScreen = saveScreen(session);
  const fileFlags = memory.readByte(at.SM0);
  yield* keepingRegisters(machine, () => withoutMinidos(session, converse(session)));
  memory.writeByte(at.SM0, fileFlags);
  if (display.ram.columns === columns) {
    restoreScreen();
  }
  return 0;
}
