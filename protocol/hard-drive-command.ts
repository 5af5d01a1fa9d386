// Command 19: the upkeep of a whole hard drive, for FORMATD and MAPHD. Only for operators.
import { defineCommand } from "./commands.ts";
import { byte, word } from "./layout.ts";

export const hardDriveUpkeep = defineCommand(19, {
  operation: byte(2),
  /** Physical: 5 to 8. */
  drive: byte(3),
  /** For `check`: which set of 256 sectors, from 0. */
  set: byte(4),
  code: byte(5),
  sets: byte(6),
  sparesUsed: byte(7),
  sparesLeft: byte(8),
  /** From `check`: how many of the set's sectors cannot be read, and the first of them. */
  damagedSectors: word(9),
  firstDamaged: word(11),
});

/** `format` erases the drive and takes its segments out of the SEGMENT file. */
export const UpkeepOperation = { report: 0, check: 1, format: 2 } as const;

export const UpkeepCode = {
  ok: 0,
  badArgument: 1,
  noDrive: 2,
  notOperator: 3,
  inUse: 4,
  holdsSystem: 5,
  /** The SEGMENT file is damaged, or the disk could not be written. */
  diskError: 6,
} as const;
