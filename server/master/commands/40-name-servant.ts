import { nameServant } from "#protocol";
import type { CommandHandler } from "./handler.ts";

export const nameServantHandler: CommandHandler = {
  number: nameServant.number,
  // The name is not stored, and so costs no commit: a slave that resumes tells it again.
  onlyReads: () => true,
  handle({ master, slave, command }) {
    const name = nameServant.read(command).name.replace(/[^ -~]/g, "");
    master.activity.of(slave).servant = name.trim() || null;
  },
};
