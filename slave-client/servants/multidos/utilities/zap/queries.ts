// ZAP's questions: ENTER gives the lowest value, a full field needs no ENTER, and BREAK goes back.
import type { Task } from "#task";
import { Key, VideoCode } from "../../../trs80/index.ts";
import { Cancelled, completes, letterOf, skipPastedLineEnd } from "../../dialogue.ts";
import { MAX_WORD, numberOf } from "../../dos/parameters.ts";
import type { Session } from "../../session.ts";

/** Enough for 65535 and for FFFFH. */
const FIELD_WIDTH = 5;

function* readField(session: Session, prompt: string): Task<string> {
  const { console } = session;
  yield* console.print(prompt);
  yield* console.put(VideoCode.cursorOn);
  let text = "";
  let key = 0;
  while (text.length < FIELD_WIDTH && key !== Key.enter && key !== Key.break) {
    key = yield* console.readKey();
    if (key === Key.left && text !== "") {
      text = text.slice(0, -1);
      yield* console.put(VideoCode.rubOut);
    } else if (/[ -~]/.test(letterOf(key))) {
      text += letterOf(key);
      yield* console.print(letterOf(key));
    }
  }
  skipPastedLineEnd(session);
  yield* console.put(VideoCode.cursorOff);
  yield* console.printLine();
  if (key === Key.break) {
    throw new Cancelled();
  }
  return text.trim();
}

export function* askNumber(
  session: Session,
  prompt: string,
  least = 0,
  most?: number,
): Task<number> {
  const range = most === undefined ? "" : ` (${least} to ${most})`;
  for (;;) {
    const value = numberOf((yield* readField(session, `${prompt}${range} `)) || `${least}`);
    if (value !== undefined && value >= least && value <= (most ?? MAX_WORD)) {
      return value;
    }
  }
}

/** BREAK in a step goes back to the one before, and in the first cancels them all. */
export function* inTurn(...steps: (() => Task<void>)[]): Task<void> {
  for (let index = 0, step = steps[0]; step; step = steps[index]) {
    index += (yield* completes(step())) ? 1 : -1;
    if (index < 0) {
      throw new Cancelled();
    }
  }
}
