import type { Slave } from "../slave.ts";
import type { MasterState } from "../state.ts";

export interface Request {
  readonly master: MasterState;
  readonly slave: Slave;
  /** The handler answers by changing this in place. */
  readonly command: Uint8Array;
  readonly data: Uint8Array;
}

/** In place of an answer. */
export const REBOOT = "reboot";

/** The data that follows the answered command string, if any. */
export type Outcome = Uint8Array | typeof REBOOT | void;

export interface CommandTraits {
  readonly number: number;
  /** Whether the command is sure to change nothing, so that it needs no commit and its answer no record. */
  onlyReads?(command: Uint8Array): boolean;
  /** For a command that touches the disk: answers with an error, because it has been undone. */
  fail?(command: Uint8Array): void;
}

export interface CommandHandler extends CommandTraits {
  handle(request: Request): Outcome;
}
