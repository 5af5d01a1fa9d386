// The commands that every drive has: each is a file on SYSTEM whose few bytes lead here.
import { textOf } from "#protocol";
import type { Task } from "#task";
import type { Routine } from "../../../board/scheduler.ts";
import { runAssignCommand } from "../../../executive/assign-command.ts";
import type { Executive, Routines } from "../../../executive/executive.ts";
import { SHARED_PROGRAMS, type SharedProgram } from "../../../executive/programs/index.ts";
import { Call } from "../bdos/calls.ts";
import type { Batch } from "../ccp/batch.ts";
import { NEW_LINE } from "../characters.ts";
import type { LargeMap } from "../large-map.ts";
import { Address } from "../memory-map.ts";
import { Program } from "../program.ts";
import { DRIVE_STYLE } from "../usual-drives.ts";
import { dump } from "./dump.ts";
import { chooseMemory } from "./memory.ts";
import { pip } from "./pip/pip.ts";
import { stat } from "./stat/stat.ts";
import { submit, xsub } from "./submit.ts";

/** Past the command's own bytes. */
const LINE_BUFFER = Address.program + 0x100;

export function commandRoutines(executive: Executive, batch: Batch, large: LargeMap): Routines {
  const { machine } = executive;
  const program = new Program(machine, { fcb: Address.defaultFcb, line: LINE_BUFFER });

  function command(run: (tail: string) => Task<void>): Routine {
    return () => {
      const length = machine.memory.readByte(Address.defaultDma);
      return run(textOf(machine.memory.read(Address.defaultDma + 1, length)).trim());
    };
  }

  function* assign(tail: string): Task<void> {
    // Nothing may be left to write when a drive changes.
    yield* program.call(Call.resetDisks);
    const lines = yield* runAssignCommand(executive, DRIVE_STYLE, tail);
    yield* program.print(lines.join(NEW_LINE));
    program.warmBoot();
  }

  function* ask(prompt: string): Task<string> {
    yield* program.print(prompt);
    const line = yield* program.readLineAsTyped();
    yield* program.print(NEW_LINE);
    return line;
  }

  function sharedCommand(run: SharedProgram): Routine {
    return command(function* (tail) {
      const lines = yield* run({ executive, tail, ask });
      yield* program.print(lines.join(NEW_LINE));
    });
  }

  return {
    ...Object.fromEntries(
      Object.entries(SHARED_PROGRAMS).map(([name, run]) => [`cpm.${name}`, sharedCommand(run)]),
    ),
    "cpm.assign": command(assign),
    "cpm.dump": command((tail) => dump(program, tail)),
    "cpm.memory": command((tail) => program.print(chooseMemory(large, tail))),
    "cpm.pip": command((tail) => pip(program, tail)),
    "cpm.stat": command((tail) => stat(program, tail)),
    "cpm.submit": command((tail) => submit(program, batch, tail)),
    "cpm.xsub": () => xsub(program, batch),
  };
}
