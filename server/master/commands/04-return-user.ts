import { returnUser } from "#protocol";
import type { CommandHandler } from "./handler.ts";

export const returnUserHandler: CommandHandler = {
  number: returnUser.number,
  onlyReads: () => true,
  handle: ({ slave, command }) => returnUser.write(command, { slave: slave.number }),
};
