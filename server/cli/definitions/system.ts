import type { Command } from "commander";
import { lazily, serverCommand } from "./options.ts";

export function addSystemCommands(program: Command): void {
  const system = program.command("system").description("run many systems on one server");

  serverCommand(system, "list", "list the systems")
    .option("--json", "print JSON")
    .action(lazily(async () => (await import("../commands/system.ts")).listSystems));

  serverCommand(system, "create <name>", "make a ready system, and print its operator's link")
    .option("--json", "print JSON")
    .action(lazily(async () => (await import("../commands/system.ts")).createSystem));

  serverCommand(system, "invite <name>", "make another link for a system's operator")
    .option("--json", "print JSON")
    .action(lazily(async () => (await import("../commands/system.ts")).inviteOperator));

  serverCommand(system, "remove <name>", "stop a system, and put its file aside")
    .option("--force", "disconnect any terminals that are using it")
    .action(lazily(async () => (await import("../commands/system.ts")).removeSystem));

  serverCommand(system, "restore <name>", "bring back a removed system").action(
    lazily(async () => (await import("../commands/system.ts")).restoreSystem),
  );
}
