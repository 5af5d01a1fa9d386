// Our own commands for erased and overwritten files. docs/protocol.md describes them.
import { defineCommand } from "./commands.ts";
import { byte, defineLayout, doubleWord, flag, text, word } from "./layout.ts";

export const KEPT_DAYS = 7;
export const PATTERN_LENGTH = 16;

const wantedFields = {
  logicalDrive: byte(2),
  /** The reason follows as data. */
  refused: flag(3),
  user: byte(4),
  pattern: text(17, PATTERN_LENGTH),
};

// Command 48: a block of the drive's lost versions, newest first.
export const listLostFiles = defineCommand(48, { ...wantedFields, skip: word(5), total: word(7) });
export const lostFileRecord = defineLayout(42, {
  version: doubleWord(1),
  bytes: doubleWord(5),
  secondsAgo: doubleWord(9),
  overwritten: flag(13),
  name: text(14, 12),
  account: text(26, 17),
});

// Command 49: starts to bring files back, or asks how that has gone. The report is text.
export const undeleteFiles = defineCommand(49, {
  ...wantedFields,
  /** Of the report, in bytes. */
  skip: word(5),
  total: word(7),
  /** 0 for the newest of each name. */
  version: doubleWord(9),
  replace: flag(13),
  starts: flag(14),
  underWay: flag(15),
});
