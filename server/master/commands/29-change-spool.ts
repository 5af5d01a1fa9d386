import { RefusedError } from "#disk-store/formats/errors";
import { bytesOf, changeSpool, type SpoolOperation } from "#protocol";
import type { Account } from "../../accounts/accounts.ts";
import type { Spooler } from "../../spooler/spooler.ts";
import type { CommandHandler } from "./handler.ts";

/** Gives the job or the printer that came of it. */
type Change = (spooler: Spooler, by: Account, subject: number, value: number) => number;

const CHANGES: Readonly<Record<SpoolOperation, Change>> = {
  none() {
    throw new RefusedError("invalid", "The spooler has no such operation.");
  },
  hold: (spooler, by, id) => spooler.hold(by, id).id,
  release: (spooler, by, id) => spooler.release(by, id).id,
  cancel: (spooler, by, id) => spooler.cancel(by, id).id,
  reprint: (spooler, by, id, copies) => spooler.reprint(by, id, { copies: copies || 1 }).id,
  move: (spooler, by, id, position) => spooler.move(by, id, position).id,
  copies: (spooler, by, id, copies) => spooler.setOptions(by, id, { copies }).id,
  banner: (spooler, by, id, value) => spooler.setOptions(by, id, { banner: value !== 0 }).id,
  pause: (spooler, by, device) => spooler.setPaused(by, device, true).device,
  resume: (spooler, by, device) => spooler.setPaused(by, device, false).device,
};

export const changeSpoolHandler: CommandHandler = {
  number: changeSpool.number,
  handle({ master, slave, command }) {
    const { operation, subject, value } = changeSpool.read(command);
    try {
      const result = CHANGES[operation](master.spooler, slave.account, subject, value);
      return changeSpool.write(command, { refused: false, subject: result });
    } catch (error) {
      if (!(error instanceof RefusedError)) {
        throw error;
      }
      changeSpool.write(command, { refused: true });
      return bytesOf(error.message);
    }
  },
  fail: (command) => changeSpool.write(command, { refused: true }),
};
