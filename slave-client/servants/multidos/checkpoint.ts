// A session's part of a checkpoint, with all that commands and entry points keep beside the session.
import type { Carrier } from "../../board/carrier.ts";
import { wireUp } from "./boot.ts";
import { isListingUnfinished } from "./calls/catalogue-call.ts";
import { carrySeenSectors } from "./calls/sector-calls.ts";
import { carrySerialLine } from "./commands/setcom.ts";
import { debuggerOf } from "./debug/debugger.ts";
import { recorderOf } from "./rom/cassette.ts";
import type { Session } from "./session.ts";
import { carryGraphicsKeys } from "./utilities/gr.ts";

export function carrySession(session: Session, state: Carrier): void {
  if (state.isRestoring) {
    wireUp(session);
  }
  state.require(!isListingUnfinished(session), "A directory is being listed.");
  state.parts({ session, debugger: debuggerOf(session), recorder: recorderOf(session) });
  carrySeenSectors(session, state);
  carrySerialLine(session, state);
  carryGraphicsKeys(session, state);
  session.language.carry(session, state);
}
