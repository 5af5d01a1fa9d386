// What passes between a server and the thread of a board that it hosts.
import type { MessagePort } from "node:worker_threads";
import type { BoardTicket, Message, TakenBoard } from "#protocol";

export interface ThreadOptions {
  /** There is no terminal: lines go in as the program asks for them, and plain text comes out. */
  readonly isScripted: boolean;
  /** For one that may be left running, which the master then keeps as well. */
  readonly board?: BoardTicket | TakenBoard;
}

/** `line` counts the terminals that the board has had, so that none gets another's messages. */
export type ToThread =
  | { type: "pickUp"; line: number; escapeKey: string; offer?: string }
  | { type: "hangUp" }
  | { type: "keys"; text: string }
  | { type: "endOfKeys" }
  | { type: "break" }
  | { type: "shown"; length: number };

export type FromThread =
  | { type: "connect"; port: MessagePort; resumeKey?: string }
  | { type: "output"; line: number; text: string }
  | { type: "keysTaken"; line: number }
  | { type: "leftRunning"; line: number }
  /** The master has the board, for the first time. */
  | { type: "saved" }
  /** The user would rather have a saved board. */
  | { type: "goOn"; line: number }
  | { type: "ended"; failure?: string };

/** Either way over a connection's port. */
export type PortMessage = Message | { code: number; reason: string };
