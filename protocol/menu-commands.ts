// Commands 32-37, 58 and 59, for the menus and the system's editors. They carry no data, so that baZic can
// send them through the handle at F058H.
import { SEGMENT_NAME_LENGTH } from "./added-commands.ts";
import { defineCommand } from "./commands.ts";
import { byte, text, word } from "./layout.ts";

export const MenuCode = {
  ok: 0,
  /** Command 36 tells why. */
  refused: 1,
  /** A password is being hashed: send the same command again. */
  busy: 2,
  needsPassword: 3,
} as const;

export const OPTION_PASSWORD_LENGTH = 16;

// Command 32: gives the slave the drives of a menu's option.
export const chooseOption = defineCommand(32, {
  code: byte(2),
  option: byte(3),
  /** In the answer: the logical drive that SYSTEM is on. */
  systemDrive: byte(4),
  /** The name of the menu's file on SYSTEM1, such as MENU1&. */
  file: text(5, 8),
  password: text(17, OPTION_PASSWORD_LENGTH),
});

// Command 33: keeps a password's hash, and answers with the mark that stands for it in a menu file.
export const markPassword = defineCommand(33, {
  code: byte(2),
  mark: text(3, 6),
  password: text(17, OPTION_PASSWORD_LENGTH),
});

// Command 34: changes a segment. Kind and access are the SEGMENT file's letters.
export const segmentUpkeep = defineCommand(34, {
  code: byte(2),
  operation: byte(3),
  name: text(4, SEGMENT_NAME_LENGTH),
  newName: text(12, SEGMENT_NAME_LENGTH),
  kind: text(20, 1),
  access: text(21, 1),
  /** Physical; 0 is the first with room. */
  drive: byte(22),
  sectors: word(23),
});
export const SegmentOperation = {
  create: 0,
  remove: 1,
  rename: 2,
  setAccess: 3,
  grow: 4,
  initialise: 5,
  /** Refuses if the SEGMENT file is damaged. */
  checkFile: 6,
  rebuildFile: 7,
} as const;

// Command 35: a hard drive's size. The answer has the size that it is now, or 0 if it is absent.
export const hardDriveSize = defineCommand(35, {
  code: byte(2),
  drive: byte(3),
  /** 0 only asks. */
  megabytes: byte(4),
});

// Command 36: a piece of the reason for the slave's last refusal.
export const REASON_PIECE_LENGTH = 29;
export const explainRefusal = defineCommand(36, {
  /** From 0. */
  piece: byte(2),
  length: byte(3),
  text: text(4, REASON_PIECE_LENGTH),
});

// Command 37: gives the slave's account its home of that kind, unless it has one.
export const makeHome = defineCommand(37, {
  code: byte(2),
  /** The SEGMENT file's letter. */
  kind: text(3, 1),
});

// Command 58: refuses, with the reason, if the option cannot run or its password guards nothing.
export const reviewOption = defineCommand(58, { code: byte(2), option: byte(3), file: text(5, 8) });

// Command 59: refuses, with a list of them, if any options name the segment.
export const findSegmentUses = defineCommand(59, {
  code: byte(2),
  name: text(4, SEGMENT_NAME_LENGTH),
});
