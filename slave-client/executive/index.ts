import { bootRoutines } from "./boot.ts";
import { commandRoutines } from "./command-handles.ts";
import { diskRoutines } from "./disk-handles.ts";
import type { FirmwareModule } from "./executive.ts";
import { ioRoutines } from "./io-handles.ts";

export const executiveRoutines: FirmwareModule = (executive) => ({
  ...bootRoutines(executive),
  ...ioRoutines(executive),
  ...diskRoutines(executive),
  ...commandRoutines(executive),
});
