import { Option, type Command } from "commander";
import { dataCommand, lazily, userOption } from "./options.ts";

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

  dataCommand(program, "get <segment> <name>", "copy a file from a segment")
    .option("--out <file>", "where to write it; - is standard output (default: its own name, here)")
    .option("--text", "convert it to this machine's text")
    .addOption(userOption())
    .action(lazily(async () => (await import("../commands/files.ts")).getFile));

  dataCommand(program, "rm <segment> <name>", "delete a file; a snapshot keeps it for a while")
    .addOption(userOption())
    .action(lazily(async () => (await import("../commands/files.ts")).deleteFile));

  dataCommand(program, "zip <segment> <file>", "write all of a segment's files as a ZIP archive")
    .option("--binary", "leave baZic programs as tokens")
    .action(lazily(async () => (await import("../commands/files.ts")).zipFiles));
}
