import { shareDisks } from "#protocol";
import type { CommandHandler } from "./handler.ts";

const SHAREABLE_KINDS = ["cpm", "multidos"] as const;

export const shareDisksHandler: CommandHandler = {
  number: shareDisks.number,
  handle({ master, slave, command }) {
    const asked = shareDisks.read(command);
    const kinds = SHAREABLE_KINDS.filter((kind) => asked[kind]);
    shareDisks.write(command, { token: master.sharers.admit(slave, kinds, asked.token) });
  },
};
