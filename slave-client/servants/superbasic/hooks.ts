// Where the tools that edit and inspect a program join the interpreter. A hook may throw
// `BasicError` or `Interruption`. See also `evaluateText`, `enterLine` and `Runtime.setProgram`.
import type { Task } from "#task";
import type { Carrier } from "../../board/carrier.ts";
import type { BasicError } from "./errors.ts";
import type { Runtime, Statement, Statements } from "./runtime.ts";

/** What the prompt does after a tool: shows `>`, shows READY first, or acts on a line as if typed. */
export type Sequel = "prompt" | "ready" | { readonly line: string };

export interface DirectCommand {
  /** Tried on each line typed at the prompt, numbered or not, before BASIC sees it. */
  readonly pattern: RegExp;
  run(match: RegExpExecArray): Task<Sequel>;
}

export interface Tools {
  /** By the code of a key typed at an empty prompt. It has not been echoed, nor pasted. */
  readonly firstKeys?: ReadonlyMap<number, () => Task<Sequel>>;
  readonly directCommands?: readonly DirectCommand[];
  /** These add to BASIC's own statements, or replace them. */
  readonly statements?: Statements;
  /** By the capital letter of CMD"x". */
  readonly commandLetters?: Readonly<Record<string, Statement>>;
  /** If set, BASIC leaves the byte at 16667 to the tools, and traces nothing itself. */
  readonly ownsTrace?: boolean;
  /** The cursor is at the statement. Direct statements are seen too. */
  beforeStatement?(isLineStart: boolean): Task<void> | void;
  /** After the message of an error that no handler took. `pointers.errorLine` says where it was. */
  afterError?(error: BasicError): Task<Sequel>;
  /** What they remember, for a checkpoint. */
  readonly carry?: (state: Carrier) => void;
}

/** Called once each time that BASIC starts. */
export type Toolkit = (runtime: Runtime) => Tools;
