// A built-in program that is the same under every servant.
import type { Task } from "#task";
import type { Executive } from "../executive.ts";

export interface Invocation {
  readonly executive: Executive;
  /** What followed the program's name. */
  readonly tail: string;
  /** Prompts for a line, in the case that it is typed in. Empty if it is cancelled. */
  ask(prompt: string): Task<string>;
}

/** Gives the lines that the servant is to print. */
export type SharedProgram = (invocation: Invocation) => Task<string[]>;
