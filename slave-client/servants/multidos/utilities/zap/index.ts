// ZAP: the menu.
import type { Task } from "#task";
import { askKey, completes, showTitle } from "../../dialogue.ts";
import { linesOfFailure } from "../../dos/errors.ts";
import type { Command, Session } from "../../session.ts";
import { browseDisk, browseFile, browseMemory } from "./browsing.ts";
import { copySectors, fixDirectory, formatTrack, verify } from "./repairs.ts";

const MENU = [
  "C Copy sectors   D Disk sectors   F File sectors   M Memory",
  "T Track format   V Verify         X Fix directory  BREAK ends",
];

const ACTIONS: Readonly<Record<string, Command>> = {
  C: copySectors,
  D: browseDisk,
  F: browseFile,
  M: browseMemory,
  T: formatTrack,
  V: verify,
  X: fixDirectory,
};

function* runMenu(session: Session): Task<void> {
  yield* showTitle(session, "sector and memory editor");
  for (;;) {
    yield* session.console.printLines(MENU);
    const action = ACTIONS[yield* askKey(session, "Choice ", Object.keys(ACTIONS).join(""))];
    try {
      yield* action ? completes(action(session, "")) : [];
    } catch (error) {
      yield* session.console.printLines(linesOfFailure(error));
    }
    yield* session.console.printLine();
  }
}

export function* zap(session: Session): Task<void> {
  yield* completes(runMenu(session));
}
