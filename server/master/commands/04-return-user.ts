import { returnUser } from "../../../protocol/index.ts";
import type { CommandHandler } from "./handler.ts";

export const returnUserHandler: CommandHandler = {
  number: returnUser.number,
  onlyReads: () => true,
  handle: ({ slave, command }) => returnUser.write(command, { slave: slave.number }),
};
