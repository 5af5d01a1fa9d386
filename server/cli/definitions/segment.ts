import { Argument, Option, type Command } from "commander";
import { SEGMENT_KINDS } from "#protocol";
import {
  ACCESSES,
  accessOption,
  dataCommand,
  forceOption,
  lazily,
  wholeNumber,
} from "./options.ts";

export function addSegmentCommands(program: Command): void {
  const segment = program.command("segment").description("list, create and change segments");

  dataCommand(segment, "list", "list the segments")
    .option("--json", "print JSON")
    .action(lazily(async () => (await import("../commands/segment.ts")).listSegments));

  dataCommand(segment, "create <name>", "allocate and initialise a segment")
    .addOption(
      new Option("--kind <kind>", "its file system").choices(SEGMENT_KINDS).makeOptionMandatory(),
    )
    .requiredOption("--size <size>", "such as 512K or 2M")
    .addOption(accessOption())
    .option("--owner <account>", "whose it is, if private (default: you)")
    .option("--drive <number>", "the hard drive (default: the first with room)", wholeNumber(5, 8))
    .option("--json", "print JSON")
    .action(lazily(async () => (await import("../commands/segment.ts")).createSegment));

  dataCommand(segment, "rename <name> <new-name>", "rename a segment").action(
    lazily(async () => (await import("../commands/segment.ts")).renameSegment),
  );

  dataCommand(segment, "grow <name>", "make a segment larger, and keep its files")
    .requiredOption("--size <size>", "its new size, such as 4M")
    .addOption(forceOption())
    .action(lazily(async () => (await import("../commands/segment.ts")).growSegment));

  dataCommand(segment, "access <name>", "say who may use a segment")
    .addArgument(new Argument("<access>").choices(ACCESSES))
    .option("--owner <account>", "whose it is")
    .action(lazily(async () => (await import("../commands/segment.ts")).setAccess));

  dataCommand(segment, "home <name> <account>", "give a segment to an account as its home").action(
    lazily(async () => (await import("../commands/segment.ts")).setHome),
  );

  dataCommand(segment, "delete <name>", "delete a segment; a snapshot keeps it for a while")
    .addOption(forceOption())
    .action(lazily(async () => (await import("../commands/segment.ts")).deleteSegment));

  dataCommand(segment, "check <name>", "check a segment's checksums and directory")
    .option("--json", "print JSON")
    .action(lazily(async () => (await import("../commands/segment.ts")).checkSegment));
}
