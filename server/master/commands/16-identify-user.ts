import { identifyUser } from "#protocol";
import type { CommandHandler } from "./handler.ts";

export const identifyUserHandler: CommandHandler = {
  number: identifyUser.number,
  onlyReads: () => true,
  handle({ master, slave, command }) {
    const number = identifyUser.read(command).slave || slave.number;
    const account = master.slaves.get(number)?.account;
    identifyUser.write(command, {
      slave: number,
      vacant: account === undefined,
      role: account?.role ?? "guest",
      accountId: account?.id ?? 0,
      isAtMaster: master.crt.turnkeySlave === number,
      accountName: account?.name ?? "",
    });
  },
};
