// A command that is not in the library is a program.
import { DosCode, DosError } from "../../../../disk-store/formats/multidos/index.ts";
import type { Task } from "../../../../disk-store/formats/task.ts";
import type { Session } from "../session.ts";
import { BUILT_IN_PROGRAMS } from "../utilities/index.ts";
import { argumentsOf, nameOf } from "./command-line.ts";

/** `command` is also in COMBF. */
export function* runProgram(session: Session, command: string): Task<void> {
  const name = nameOf(command);
  const program = BUILT_IN_PROGRAMS.get(name);
  if (!program) {
    throw new DosError(DosCode.programNotFound);
  }
  const tail = argumentsOf(name, command.slice(name.length));
  session.memory.writeWord(session.at.KIM, session.at.COMBF + name.length + tail.length);
  yield* program(session, tail.trim());
}
