// TRON 0 to 7: MULTIDOS manual, "Model 4 & Max-80 BASIC".
import { LINE_HEADER_SIZE } from "#disk-store/formats/superbasic/program-file";
import type { Task } from "#task";
import { evaluate } from "../../expressions/evaluate.ts";
import type { Tools } from "../../hooks.ts";
import { Address, DIRECT_LINE } from "../../memory/pointers.ts";
import type { Runtime } from "../../runtime.ts";
import { writeLine } from "../../terminal/outputs.ts";
import { Char } from "../../text-cursor.ts";
import { asIntegerIn } from "../../values.ts";
import { statementAt, Tracer } from "./tracer.ts";

const CONTROL_D = 0x04;
const CONTROL_F = 0x06;
/** Control-Q to Control-W are TRON 1 to 7. */
const CONTROL_P = 0x10;

export interface Tron extends Tools {
  /** After TRON 7, shows the statement that has just failed. */
  showFailure(): Task<void>;
}

export function numberedTron(runtime: Runtime): Tron {
  const { memory, pointers, screen, text } = runtime;
  let showsFailures = false;
  let wasOn = false;

  const modes: readonly (() => unknown)[] = [
    () => Object.assign(tracer, { toScreen: true, toPrinter: false }),
    () => Object.assign(tracer, { toScreen: false, toPrinter: true }),
    () => (tracer.showsStatements = true),
    () => (tracer.isTimed = true),
    () => (tracer.step = "line"),
    () => (tracer.step = "statement"),
    () => {
      tracer.stopStepping();
      tracer.showsStatements = false;
    },
    () => (showsFailures = true),
  ];
  const keys = new Map([
    [CONTROL_D, () => tracer.changeDelay(1)],
    [CONTROL_F, () => tracer.changeDelay(-1)],
    ...modes.map((mode, number) => [CONTROL_P + number, mode] as const).slice(1),
  ]);
  const tracer: Tracer = new Tracer(runtime, {
    has: (key) => keys.has(key),
    *obey(key) {
      keys.get(key)?.();
    },
  });

  /** TROFF and NEW clear the byte, and with it every mode. */
  function isOn(): boolean {
    const isSet = memory.readByte(Address.trace) !== 0;
    if (wasOn && !isSet) {
      tracer.stopTracing();
      tracer.stopStepping();
      tracer.showsStatements = false;
      showsFailures = false;
    }
    wasOn = isSet;
    return isSet;
  }

  return {
    ownsTrace: true,
    carry(state) {
      showsFailures = state.value("showsFailures", showsFailures);
      wasOn = state.value("wasOn", wasOn);
      state.parts({ tracer });
    },
    statements: {
      *TRON() {
        const number = text.isAtStatementEnd
          ? 0
          : asIntegerIn(yield* evaluate(runtime), 0, modes.length - 1);
        memory.writeByte(Address.trace, 1);
        modes[number]?.();
      },
    },
    beforeStatement: (isLineStart) => (isOn() ? tracer.beforeStatement(isLineStart) : undefined),
    *showFailure() {
      if (isOn() && showsFailures && pointers.errorLine !== DIRECT_LINE) {
        const isLineStart = memory.readByte(pointers.errorStatement) === Char.endOfLine;
        const start = pointers.errorStatement + 1 + (isLineStart ? LINE_HEADER_SIZE : 0);
        yield* writeLine(screen, statementAt(runtime, start));
      }
    },
  };
}
