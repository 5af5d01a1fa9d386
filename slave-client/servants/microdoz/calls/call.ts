import type { Task } from "#task";
import type { Machine } from "../../../board/machine.ts";
import { splitCommand } from "../command-buffer.ts";
import { Arguments } from "../commands/arguments.ts";
import { attempt } from "../errors.ts";
import type { FileName } from "../files.ts";
import { MAX_COMMAND_LENGTH } from "../memory-map.ts";
import { textAt } from "../text.ts";

/** One of the calls at 0005H. It takes its arguments from the registers, and answers in them. */
export type Call = () => Task<void>;

/** By the number in C. */
export type Calls = Readonly<Record<number, Call>>;

/** Sets carry and the code in A if the work fails; clears both if it does not. */
export function* answer(machine: Machine, work: Task<unknown>): Task<void> {
  const failure = yield* attempt(work);
  setResult(machine, failure?.code ?? 0, failure !== undefined);
}

export function setResult(machine: Machine, accumulator: number, hasFailed: boolean): void {
  machine.registers.a = accumulator;
  machine.setFlag("zero", accumulator === 0);
  machine.setFlag("carry", hasFailed);
}

/** `NAME,drive` in memory, ended by a CR, a space or a separator. */
export function fileNameAt({ memory }: Machine, address: number): FileName {
  const { command } = splitCommand(textAt(memory, address, MAX_COMMAND_LENGTH));
  return new Arguments(command).fileName();
}
