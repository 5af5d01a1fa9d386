import type { Task } from "#task";
import type { Split } from "../command-buffer.ts";
import type { MicroDoz } from "../microdoz.ts";
import type { Arguments } from "./arguments.ts";

/** Only a user can be asked a question. */
export type Caller = "user" | "program";

export interface Invocation {
  readonly doz: MicroDoz;
  readonly args: Arguments;
  readonly line: Split;
  readonly caller: Caller;
}

export type Command = (invocation: Invocation) => Task<void>;
