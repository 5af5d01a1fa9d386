// SPOOL, WHO, SEND and UNERASE at MicroDoZ's prompt.
import type { Task } from "#task";
import { SHARED_PROGRAMS, type SharedProgram } from "../../../executive/programs/index.ts";
import type { BuiltInProgram, MicroDoz } from "../microdoz.ts";

function* run(doz: MicroDoz, program: SharedProgram): Task<void> {
  const lines = yield* program({
    executive: doz.executive,
    tail: doz.commandBuffer.arguments,
    *ask(prompt) {
      return (yield* doz.readLine(prompt)) ?? "";
    },
  });
  for (const line of lines) {
    yield* doz.console.printLine(line);
  }
}

export const SHARED_UTILITIES: Readonly<Record<string, BuiltInProgram>> = Object.fromEntries(
  Object.entries(SHARED_PROGRAMS).map(([name, program]) => [
    `microdoz.${name}`,
    (doz: MicroDoz) => run(doz, program),
  ]),
);
