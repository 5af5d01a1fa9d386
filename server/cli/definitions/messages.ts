import type { Command } from "commander";
import { dataCommand, lazily } from "./options.ts";

export function addMessageCommands(program: Command): void {
  dataCommand(program, "broadcast <words...>", "show a line on every terminal").action(
    lazily(async () => (await import("../commands/messages.ts")).broadcast),
  );

  dataCommand(program, "log", "show the master's console log")
    .option("--json", "print JSON")
    .action(lazily(async () => (await import("../commands/messages.ts")).showLog));
}
