// The command line. Each command's code is loaded only when it runs, so that `run` starts quickly.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { PACKAGE_ROOT } from "../package-root.ts";
import { addConsoleCommands } from "./definitions/console.ts";
import { addDiskCommands } from "./definitions/disks.ts";
import { addFileCommands } from "./definitions/files.ts";
import { addMessageCommands } from "./definitions/messages.ts";
import { addReinstallCommand } from "./definitions/reinstall.ts";
import { addSegmentCommands } from "./definitions/segment.ts";
import { addServeCommand } from "./definitions/serve.ts";
import { addSpoolCommands } from "./definitions/spool.ts";
import { addSystemCommands } from "./definitions/system.ts";
import { addUserCommands } from "./definitions/user.ts";

const COMMAND_GROUPS = [
  addServeCommand,
  addConsoleCommands,
  addSegmentCommands,
  addFileCommands,
  addDiskCommands,
  addUserCommands,
  addReinstallCommand,
  addSpoolCommands,
  addMessageCommands,
  addSystemCommands,
];

export function createProgram(): Command {
  const { version, description } = JSON.parse(
    readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8"),
  ) as {
    version: string;
    description: string;
  };
  const program = new Command("mdzos")
    .description(description)
    .version(version)
    .enablePositionalOptions()
    .addHelpText(
      "after",
      "\nMost commands talk to a running master, found by MDZOS_URL and MDZOS_TOKEN\nor else through the data directory.",
    );
  for (const addCommands of COMMAND_GROUPS) {
    addCommands(program);
  }
  return program;
}
