import type { Command } from "commander";
import { SLAVE_COUNT } from "../../../protocol/index.ts";
import { dataCommand, lazily, wholeNumber } from "./options.ts";

export function addUserCommands(program: Command): void {
  const user = program.command("user").description("add and list accounts");
  const slaveNumber = wholeNumber(1, SLAVE_COUNT);

  dataCommand(user, "add <name>", "make an account, and print its invitation link")
    .option("--operator", "with an operator's rights")
    .option("--slave <number>", "keep this slave number for it", slaveNumber)
    .option("--json", "print JSON")
    .action(lazily(async () => (await import("../commands/user.ts")).addUser));

  dataCommand(user, "list", "list the accounts")
    .option("--json", "print JSON")
    .action(lazily(async () => (await import("../commands/user.ts")).listUsers));

  dataCommand(user, "invite <name>", "print another invitation link for an account")
    .option("--json", "print JSON")
    .action(lazily(async () => (await import("../commands/user.ts")).inviteUser));

  dataCommand(user, "pin <name>", "keep a slave number for an account")
    .argument("[slave]", "without it, the pin is lifted", slaveNumber)
    .action(lazily(async () => (await import("../commands/user.ts")).pinUser));
}
