import { explainRefusal, REASON_PIECE_LENGTH } from "#protocol";
import type { CommandHandler } from "./handler.ts";
import { lastReasonFor } from "./refusable.ts";

export const explainRefusalHandler: CommandHandler = {
  number: explainRefusal.number,
  onlyReads: () => true,
  handle({ slave, command }) {
    const start = explainRefusal.read(command).piece * REASON_PIECE_LENGTH;
    const text = lastReasonFor(slave).slice(start, start + REASON_PIECE_LENGTH);
    explainRefusal.write(command, { length: text.length, text });
  },
};
