// MicroDoZ, and what programs that run under it may use.
import type { Routine } from "../../board/scheduler.ts";
import type { FirmwareModule } from "../../executive/executive.ts";
import { DirectoryBuffer } from "./calls/directory-buffer.ts";
import { callRoutines } from "./calls/index.ts";
import { dos2000Routines } from "./dos2000/index.ts";
import { microdozOf } from "./microdoz.ts";
import { promptRoutines } from "./prompt.ts";
import { UTILITIES } from "./utilities/index.ts";

export { runCommands } from "./commands/index.ts";
export type { Console } from "./console.ts";
export { attempt, type Failure } from "./errors.ts";
export type { FileName, Files, FoundFile } from "./files.ts";
export { LineEditor, type Line, type LineConsole, type LineOptions } from "./line-editor.ts";
export { MICRODOZ_START } from "./memory-map.ts";
export { microdozOf, type MicroDoz } from "./microdoz.ts";

export const microdoz: FirmwareModule = (executive) => {
  const doz = microdozOf(executive);
  const buffer = new DirectoryBuffer(doz);
  executive.carried.microdoz = { carry: (state) => state.parts({ doz, buffer }) };
  const utilities = Object.entries(UTILITIES).map(([name, program]): [string, Routine] => [
    name,
    function* () {
      doz.runResident(program);
    },
  ]);
  return {
    ...promptRoutines(doz),
    ...callRoutines(doz, buffer),
    ...dos2000Routines(doz, buffer),
    ...Object.fromEntries(utilities),
  };
};
