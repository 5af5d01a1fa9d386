import { Argument, type Command } from "commander";
import { SLAVE_COUNT } from "#protocol";
import { dataCommand, lazily, wholeNumber } from "./options.ts";

export function addUserCommands(program: Command): void {
  const user = program.command("user").description("manage accounts");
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

  dataCommand(user, "role <name>", "make an account a user's or an operator's")
    .addArgument(new Argument("<role>").choices(["user", "operator"]))
    .action(lazily(async () => (await import("../commands/user.ts")).setRole));

  dataCommand(
    user,
    "revoke <name>",
    "shut an account out and end its connections; its files stay",
  ).action(lazily(async () => (await import("../commands/user.ts")).revokeUser));

  dataCommand(user, "restore <name>", "let a revoked account in again, and print a new link")
    .option("--json", "print JSON")
    .action(lazily(async () => (await import("../commands/user.ts")).restoreUser));

  dataCommand(user, "guests", "say whether strangers may come in as guests, or switch that")
    .addArgument(new Argument("[switch]").choices(["on", "off"]))
    .option("--write", "let guests change open segments and floppies")
    .option("--no-write", "keep guests to their own disks, as a new system does")
    .action(lazily(async () => (await import("../commands/user.ts")).switchGuests));

  addCredentialCommands(user);
}

function addCredentialCommands(user: Command): void {
  dataCommand(user, "password <name>", "set a password, asked for or read from standard input")
    .option("--clear", "take the password away")
    .action(lazily(async () => (await import("../commands/credentials.ts")).setPassword));

  const key = user.command("key").description("manage an account's SSH public keys");
  dataCommand(key, "add <name> <file>", "add the key in a .pub file").action(
    lazily(async () => (await import("../commands/credentials.ts")).addKey),
  );

  dataCommand(key, "list <name>", "list the keys")
    .option("--json", "print JSON")
    .action(lazily(async () => (await import("../commands/credentials.ts")).listKeys));

  dataCommand(key, "remove <name> <fingerprint>", "remove a key").action(
    lazily(async () => (await import("../commands/credentials.ts")).removeKey),
  );
}
