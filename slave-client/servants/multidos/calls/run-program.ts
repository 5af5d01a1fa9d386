// A command that is not in the library is the filespec of a program, and then its arguments.
import { scanFilespec, withDefaultExtension } from "#disk-store/formats/multidos/index";
import type { Task } from "#task";
import type { Session } from "../session.ts";
import { loadProgram } from "./loader.ts";

export const PROGRAM_EXTENSION = "CMD";

/** `command` is also in COMBF. BC points to it there, as under LDOS, and HL to its arguments. */
export function* runProgram(session: Session, command: string, sequel?: string): Task<void> {
  const { machine, memory, files, programs, at } = session;
  const { spec, end } = scanFilespec(command, 0, files.sm0);
  const name = withDefaultExtension(spec, PROGRAM_EXTENSION);
  const entry = yield* loadProgram(session, name, { toRun: true });
  const argumentsStart = command.length - command.slice(end).trimStart().length;
  memory.writeWord(at.KIM, at.COMBF + end);
  Object.assign(machine.registers, { bc: at.COMBF, hl: at.COMBF + argumentsStart });
  yield* programs.run(entry, files.wasExecuteOnly, sequel);
}
