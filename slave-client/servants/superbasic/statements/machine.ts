// The statements that reach the hardware.
import type { Task } from "#task";
import { Key } from "../../trs80/index.ts";
import { Cost } from "../costs.ts";
import { fail } from "../errors.ts";
import { evaluate, evaluateNext, takeArguments } from "../expressions/evaluate.ts";
import { Control } from "../host.ts";
import { Address } from "../memory/pointers.ts";
import type { Runtime, Statement, Statements } from "../runtime.ts";
import { asPoint } from "../terminal/graphics.ts";
import { asAddress, asByte, whole } from "../values.ts";
import { noCassette } from "./files.ts";

/** MULTIDOS manual, "BASIC #": the way back to the DOS after CMD"W". */
const RETURN_TO_DOS = 16480;

function plot(isLit: boolean): Statement {
  return function* (runtime) {
    const [x, y, extra] = yield* takeArguments(runtime);
    if (!x || !y || extra) {
      fail("syntax");
    }
    runtime.meter.charge(Cost.graphicsPoint);
    runtime.host.screen.setLit(...asPoint(runtime.host.screen, x, y), isLit);
  };
}

function* clearScreen(runtime: Runtime): Task<void> {
  const { screen } = runtime.host;
  const hasFiller = runtime.hasAddedKeywords && !runtime.text.isAtStatementEnd;
  const filler = hasFiller ? asByte(yield* evaluate(runtime)) : undefined;
  const size = screen.columns * screen.rows;
  runtime.meter.charge(size * Cost.stringCharacter);
  yield* screen.write(Control.clearScreen);
  for (let position = 0; filler !== undefined && position < size; position++) {
    screen.writeCell(position, filler);
  }
}

function call(runtime: Runtime, address: number): Task<void> {
  return runtime.call(address, { a: 0, de: 0, hl: address });
}

/** `/address` runs machine code. A name would be sought on tape. */
function* system(runtime: Runtime): Task<void> {
  yield* runtime.screen.write("*? ");
  const { text: answer, lastKey } = yield* runtime.host.keyboard.readLine();
  runtime.isRunning = false;
  if (answer === "" || lastKey === Key.break) {
    return;
  }
  const [, digits] = /^\/ *(\d+) *$/.exec(answer) ?? noCassette();
  const address = asAddress(whole(Number(digits)));
  if (address === RETURN_TO_DOS) {
    runtime.isLeaving = true;
  } else {
    yield* call(runtime, address);
  }
}

export const machineStatements: Statements = {
  SET: plot(true),
  RESET: plot(false),
  CLS: clearScreen,
  SYSTEM: system,
  RANDOM: ({ memory, host }) => memory.writeByte(Address.randomSeed + 1, host.randomByte()),
  *POKE(runtime) {
    const address = asAddress(yield* evaluate(runtime));
    runtime.host.poke(address, asByte(yield* evaluateNext(runtime)));
  },
  *OUT(runtime) {
    const port = asByte(yield* evaluate(runtime));
    runtime.host.writePort(port, asByte(yield* evaluateNext(runtime)));
  },
  *CALL(runtime) {
    yield* call(runtime, asAddress(yield* evaluate(runtime)));
  },
};
