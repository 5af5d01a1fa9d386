import { Option, type Command } from "commander";
import { dataCommand, lazily, userOption, wholeNumber } from "./options.ts";

export function addFileCommands(program: Command): void {
  dataCommand(program, "ls <segment>", "list a segment's files")
    .option("--json", "print JSON")
    .action(lazily(async () => (await import("../commands/files.ts")).listFiles));

  dataCommand(
    program,
    "put <segment> <file...>",
    "copy files, folders or ZIP archives onto a segment",
  )
    .option("--replace", "replace files of the same name")
    .option("--binary", "leave text files exactly as they are")
    .option("--keep-zip", "copy a ZIP archive as one file")
    .addOption(
      new Option(
        "--unpack",
        "open libraries, archives and packed files, and those within them",
      ).conflicts("keepZip"),
    )
    .addOption(userOption())
    .action(lazily(async () => (await import("../commands/put.ts")).putFiles));

  dataCommand(
    program,
    "get <segment> <name>",
    "copy files from a segment; the name may have * and ?",
  )
    .option(
      "--out <file>",
      "the file or folder to write to; - is standard output (default: its own name, here)",
    )
    .option("--text", "convert it to this machine's text")
    .addOption(userOption())
    .action(lazily(async () => (await import("../commands/files.ts")).getFiles));

  dataCommand(program, "rm <segment> <name>", "delete a file; undelete brings it back")
    .addOption(userOption())
    .action(lazily(async () => (await import("../commands/files.ts")).deleteFiles));

  dataCommand(
    program,
    "undelete <segment> [pattern]",
    "bring back erased files; with no pattern, list them",
  )
    .option("--list", "list the versions that are kept, and bring nothing back")
    .option(
      "--id <number>",
      "that version, and not the newest",
      wholeNumber(1, Number.MAX_SAFE_INTEGER),
    )
    .option("--replace", "replace files that are on the disk, which are kept in their turn")
    .addOption(userOption())
    .option("--json", "print JSON")
    .action(lazily(async () => (await import("../commands/undelete.ts")).undeleteFiles));

  dataCommand(program, "zip <segment> <file>", "write all of a segment's files as a ZIP archive")
    .option("--binary", "leave baZic programs as tokens")
    .action(lazily(async () => (await import("../commands/files.ts")).zipFiles));
}
