import type { Task } from "#task";
import type { Machine } from "../../../board/machine.ts";
import type { LineConsole } from "../line-editor.ts";
import { CONTROL_C, NEW_LINE } from "../text.ts";
import type { Block, Operands } from "./operands.ts";

/** What the monitor runs on. */
export interface MonitorHost {
  readonly machine: Machine;
  readonly console: LineConsole;
  /** Refuses to have a block overwritten if the monitor could not go on afterwards. */
  checkWritable(block: Block): void;
  /** JP. */
  start(address: number): Task<void>;
  /** OS. */
  leave(): Task<void>;
  /** IL. */
  reboot(): Task<void>;
  /** Takes a line that is not one of the monitor's commands. */
  passOn(line: string): Task<void>;
}

export type MonitorCommand = (host: MonitorHost, operands: Operands) => Task<void>;

/** Stops early at Control-C. */
export function* printLines(
  { machine, console }: MonitorHost,
  lines: Iterable<string>,
): Task<void> {
  for (const line of lines) {
    if (machine.keyboard.takeThrough(CONTROL_C)) {
      return;
    }
    yield* console.print(line + NEW_LINE);
  }
}
