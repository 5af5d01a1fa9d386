// SUPERBASIC: Level II and Disk BASIC. It reads the tokenised program where it lies in memory.
//
//   interpreter.ts  the READY loop          statements/  expressions/  the language
//   execution.ts    the statement loop      memory/      the Level II layout
//   host.ts         what it needs; board/   numbers/     binary arithmetic and its formats
//   hooks.ts        where tools join        files/  terminal/
import { setFlag } from "../dos/flags.ts";
import type { Command } from "../session.ts";
import { BoardHost } from "./board/host.ts";
import { plantUsrRoutines } from "./board/machine-code.ts";
import type { Toolkit } from "./hooks.ts";
import { Interpreter } from "./interpreter.ts";

export { USR_ROUTINES } from "./board/machine-code.ts";

/** The built-in program: BASIC with these tools. */
export function superbasic(toolkit?: Toolkit): Command {
  return function* (session, tail) {
    const host = new BoardHost(session);
    const { sp } = session.machine.registers;
    plantUsrRoutines(session);
    setFlag(session, "inBasic", true);
    yield* new Interpreter(host, toolkit).converse(tail);
    setFlag(session, "inBasic", false);
    host.setStack(sp);
  };
}
