// HELP: one topic, or the list of them.
import type { Task } from "#task";
import { inColumns } from "../../commands/columns.ts";
import { printPages } from "../../dialogue.ts";
import type { Session } from "../../session.ts";
import { LIBRARY_TOPICS } from "./library-topics.ts";
import { UTILITY_TOPICS } from "./utility-topics.ts";

export const TOPICS: ReadonlyMap<string, string> = new Map(
  Object.entries({ ...LIBRARY_TOPICS, ...UTILITY_TOPICS }),
);

const NAME_WIDTH = 8;

export function* help(session: Session, tail: string): Task<void> {
  const { columns } = session.display.ram;
  const name = tail.toUpperCase().replace(/\/CMD$/, "");
  const index = [
    name === "" ? "HELP and a name explains it." : `There is no help for ${name}.`,
    "Library commands:",
    ...inColumns(Object.keys(LIBRARY_TOPICS), NAME_WIDTH, columns),
    "Utilities:",
    ...inColumns(Object.keys(UTILITY_TOPICS), NAME_WIDTH, columns),
  ];
  yield* printPages(session, TOPICS.get(name)?.split("\n") ?? index);
}
