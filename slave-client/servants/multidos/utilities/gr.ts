// GR: block graphics from the keyboard.
import type { Task } from "#task";
import { FIRST_GRAPHIC } from "../../trs80/index.ts";
import type { Session } from "../session.ts";

/** Control-G, for SHIFT-CLEAR. */
const SWITCH_KEY = 0x07;
/** In the order of their patterns, from the one with only the top left block. [ is the up arrow. */
const KEYS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ[abcdefghijklmnopqrstuvwxyz";

export function* gr({ keyboard, console }: Session): Task<void> {
  let isDrawing = false;
  keyboard.translate = (key) => {
    if (key === SWITCH_KEY) {
      isDrawing = !isDrawing;
      return 0;
    }
    const place = KEYS.indexOf(String.fromCharCode(key));
    return isDrawing && place >= 0 ? FIRST_GRAPHIC + 1 + place : undefined;
  };
  yield* console.printLine("Control-G changes the keyboard to graphics, and back.");
}
