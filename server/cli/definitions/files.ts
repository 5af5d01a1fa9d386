import { Option, type Command } from "commander";
import { dataCommand, lazily, wholeNumber } from "./options.ts";

function userOption(): Option {
  return new Option("--user <number>", "the CP/M user area").argParser(wholeNumber(0, 15));
}

export function addFileCommands(program: Command): void {
  dataCommand(program, "ls <segment>", "list a segment's files")
    .option("--json", "print JSON")
    .action(lazily(async () => (await import("../commands/files.ts")).listFiles));

  dataCommand(program, "put <segment> <file...>", "copy files onto a segment")
    .option("--replace", "replace files of the same name")
    .option("--binary", "leave text files exactly as they are")
    .addOption(userOption())
    .action(lazily(async () => (await import("../commands/files.ts")).putFiles));

  dataCommand(program, "get <segment> <name>", "copy a file from a segment")
    .option("--out <file>", "where to write it; - is standard output (default: its own name, here)")
    .option("--text", "convert it to this machine's text")
    .addOption(userOption())
    .action(lazily(async () => (await import("../commands/files.ts")).getFile));
}
