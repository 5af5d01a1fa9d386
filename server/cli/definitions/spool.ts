import { Option, type Command } from "commander";
import {
  COLUMN_CHOICES,
  DOCUMENT_FORMATS,
  PAGE_SIZES,
  PAPER_KINDS,
} from "../../spooler/configuration.ts";
import { dataCommand, lazily, wholeNumber } from "./options.ts";

const load = (): Promise<typeof import("../commands/spool.ts")> => import("../commands/spool.ts");
const count = wholeNumber(1, 0xffffffff);

function jobCommand(spool: Command, name: string, description: string): Command {
  return dataCommand(spool, name, description).argument("<id>", "the job's number", count);
}

function withJobOptions(command: Command): Command {
  return command
    .option("--copies <number>", "how many copies", count)
    .option("--banner", "start with a banner page")
    .option("--no-banner", "start without one");
}

function addJobCommands(spool: Command): void {
  dataCommand(spool, "list", "list the jobs, waiting ones first")
    .option("--json", "print JSON")
    .action(lazily(async () => (await load()).listJobs));

  jobCommand(spool, "get", "save a job as a file")
    .addOption(
      new Option("--format <format>", "by default as --out ends, or else pdf").choices(
        DOCUMENT_FORMATS,
      ),
    )
    .option("--out <file>", 'the file to write, or "-" for standard output')
    .addOption(new Option("--paper <paper>", "for a PDF").choices(PAPER_KINDS))
    .addOption(new Option("--page-size <size>", "for a PDF").choices(PAGE_SIZES))
    .addOption(new Option("--columns <columns>", "for a PDF").choices(COLUMN_CHOICES.map(String)))
    .action(lazily(async () => (await load()).getJob));

  const actions = {
    hold: "keep a job from printing",
    release: "let a held job print, or try a failed one again",
    cancel: "stop a job",
  };
  for (const [action, description] of Object.entries(actions)) {
    jobCommand(spool, action, description).action(lazily(async () => (await load()).actOn(action)));
  }

  jobCommand(spool, "move", "give a job another place in its queue")
    .argument("<position>", "1 is the front", count)
    .action(lazily(async () => (await load()).moveJob));

  withJobOptions(jobCommand(spool, "set", "change a job that has yet to print")).action(
    lazily(async () => (await load()).setJob),
  );

  withJobOptions(jobCommand(spool, "reprint", "print a job again, as a new job"))
    .option("--printer <device>", "on another printer", count)
    .action(lazily(async () => (await load()).reprintJob));

  jobCommand(spool, "remove", "delete a job and its bytes").action(
    lazily(async () => (await load()).removeJob),
  );
}

function addPrinterCommands(spool: Command): void {
  dataCommand(spool, "printers", "list the printers")
    .option("--json", "print JSON")
    .action(lazily(async () => (await load()).listPrinters));

  const actions = { pause: "let a printer's jobs wait", resume: "let a paused printer go on" };
  for (const [action, description] of Object.entries(actions)) {
    dataCommand(spool, action, description)
      .argument("<printer>", "its device number", count)
      .action(lazily(async () => (await load()).setPaused(action === "pause")));
  }
}

export function addSpoolCommands(program: Command): void {
  const spool = program.command("spool").description("print jobs and printers");
  addJobCommands(spool);
  addPrinterCommands(spool);
}
