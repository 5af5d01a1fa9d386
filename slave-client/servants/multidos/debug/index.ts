// DEBUG: the library command, the entry point, and SHIFT-BREAK.
import type { Task } from "#task";
import { readSwitch } from "../dos/arguments.ts";
import type { ResidentRoutine, Session } from "../session.ts";
import { debuggerOf } from "./debugger.ts";

export function* debugCommand(session: Session, tail: string): Task<void> {
  const isActive = readSwitch(tail);
  debuggerOf(session).isActive = isActive;
  if (isActive) {
    yield* session.console.printLine(
      "DEBUG opens with the next program, or at F9. See HELP DEBUG.",
    );
  }
}

export const DEBUG_CALLS: Readonly<Record<string, ResidentRoutine>> = {
  DEBUG: (session) => debuggerOf(session).enter(),
};

export function installDebug(session: Session): void {
  const debug = debuggerOf(session);
  session.keyboard.chords.set("shiftBreak", () => debug.interrupt());
  session.programs.beforeStart = debug.noteProgram.bind(debug);
}
