// SPOOL: printing is spooled by the master already, so this looks after that queue.
import type { Task } from "#task";
import { sharedCommand } from "../commands/shared.ts";
import type { Session } from "../session.ts";

export function* spool(session: Session, tail: string): Task<void> {
  // What has been printed so far becomes a job that the list can show.
  session.devices.endPrinting();
  if (tail === "") {
    yield* session.console.printLine(
      "Printing already goes to the shared spooler, and takes no RAM.",
    );
  }
  yield* sharedCommand("spool")(session, tail);
}
