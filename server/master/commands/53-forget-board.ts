import { forgetBoard } from "#protocol";
import type { CommandHandler } from "./handler.ts";

export const forgetBoardHandler: CommandHandler = {
  number: forgetBoard.number,
  handle: ({ master, slave, command }) =>
    master.boards.forget(slave, forgetBoard.read(command).isEnded),
  fail: (command) => forgetBoard.write(command, { failed: true }),
};
