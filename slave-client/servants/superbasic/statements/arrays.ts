// Whole arrays: CMD"K", CMD"L" and CMD"Q", and the Model 4 edition's ZERO, ERASE and SORT.
import type { Task } from "#task";
import { Cost } from "../costs.ts";
import { fail } from "../errors.ts";
import { evaluateNext, takeSubscripts } from "../expressions/evaluate.ts";
import { takeName } from "../expressions/names.ts";
import type { ArrayLayout } from "../memory/variables.ts";
import { compare } from "../numbers/arithmetic.ts";
import type { Runtime, Statements } from "../runtime.ts";
import { Char } from "../text-cursor.ts";
import { asInteger, asIntegerIn } from "../values.ts";

interface Sorting {
  readonly firstRow: number;
  readonly lastRow: number;
  readonly keyColumn: number;
  /** 1 or -1. */
  readonly direction: number;
}

function* takeArray(runtime: Runtime): Task<[ArrayLayout, firstSubscript: number]> {
  const name = takeName(runtime);
  const [first = 0] = runtime.text.peek() === Char.open ? yield* takeSubscripts(runtime) : [];
  return [runtime.variables.findArray(name) ?? fail("illegalCall"), first];
}

function* forEachArray(runtime: Runtime, act: (array: ArrayLayout) => void): Task<void> {
  runtime.text.accept(Char.comma);
  do {
    const [array] = yield* takeArray(runtime);
    act(array);
  } while (runtime.text.accept(Char.comma));
}

export function zeroArrays(runtime: Runtime): Task<void> {
  return forEachArray(runtime, ({ start, end }) => runtime.memory.fill(start, end - start, 0));
}

export function eraseArrays(runtime: Runtime): Task<void> {
  return forEachArray(runtime, (array) => runtime.variables.erase(array));
}

/** The first subscript is the row. Rows move whole, and equal ones keep their order. */
function sortRows(runtime: Runtime, { type, start, lengths }: ArrayLayout, sorting: Sorting): void {
  const { memory, meter } = runtime;
  const { firstRow, lastRow, keyColumn, direction } = sorting;
  const [rowCount = 0, columnCount = 1] = lengths;
  if (lengths.length > 2) {
    fail("illegalCall");
  }
  const addressOf = (row: number, column: number): number =>
    start + (column * rowCount + row) * type;
  const length = Math.min(lastRow + 1, rowCount) - firstRow;
  const rows = Array.from({ length }, (_, index) => ({
    key: runtime.load(type, addressOf(firstRow + index, keyColumn)),
    cells: Array.from({ length: columnCount }, (_, column) =>
      memory.read(addressOf(firstRow + index, column), type),
    ),
  }));
  rows.sort((first, second) => direction * compare(first.key, second.key));
  rows.forEach(({ cells }, index) => {
    cells.forEach((cell, column) => memory.write(addressOf(firstRow + index, column), cell));
  });
  meter.charge(rows.length * Cost.division);
}

/** `,count,array(first)[,column]`. A negative count sorts downwards. */
export function* sortCommand(runtime: Runtime): Task<void> {
  const count = asInteger(yield* evaluateNext(runtime));
  runtime.text.expect(Char.comma);
  const [array, firstRow] = yield* takeArray(runtime);
  const [, columnCount = 1] = array.lengths;
  const keyColumn = runtime.text.isAtStatementEnd
    ? 0
    : asIntegerIn(yield* evaluateNext(runtime), 0, columnCount - 1);
  const direction = count < 0 ? -1 : 1;
  sortRows(runtime, array, { firstRow, lastRow: Math.abs(count), keyColumn, direction });
}

export const arrayStatements: Statements = {
  ZERO: zeroArrays,
  ERASE: eraseArrays,
  *SORT(runtime) {
    const [array, firstRow] = yield* takeArray(runtime);
    sortRows(runtime, array, { firstRow, lastRow: Infinity, keyColumn: 0, direction: 1 });
  },
};
