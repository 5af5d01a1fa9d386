import type { Command } from "commander";
import { dataCommand, lazily } from "./options.ts";

export function addReinstallCommand(program: Command): void {
  dataCommand(program, "reinstall", "put back the system's programs, and any damaged menu")
    .option("--settings", "also the turnkeys, the system's own menus and its I/O files")
    .action(lazily(async () => (await import("../commands/reinstall.ts")).reinstall));
}
