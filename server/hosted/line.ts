import type { Readable } from "node:stream";

/** A remote terminal, as SSH or telnet presents it. */
export interface Line {
  /** Text, with Return as CR. Its end means that no more will be typed, and is no hang-up. */
  readonly keys: Readable;
  /** It is a pipe, with no screen. */
  readonly isScripted: boolean;
  /** Starts a command for the board's host. */
  readonly escapeKey: string;
  /** `written` is called when the text has left, or never can. */
  write(text: string, written: () => void): void;
  /** Says a last line, if there is one, and hangs up. */
  close(farewell: string | undefined, isFailure: boolean): void;
}

/** What a line can signal besides keys. */
export interface LineSignals {
  sendBreak(): void;
  hungUp(): void;
}
