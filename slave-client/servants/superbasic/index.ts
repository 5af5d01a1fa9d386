// SUPERBASIC: Level II and Disk BASIC. It reads the tokenised program where it lies in memory.
//
//   interpreter.ts  the READY loop          statements/  expressions/  the language
//   execution.ts    the statement loop      memory/      the Level II layout
//   host.ts         what it needs; board/   numbers/     binary arithmetic and its formats
//   hooks.ts        where tools join        floats/      the bytes of single and double precision
import type { Command, Language } from "../multidos/index.ts";
import { plantUsrRoutines, USR_ROUTINES } from "./board/machine-code.ts";
import { GRAPHICS_ENTRIES } from "./board/rom-graphics.ts";
import { NUMBER_ENTRIES } from "./board/rom-numbers.ts";
import { Visit } from "./board/visit.ts";
import type { Toolkit } from "./hooks.ts";
import { Rest } from "./host.ts";
import { basicTools, bbasicTools } from "./tools/index.ts";

/** The built-in program: BASIC with these tools. */
function basicWith(toolkit: Toolkit): Command {
  return (session, tail) => new Visit(session, toolkit).start(tail);
}

export const superbasic: Language = {
  programs: { BASIC: basicWith(basicTools), BBASIC: basicWith(bbasicTools) },
  residentRoutines: USR_ROUTINES,
  romEntries: { ...NUMBER_ENTRIES, ...GRAPHICS_ENTRIES },
  plant: plantUsrRoutines,
  carry: (session, state) => Visit.carryIn(session, state, [basicTools, bbasicTools]),
  sequels: {
    [Rest.prompt]: (session) => Visit.goOnIn(session, "prompt"),
    [Rest.running]: (session) => Visit.goOnIn(session, "running"),
  },
};
