import { InvalidArgumentError, Option, type Command } from "commander";
import { DEFAULT_SYSTEM } from "#protocol";
import { DEFAULT_DATA_FOLDER } from "../../settings/data-folder.ts";

export const ACCESSES = ["open", "private", "menu", "library"];

/** A command that works on a data directory, or on the master that is running there. */
export function serverCommand(parent: Command, usage: string, description: string): Command {
  return parent
    .command(usage)
    .description(description)
    .option(
      "--data <dir>",
      `the data directory (default: MDZOS_DATA, or ./${DEFAULT_DATA_FOLDER})`,
    );
}

/** Likewise, on one of its systems. */
export function dataCommand(parent: Command, usage: string, description: string): Command {
  return serverCommand(parent, usage, description).option(
    "--system <name>",
    `which of the server's systems (default: MDZOS_SYSTEM, or ${DEFAULT_SYSTEM})`,
  );
}

export function wholeNumber(lowest: number, highest: number): (text: string) => number {
  return (text) => {
    if (!/^\d+$/.test(text) || Number(text) < lowest || Number(text) > highest) {
      throw new InvalidArgumentError(`Expected a number from ${lowest} to ${highest}.`);
    }
    return Number(text);
  };
}

export function userOption(): Option {
  return new Option("--user <number>", "the CP/M user area").argParser(wholeNumber(0, 31));
}

export function accessOption(): Option {
  return new Option("--access <access>", "who may use it").choices(ACCESSES).default("open");
}

export function forceOption(): Option {
  return new Option("--force", "reboot any slaves that are using it");
}

/** An action that loads its code when it is run. Commander's last argument, the command, is dropped. */
export function lazily<Arguments extends unknown[]>(
  load: () => Promise<(...values: Arguments) => Promise<void>>,
): (...values: unknown[]) => Promise<void> {
  return async (...values) => (await load())(...(values.slice(0, -1) as Arguments));
}
