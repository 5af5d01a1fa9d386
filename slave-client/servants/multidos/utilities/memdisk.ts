// MEMDISK: a drive in high memory on a Model I or III, and in the expansion RAM on the others.
import type { Task } from "#task";
import { driveOf } from "../dos/arguments.ts";
import { CommandError } from "../dos/errors.ts";
import { FEWEST_MEMORY_TRACKS } from "../dos/own-disks.ts";
import { numberBetween } from "../dos/parameters.ts";
import type { Session } from "../session.ts";
import { describeRoom } from "./disk-questions.ts";
import { openDisk } from "./open-disks.ts";

const SYNTAX = /^(:?\d+)?\s*\(?\s*([A-Z]*)\s*\)?$/i;
const REMOVE = ["X", "OUT", "OFF", "REMOVE"];
const RECOVER = ["R", "REC", "RCOVER", "RECOVER"];
/** S left BASIC off a new system MEMDISK, and no program need be copied here. */
const CREATE = ["", "S", "SYS", "SYSTEM"];
const MOST_TRACKS = 16;

function* add(session: Session, word: string | undefined, recovers: boolean): Task<number> {
  const { drives, model } = session;
  if (model.hasRom) {
    if (recovers) {
      throw new CommandError(`A ${model.title} cannot recover a MEMDISK.`);
    }
    const tracks = word ?? String(MOST_TRACKS);
    return yield* drives.addMemoryDisk(
      numberBetween(tracks, FEWEST_MEMORY_TRACKS, MOST_TRACKS, "MEMDISK"),
    );
  }
  const drive = word === undefined ? undefined : driveOf(word);
  if (drive !== undefined && !drives.dct(drive).isNil) {
    throw new CommandError(`Drive ${drive} is in use. CONFIG :${drive} (N) frees it.`);
  }
  if (recovers && !drives.hasExpansionDisk) {
    throw new CommandError("There is no MEMDISK to recover.");
  }
  return drives.addExpansionDisk(drive, recovers);
}

export function* memdisk(session: Session, tail: string): Task<void> {
  const { drives, console } = session;
  const [, word, option = "?"] = SYNTAX.exec(tail.toUpperCase()) ?? [];
  if (REMOVE.includes(option)) {
    yield* drives.settle();
    const wasThere = drives.removeMemoryDisk();
    return yield* console.printLine(wasThere ? "The MEMDISK is removed." : "There is no MEMDISK.");
  }
  if (![...CREATE, ...RECOVER].includes(option)) {
    throw new CommandError("Use: MEMDISK [number], MEMDISK (X) or MEMDISK (R)");
  }
  if (drives.memoryDrive !== undefined) {
    throw new CommandError(`Drive ${drives.memoryDrive} is a MEMDISK already.`);
  }
  const drive = yield* add(session, word, RECOVER.includes(option));
  const disk = yield* openDisk(session, drive);
  yield* disk.setLabel({ date: session.clock.date });
  const directory = yield* disk.directory();
  yield* console.printLine(`The MEMDISK is drive ${drive}. ${describeRoom(directory)}`);
}
