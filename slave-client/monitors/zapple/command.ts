import type { Task } from "#task";
import type { Machine } from "../../board/machine.ts";
import type { Executive } from "../../executive/executive.ts";
import type { Console } from "./console.ts";

export interface Context {
  readonly executive: Executive;
  readonly machine: Machine;
  readonly console: Console;
  /** Brings Zapple back, with the registers and the next instruction shown. */
  readonly stepped: () => void;
}

/** Its letter has been read. One that lets the program go is the last that runs. */
export type Command = (context: Context) => Task<void>;

const BYTE_MASK = 0xff;

/** Only the last two digits count. */
export function byteOf(parameter: number): number {
  return parameter & BYTE_MASK;
}
