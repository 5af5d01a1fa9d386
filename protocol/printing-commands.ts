// Our own commands for printing and for messages between terminals. docs/protocol.md describes them.
import { choice, ACCOUNT_NAME_LENGTH } from "./added-commands.ts";
import { defineCommand } from "./commands.ts";
import { byte, defineLayout, doubleWord, flag, text, word } from "./layout.ts";

/** The most data that one of these commands carries. */
export const BLOCK_SIZE = 512;

// Command 24: Command 14's output for a whole block, all of it or none.
export const blockOutput = defineCommand(24, { device: byte(3), code: byte(5) });
/** Beside Command 14's codes: the job is over a limit, and waiting will not help. */
export const JOB_STOPPED = 10;

// Command 25: what others have sent to this slave's screen.
export const fetchMessages = defineCommand(25, {});

/** What a user lets others put on the screen. `raw` lets control codes through. */
export const MESSAGE_SETTINGS = ["on", "off", "raw"] as const;
export type MessageSetting = (typeof MESSAGE_SETTINGS)[number];

// Command 26: reads any slave's setting, or changes the caller's.
export const messageSetting = defineCommand(26, {
  /** 0 means the caller. */
  slave: byte(2),
  set: flag(3),
  setting: choice(4, MESSAGE_SETTINGS),
});

// Command 27: one whole line for another screen. It answers with Command 14's codes.
export const sendMessage = defineCommand(27, { to: byte(2), code: byte(5) });
export const Addressee = { everyone: 0, console: 0xff } as const;
/** Three lines of a screen. */
export const MAX_MESSAGE_LENGTH = 240;

export const JOB_STATES = [
  "open",
  "queued",
  "held",
  "delivering",
  "done",
  "failed",
  "cancelled",
] as const;
export type JobState = (typeof JOB_STATES)[number];

// Command 28: a block of job records, in the order of the spooler's listing.
export const listJobs = defineCommand(28, { skip: word(2), total: word(4) });
export const jobRecord = defineLayout(128, {
  id: doubleWord(1),
  bytes: doubleWord(5),
  printer: byte(9),
  slave: byte(10),
  state: choice(11, JOB_STATES),
  copies: byte(12),
  owner: text(13, ACCOUNT_NAME_LENGTH),
  title: text(37, 24),
  note: text(61, 68),
});

export const SPOOL_OPERATIONS = [
  "none",
  "hold",
  "release",
  "cancel",
  "reprint",
  "move",
  "copies",
  "banner",
  "pause",
  "resume",
] as const;
export type SpoolOperation = (typeof SPOOL_OPERATIONS)[number];

// Command 29: changes a job or a printer. A refusal's reason follows as data.
export const changeSpool = defineCommand(29, {
  operation: choice(2, SPOOL_OPERATIONS),
  refused: flag(3),
  /** A job's id or a printer's device number. Reprinting answers with the new job's id. */
  subject: doubleWord(4),
  value: word(8),
});

// Command 30: a record for each of the master's printers.
export const listPrinters = defineCommand(30, {});
export const PRINTER_NAME_LENGTH = 24;
export const printerRecord = defineLayout(32, {
  device: byte(1),
  direct: flag(2),
  paused: flag(3),
  waiting: word(4),
  name: text(9, PRINTER_NAME_LENGTH),
});
