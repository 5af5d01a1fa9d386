// PRINT, LPRINT and PRINT#.
import { Token } from "#disk-store/formats/superbasic/tokens";
import type { Task } from "#task";
import { Cost, FORMAT_COST } from "../costs.ts";
import { fail } from "../errors.ts";
import { evaluate } from "../expressions/evaluate.ts";
import { OutputFile } from "../files/sequential.ts";
import { Control, type HostScreen } from "../host.ts";
import { formatNumber } from "../numbers/format.ts";
import { UsingFormat } from "../numbers/using.ts";
import type { Runtime, Statements } from "../runtime.ts";
import type { Output } from "../terminal/outputs.ts";
import { Char } from "../text-cursor.ts";
import { asByte, asIntegerIn, asString, Type, type Value } from "../values.ts";
import { takeBufferNumber } from "./files.ts";

const ZONE_WIDTH = 16;
/** On the screen TAB heeds only seven bits. */
const SCREEN_TAB_MASK = 0x7f;

function costOfNewLine({ cursor, columns, rows }: HostScreen, text: string): number {
  const startsLine = text.includes(Control.newLine) || (cursor % columns) + text.length >= columns;
  const isOnLastRow = cursor >= columns * (rows - 1);
  return startsLine ? Cost.newLine + (isOnLastRow ? Cost.scroll : 0) : 0;
}

function write({ meter, screen, host }: Runtime, output: Output, text: string): Task<void> {
  meter.charge(text.length * Cost.characterPrinted);
  if (output === screen) {
    meter.charge(costOfNewLine(host.screen, text));
  }
  return output.write(text);
}

function toNextZone({ column, width }: Output): string {
  const spaces = ZONE_WIDTH - (column % ZONE_WIDTH);
  return column + spaces + ZONE_WIDTH > width ? Control.newLine : " ".repeat(spaces);
}

/** A number is never split between lines. */
function itemText({ meter }: Runtime, { column, width }: Output, value: Value): string {
  if (value.type === Type.string) {
    return value.value;
  }
  meter.charge(FORMAT_COST[value.type]);
  const number = formatNumber(value);
  return `${column + number.length >= width ? Control.newLine : ""}${number} `;
}

function* takeCount(runtime: Runtime): Task<number> {
  const count = asByte(yield* evaluate(runtime));
  runtime.text.expect(Char.close);
  return count;
}

/** After the @. */
export function* takeScreenPosition(runtime: Runtime): Task<number> {
  const { columns, rows } = runtime.host.screen;
  return asIntegerIn(yield* evaluate(runtime), 0, columns * rows - 1);
}

function acceptSeparator({ text }: Runtime): boolean {
  return text.accept(Char.semicolon) || text.accept(Char.comma);
}

/** True if a separator ends the list, and so keeps the line open. */
function* printUsing(runtime: Runtime, output: Output): Task<boolean> {
  const format = new UsingFormat(asString(yield* evaluate(runtime)));
  if (!acceptSeparator(runtime)) {
    fail("syntax");
  }
  if (!format.hasFields) {
    yield* write(runtime, output, format.rest);
    fail("illegalCall");
  }
  let hasSeparator;
  do {
    const value = yield* evaluate(runtime);
    runtime.meter.charge(
      value.type === Type.string ? 0 : FORMAT_COST[value.type] + Cost.usingField,
    );
    yield* write(runtime, output, format.format(value));
    hasSeparator = acceptSeparator(runtime);
  } while (hasSeparator && !runtime.text.isAtStatementEnd);
  yield* write(runtime, output, format.rest);
  runtime.text.expectStatementEnd();
  return hasSeparator;
}

/** True if what it printed keeps the line open. */
function* printItem(runtime: Runtime, output: Output): Task<boolean> {
  const { text, screen, host } = runtime;
  if (text.accept(Token.USING)) {
    return yield* printUsing(runtime, output);
  }
  if (output === screen && text.accept(Char.at)) {
    host.screen.cursor = yield* takeScreenPosition(runtime);
    return acceptSeparator(runtime) ? false : fail("syntax");
  }
  if (text.accept(Char.comma)) {
    yield* write(runtime, output, toNextZone(output));
  } else if (text.accept(Token["TAB("])) {
    const count = yield* takeCount(runtime);
    const column = output === screen ? count & SCREEN_TAB_MASK : count;
    yield* write(runtime, output, " ".repeat(Math.max(column - output.column, 0)));
  } else if (text.accept(Token["IND("])) {
    yield* write(runtime, output, " ".repeat(yield* takeCount(runtime)));
  } else if (!text.accept(Char.semicolon)) {
    yield* write(runtime, output, itemText(runtime, output, yield* evaluate(runtime)));
    return false;
  }
  return true;
}

function* printList(runtime: Runtime, output: Output): Task<void> {
  let isLineOpen = false;
  while (!runtime.text.isAtStatementEnd) {
    isLineOpen = yield* printItem(runtime, output);
  }
  if (!isLineOpen) {
    yield* write(runtime, output, Control.newLine);
  }
}

export const printStatements: Statements = {
  *PRINT(runtime) {
    const { text, buffers, screen } = runtime;
    if (text.peek() !== Char.hash) {
      return yield* printList(runtime, screen);
    }
    const file = buffers.getAs(yield* takeBufferNumber(runtime), OutputFile);
    acceptSeparator(runtime);
    yield* printList(runtime, file);
  },
  LPRINT: (runtime) => printList(runtime, runtime.printer),
};
