import { Argument, Option, type Command } from "commander";
import { SEGMENT_KINDS } from "#protocol";
import {
  accessOption,
  dataCommand,
  forceOption,
  lazily,
  userOption,
  wholeNumber,
} from "./options.ts";

function withFormatOptions(command: Command, otherwise: string): Command {
  return command
    .option(
      "--format <name>",
      `one of "mdzos formats", or any of cpmtools' (default: ${otherwise})`,
    )
    .option("--diskdefs <file>", "a file of cpmtools' definitions to take the format from");
}

function withImageOptions(command: Command): Command {
  return withFormatOptions(command, "by content")
    .option("--member <name>", "which image of a ZIP archive that holds several")
    .option("--slice <number>", "which disk of a RomWBW card, from 0", wholeNumber(0, 255));
}

function addImageCommands(program: Command): void {
  const load = (): Promise<typeof import("../commands/images.ts")> =>
    import("../commands/images.ts");

  withImageOptions(dataCommand(program, "import <image>", "make a segment of a disk image"))
    .requiredOption("--name <segment>", "the new segment's name")
    .option("--size <size>", "such as 2M (default: the disk's, and at least 512K)")
    .addOption(accessOption())
    .option("--owner <account>", "whose it is, if private (default: you)")
    .option("--drive <number>", "the hard drive (default: the first with room)", wholeNumber(5, 8))
    .option("--json", "print JSON")
    .action(lazily(async () => (await load()).importImage));

  withFormatOptions(
    dataCommand(
      program,
      "export <segment> <image>",
      "write a segment as a disk image; .imd, .td0, .cqm, .jv1, .jv3 and .dmk choose the kind of file",
    ),
    "the one that it came in, or a usual one with room",
  ).action(lazily(async () => (await load()).exportImage));

  program
    .command("formats")
    .description("list the image formats that are recognised by content")
    .action(lazily(async () => (await load()).listFormats));
}

function addDriveCommands(program: Command): void {
  const load = (): Promise<typeof import("../commands/floppies.ts")> =>
    import("../commands/floppies.ts");
  const floppy = program.command("floppy").description("mount, eject and write-protect floppies");
  const floppyCommand = (name: string, description: string): Command =>
    dataCommand(floppy, name, description).argument("<drive>", "1 to 4", wholeNumber(1, 4));

  dataCommand(program, "drives", "list the drives, with their segments and free space")
    .option("--json", "print JSON")
    .action(lazily(async () => (await load()).listDrives));

  withImageOptions(floppyCommand("mount", "put an image's files, or a blank floppy, in a drive"))
    .argument("[image]")
    .addOption(new Option("--kind <kind>", "a blank floppy's file system").choices(SEGMENT_KINDS))
    .addOption(
      new Option("--density <code>", "C holds the most").choices(["A", "B", "C"]).default("C"),
    )
    .option("--protect", "write-protect it")
    .action(lazily(async () => (await load()).mount));

  floppyCommand("eject", "empty a drive")
    .addOption(forceOption())
    .action(lazily(async () => (await load()).eject));

  floppyCommand("protect", "write-protect a floppy")
    .option("--off", "let it be written again")
    .action(lazily(async () => (await load()).protect));
}

function addSnapshotCommands(program: Command): void {
  const load = (): Promise<typeof import("../commands/snapshots.ts")> =>
    import("../commands/snapshots.ts");
  const snapshot = program
    .command("snapshot")
    .description("take, list and restore snapshots of segments");
  const id = (): Argument =>
    new Argument("<id>", "the snapshot's number").argParser(
      wholeNumber(1, Number.MAX_SAFE_INTEGER),
    );

  dataCommand(snapshot, "list [segment]", "list the snapshots, oldest first")
    .option("--json", "print JSON")
    .action(lazily(async () => (await load()).listSnapshots));

  dataCommand(snapshot, "create <segment>", "take a snapshot")
    .option("--label <text>", "what to remember it by")
    .option("--json", "print JSON")
    .action(lazily(async () => (await load()).createSnapshot));

  dataCommand(snapshot, "ls", "list a snapshot's files")
    .addArgument(id())
    .option("--json", "print JSON")
    .action(lazily(async () => (await load()).listSnapshotFiles));

  dataCommand(snapshot, "restore", "bring back a segment, or one file")
    .addArgument(id())
    .addOption(new Option("--file <name>", "only this file").conflicts(["as", "force"]))
    .addOption(userOption())
    .option("--as <segment>", "as a new segment of this name")
    .addOption(forceOption())
    .action(lazily(async () => (await load()).restoreSnapshot));

  dataCommand(snapshot, "delete", "delete a snapshot")
    .addArgument(id())
    .action(lazily(async () => (await load()).deleteSnapshot));
}

function addBackupCommands(program: Command): void {
  const load = (): Promise<typeof import("../commands/backup.ts")> =>
    import("../commands/backup.ts");

  dataCommand(
    program,
    "backup <file>",
    "copy every system, or one, to a file, running or not",
  ).action(lazily(async () => (await load()).backup));

  dataCommand(program, "restore <file>", "put a backup in a data directory whose master is stopped")
    .option("--force", "even if it has damage")
    .action(lazily(async () => (await load()).restore));

  dataCommand(program, "check", "check every checksum and directory, running or not")
    .option("--json", "print JSON")
    .action(lazily(async () => (await load()).check));
}

export function addDiskCommands(program: Command): void {
  addImageCommands(program);
  addDriveCommands(program);
  addSnapshotCommands(program);
  addBackupCommands(program);
}
