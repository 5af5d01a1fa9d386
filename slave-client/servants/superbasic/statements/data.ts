// READ and RESTORE, and the items that DATA and INPUT's answers are made of.
import { LINE_HEADER_SIZE } from "#disk-store/formats/superbasic/program-file";
import { Token } from "#disk-store/formats/superbasic/tokens";
import type { Task } from "#task";
import { Cost, type Meter } from "../costs.ts";
import { fail } from "../errors.ts";
import { takePlace } from "../expressions/evaluate.ts";
import { takeSignedNumber } from "../numbers/parse.ts";
import type { Runtime, Statements } from "../runtime.ts";
import { Char, TextCursor } from "../text-cursor.ts";
import { string, Type, type Value } from "../values.ts";
import { isAtTarget, locate, takeTarget } from "./targets.ts";

/** Undefined if the item is not of this type. A string's address is its place in `items`. */
export function takeItem(items: TextCursor, type: Type, meter: Meter): Value | undefined {
  let item: Value;
  if (type === Type.string) {
    const isQuoted = items.accept(Char.quote);
    const { address } = items;
    item = string(isQuoted ? items.takeQuoted() : items.takeUntil(Char.comma, Char.colon), address);
  } else {
    item = takeSignedNumber(items, meter, type === Type.double);
  }
  return items.isAtStatementEnd || items.peek() === Char.comma ? item : undefined;
}

/** From the end of a statement to just after the next DATA. */
function seekData({ memory, program, pointers }: Runtime, items: TextCursor): void {
  for (;;) {
    if (items.take() === Char.endOfLine) {
      if (memory.readWord(items.address) <= items.address) {
        fail("outOfData");
      }
      pointers.dataLine = program.numberAt(items.address);
      items.address += LINE_HEADER_SIZE;
    }
    if (items.accept(Token.DATA)) {
      return;
    }
    if (items.peek() === Token.REM) {
      items.skipLine();
    }
    items.skipStatement();
  }
}

function* read(runtime: Runtime): Task<void> {
  const { text, pointers, memory, meter } = runtime;
  const items = new TextCursor(memory.bytes);
  do {
    const place = yield* takePlace(runtime);
    items.address = pointers.data;
    if (!items.accept(Char.comma)) {
      seekData(runtime, items);
      meter.charge((items.address - pointers.data) * Cost.characterPassed);
    }
    const item = takeItem(items, place.type, meter);
    if (!item) {
      pointers.currentLine = pointers.dataLine;
      fail("syntax");
    }
    meter.charge(Cost.dataItem);
    runtime.assign(place, item);
    pointers.data = items.address;
  } while (text.accept(Char.comma));
}

function restore(runtime: Runtime): void {
  const { pointers } = runtime;
  const line = isAtTarget(runtime) ? locate(runtime, takeTarget(runtime)) : pointers.programStart;
  pointers.data = line - 1;
}

export const dataStatements: Statements = { READ: read, RESTORE: restore };
