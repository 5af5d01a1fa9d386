// CMD: one letter for a function of SUPERBASIC's own, or anything else for the DOS.
import type { Task } from "#task";
import { Key } from "../../trs80/index.ts";
import { evaluate, evaluateNext } from "../expressions/evaluate.ts";
import { formatName } from "../expressions/names.ts";
import { Control } from "../host.ts";
import { Address } from "../memory/pointers.ts";
import { FUNCTION_MARK } from "../memory/variables.ts";
import { formatNumber } from "../numbers/format.ts";
import type { Runtime, Statement } from "../runtime.ts";
import { startLine, writeLine } from "../terminal/outputs.ts";
import { asString, Type } from "../values.ts";
import { eraseArrays, sortCommand, zeroArrays } from "./arrays.ts";

/** The free memory that the manual asks for, in each edition. */
const ROOM_FOR_COMMAND = { level2: 6300, model4: 6080 };
const VARIABLES_PER_PAGE = 12;

/** ENTER shows another page, and any other key but BREAK one more variable. */
function* showVariables(runtime: Runtime): Task<void> {
  const { screen, variables, host } = runtime;
  let allowed = VARIABLES_PER_PAGE;
  yield* screen.write(Control.clearScreen);
  for (const variable of variables.scalars().filter(({ letters }) => !(letters & FUNCTION_MARK))) {
    if (allowed === 0) {
      const key = yield* host.keyboard.readKey();
      if (key === Key.break) {
        return;
      }
      allowed = key === Key.enter ? VARIABLES_PER_PAGE : 1;
    }
    const value = runtime.load(variable.type, variable.address);
    const shown = value.type === Type.string ? ` "${value.value}"` : formatNumber(value);
    yield* writeLine(screen, `${formatName(variable).padEnd(3)} =${shown}`);
    allowed--;
  }
}

/** `CMD"B"` disables BREAK until the next CLEAR or RUN, or `CMD"B","ON"`. */
function* switchBreak(runtime: Runtime): Task<void> {
  const setting = runtime.text.isAtStatementEnd ? "" : asString(yield* evaluateNext(runtime));
  runtime.memory.writeByte(Address.isBreakDisabled, Number(setting.toUpperCase() !== "ON"));
}

function* enterLevel2(runtime: Runtime): Task<void> {
  yield* runtime.buffers.closeAll();
  runtime.clearVariables();
  runtime.isLevel2 = true;
  runtime.isRunning = false;
}

function* leave(runtime: Runtime): Task<void> {
  yield* runtime.buffers.closeAll();
  runtime.suspend();
  runtime.isLeaving = true;
}

const LETTERS: Readonly<Record<string, Statement>> = {
  B: switchBreak,
  D: ({ host }) => host.debug(),
  E: ({ host, screen }) => writeLine(screen, host.files.lastError),
  K: zeroArrays,
  L: eraseArrays,
  O: sortCommand,
  Q: sortCommand,
  R: ({ host }) => host.setInterrupts(true),
  S: leave,
  T: ({ host }) => host.setInterrupts(false),
  V: showVariables,
  W: enterLevel2,
};

/** Whatever the command does to BASIC's memory is undone. The free and the protected parts keep it. */
function* runDosCommand(runtime: Runtime, command: string): Task<void> {
  const { host, memory, screen } = runtime;
  const { free, stack, top } = runtime.pointers;
  if (stack - free < ROOM_FOR_COMMAND[host.edition]) {
    yield* startLine(screen);
    return yield* writeLine(screen, "Command ignored!");
  }
  const ranges = [
    [Address.firstPointer, Address.afterPointers],
    [Address.usrExit, Address.usrExit + 1],
    [Address.signature, free],
    [stack, top + 1],
  ] as const;
  const saved = ranges.map(([start, end]) => ({ start, bytes: memory.read(start, end - start) }));
  yield* host.runCommand(command, stack - 1);
  for (const { start, bytes } of saved) {
    memory.write(start, bytes);
  }
  host.setStack(stack);
}

export function cmdStatement(addedLetters: Readonly<Record<string, Statement>> = {}): Statement {
  const letters = new Map(Object.entries({ ...LETTERS, ...addedLetters }));
  return function* (runtime) {
    const command = asString(yield* evaluate(runtime));
    const own = letters.get(command.toUpperCase());
    const task = own ? own(runtime) : runDosCommand(runtime, command);
    if (task) {
      yield* task;
    }
  };
}
