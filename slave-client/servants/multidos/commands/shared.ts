// The programs that every servant has.
import { SHARED_PROGRAMS } from "../../../executive/programs/index.ts";
import type { Command } from "../session.ts";

export function sharedCommand(name: "spool" | "who" | "send" | "unerase"): Command {
  return function* ({ executive, console }, tail) {
    const lines = SHARED_PROGRAMS[name]?.({
      executive,
      tail,
      *ask(prompt) {
        return (yield* console.ask(prompt)) ?? "";
      },
    });
    yield* console.printLines(lines ? yield* lines : []);
  };
}
