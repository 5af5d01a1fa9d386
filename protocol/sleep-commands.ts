// Commands 50 and 51, for a slave that may be away for long.
import { defineCommand } from "./commands.ts";
import { byte } from "./layout.ts";

// Command 50: asks for the slot to be parked. It also says that a new seat has been settled into.
export const keepMyPlace = defineCommand(50, {});

// Command 51: for a slave with a new seat. The data is as much of its old table as it may store.
export const recallDrives = defineCommand(51, {
  /** A bit for each logical drive that may have been written to since, with drive 1 the lowest. */
  writtenDrives: byte(2),
  /** Likewise for each that it had, and cannot have again. */
  lostDrives: byte(3),
});

export function bitOfDrive(logicalDrive: number): number {
  return 1 << (logicalDrive - 1);
}
