import { fetchMessages } from "#protocol";
import type { CommandHandler } from "./handler.ts";

export const fetchMessagesHandler: CommandHandler = {
  number: fetchMessages.number,
  handle: ({ master, slave }) => master.messages.fetch(slave),
};
