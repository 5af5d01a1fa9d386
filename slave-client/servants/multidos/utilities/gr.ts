// GR: block graphics from the keyboard.
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import { FIRST_GRAPHIC } from "../../trs80/index.ts";
import type { Session } from "../session.ts";

/** Control-G, for SHIFT-CLEAR. */
const SWITCH_KEY = 0x07;
/** In the order of their patterns, from the one with only the top left block. [ is the up arrow. */
const KEYS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ[abcdefghijklmnopqrstuvwxyz";

/** For each session in which GR has been run. */
const IS_DRAWING = new WeakMap<Session, boolean>();

function install(session: Session, isDrawing: boolean): void {
  IS_DRAWING.set(session, isDrawing);
  session.keyboard.translate = (key) => {
    if (key === SWITCH_KEY) {
      install(session, !isDrawing);
      return 0;
    }
    const place = KEYS.indexOf(String.fromCharCode(key));
    return isDrawing && place >= 0 ? FIRST_GRAPHIC + 1 + place : undefined;
  };
}

export function carryGraphicsKeys(session: Session, state: Carrier): void {
  const isDrawing = state.value("isDrawing", IS_DRAWING.get(session));
  if (isDrawing !== undefined) {
    install(session, isDrawing);
  }
}

export function* gr(session: Session): Task<void> {
  install(session, false);
  yield* session.console.printLine("Control-G changes the keyboard to graphics, and back.");
}
