import { keepMyPlace } from "#protocol";
import type { CommandHandler } from "./handler.ts";

export const keepMyPlaceHandler: CommandHandler = {
  number: keepMyPlace.number,
  handle: ({ slave }) => slave.keepPlace(),
};
