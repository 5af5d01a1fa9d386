// SUPERBASIC: Level II and Disk BASIC. It reads the tokenised program where it lies in memory.
//
//   interpreter.ts  the READY loop          statements/  expressions/  the language
//   execution.ts    the statement loop      memory/      the Level II layout
//   host.ts         what it needs; board/   numbers/     binary arithmetic and its formats
//   hooks.ts        where tools join        floats/      the bytes of single and double precision
import { setFlag, type Command, type Language } from "../multidos/index.ts";
import { BoardHost } from "./board/host.ts";
import { plantUsrRoutines, USR_ROUTINES } from "./board/machine-code.ts";
import { GRAPHICS_ENTRIES } from "./board/rom-graphics.ts";
import { NUMBER_ENTRIES } from "./board/rom-numbers.ts";
import type { Toolkit } from "./hooks.ts";
import { Interpreter } from "./interpreter.ts";
import { basicTools, bbasicTools } from "./tools/index.ts";

/** The built-in program: BASIC with these tools. */
function basicWith(toolkit: Toolkit): Command {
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

export const superbasic: Language = {
  programs: { BASIC: basicWith(basicTools), BBASIC: basicWith(bbasicTools) },
  residentRoutines: USR_ROUTINES,
  romEntries: { ...NUMBER_ENTRIES, ...GRAPHICS_ENTRIES },
  plant: plantUsrRoutines,
};
