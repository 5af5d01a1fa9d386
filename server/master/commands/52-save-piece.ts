import { savePiece } from "#protocol";
import type { CommandHandler } from "./handler.ts";

export const savePieceHandler: CommandHandler = {
  number: savePiece.number,
  handle({ master, slave, command, data }) {
    const piece = savePiece.read(command);
    const servant = piece.servant.replace(/[^ -~]/g, "");
    savePiece.write(command, { failed: !master.boards.store(slave, { ...piece, servant }, data) });
  },
  fail: (command) => savePiece.write(command, { failed: true }),
};
