import { Option, type Command } from "commander";
import { SEGMENT_KINDS } from "../../../protocol/index.ts";
import { dataCommand, lazily, wholeNumber } from "./options.ts";

export function addSegmentCommands(program: Command): void {
  const segment = program.command("segment").description("list and create segments");

  dataCommand(segment, "list", "list the segments")
    .option("--json", "print JSON")
    .action(lazily(async () => (await import("../commands/segment.ts")).listSegments));

  dataCommand(segment, "create <name>", "allocate and initialise a segment")
    .addOption(
      new Option("--kind <kind>", "its file system").choices(SEGMENT_KINDS).makeOptionMandatory(),
    )
    .requiredOption("--size <size>", "such as 512K or 2M")
    .addOption(
      new Option("--access <access>", "who may use it")
        .choices(["open", "private", "menu"])
        .default("open"),
    )
    .option("--owner <account>", "whose it is, if private (default: you)")
    .option("--drive <number>", "the hard drive (default: the first with room)", wholeNumber(5, 8))
    .option("--json", "print JSON")
    .action(lazily(async () => (await import("../commands/segment.ts")).createSegment));
}
