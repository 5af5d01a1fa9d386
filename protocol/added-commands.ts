// Our own commands, from 16 up. docs/protocol.md describes them.
import { defineCommand, diskAccessFields } from "./commands.ts";
import { byte, doubleWord, flag, text, word, type Field } from "./layout.ts";

export const ROLES = ["guest", "user", "operator"] as const;
export type Role = (typeof ROLES)[number];

export const SEGMENT_KINDS = ["microdoz", "cpm", "multidos"] as const;
export type SegmentKind = (typeof SEGMENT_KINDS)[number];

export const ACCOUNT_NAME_LENGTH = 24;
export const SEGMENT_NAME_LENGTH = 8;

/** A byte that holds a place in `choices`. An unknown place reads as the first choice. */
export function choice<Choice>(
  position: number,
  choices: readonly [Choice, ...Choice[]],
): Field<Choice> {
  const stored = byte(position);
  return {
    get: (bytes) => choices[stored.get(bytes)] ?? choices[0],
    set: (bytes, value) => stored.set(bytes, choices.indexOf(value)),
  };
}

// Command 16: who is at a slave.
export const identifyUser = defineCommand(16, {
  /** 0 asks about the caller. */
  slave: byte(2),
  vacant: flag(3),
  role: choice(4, ROLES),
  accountId: word(5),
  /** It has the master's CRT, and runs TKEYF's turnkey command in place of its own. */
  isAtMaster: flag(7),
  accountName: text(9, ACCOUNT_NAME_LENGTH),
});

// Command 17: what a logical drive holds, and who else has it.
export const driveStatus = defineCommand(17, {
  logicalDrive: byte(2),
  /** 0, or the error that Command 1 would give. */
  error: byte(3),
  kind: choice(4, SEGMENT_KINDS),
  readOnly: flag(5),
  /** The slave that may write a CP/M segment; 0 if none. */
  writer: byte(6),
  otherSlaves: byte(7),
  /** Changes whenever anyone writes to the segment's directory. */
  directoryVersion: doubleWord(8),
  segmentName: text(12, SEGMENT_NAME_LENGTH),
  sectors: word(20),
  directorySectors: byte(22),
});

// Command 18: Command 1's write, done only if the directory is still at `directoryVersion`.
export const guardedWrite = defineCommand(18, {
  ...diskAccessFields,
  directoryVersion: doubleWord(19),
});
