// What BBASIC adds. A terminal cannot hold @ down, so here it is typed first.
import type { Task } from "#task";
import { Key } from "../../../trs80/index.ts";
import { Interruption } from "../../errors.ts";
import type { Sequel, Tools } from "../../hooks.ts";
import { Address } from "../../memory/pointers.ts";
import type { Runtime } from "../../runtime.ts";
import { writeLine } from "../../terminal/outputs.ts";
import { Char } from "../../text-cursor.ts";
import { popProgram, pushProgram } from "./program-stack.ts";
import { Review } from "./review.ts";
import { Tracer } from "./tracer.ts";

type Actions = Readonly<Record<string, (() => Task<void> | void) | undefined>>;

/** By the digit after @, which is also the code that a program pokes. */
const MODES: Readonly<Record<string, (tracer: Tracer) => unknown>> = {
  1: (tracer) => tracer.stopTracing(),
  2: (tracer) => (tracer.toScreen = true),
  3: (tracer) => (tracer.toPrinter = true),
  4: (tracer) => tracer.stopStepping(),
  5: (tracer) => Object.assign(tracer, { toScreen: true, step: "line" }),
  6: (tracer) => Object.assign(tracer, { toScreen: true, step: "statement" }),
  7: (tracer) => Object.assign(tracer, { toScreen: true, isTimed: true }),
};

export function bbasic(runtime: Runtime): Tools {
  const { memory, host, screen, text } = runtime;
  const review = new Review(runtime);
  const tracer: Tracer = new Tracer(runtime, {
    has: (key) => key === Char.at,
    *obey() {
      const key = yield* host.keyboard.readKey();
      if (key === Key.break && runtime.isBreakEnabled) {
        throw new Interruption();
      }
      yield* obey(key, anyTime);
    },
  });

  const anyTime: Actions = {
    [String.fromCharCode(Key.up)]: () => tracer.changeDelay(-1),
    [String.fromCharCode(Key.down)]: () => tracer.changeDelay(1),
    N: () => review.select(),
    O: () => review.review(),
  };
  /** The program stack moves the text and the variables, so its keys wait for the prompt. */
  const atPrompt: Actions = {
    ...anyTime,
    "-": () => pushProgram(runtime),
    ":": () => popProgram(runtime, 0, false),
    0: () => popProgram(runtime, 1, false),
    8: () => popProgram(runtime, 0, true),
    9: () => popProgram(runtime, 1, true),
  };

  function heedPoke(): void {
    const code = memory.readByte(Address.trace);
    if (code !== 0) {
      MODES[code]?.(tracer);
      memory.writeByte(Address.trace, 0);
    }
  }

  function* obey(key: number, actions: Actions): Task<Sequel> {
    const name = String.fromCharCode(key).toUpperCase();
    heedPoke();
    MODES[name]?.(tracer);
    yield* actions[name]?.() ?? [];
    return "prompt";
  }

  function* readCommand(): Task<Sequel> {
    yield* screen.write("@");
    const key = yield* host.keyboard.readKey();
    yield* writeLine(screen, key >= Char.space ? String.fromCharCode(key) : "");
    return yield* obey(key, atPrompt);
  }

  return {
    ownsTrace: true,
    carry: (state) => state.parts({ review, tracer }),
    firstKeys: new Map([[Char.at, readCommand]]),
    directCommands: [
      { pattern: /^ *@(\S) *$/, run: ([, key = ""]) => obey(key.charCodeAt(0), atPrompt) },
    ],
    statements: { TRON: () => text.skipStatement(), TROFF: () => text.skipStatement() },
    beforeStatement(isLineStart) {
      heedPoke();
      return tracer.beforeStatement(isLineStart);
    },
  };
}
