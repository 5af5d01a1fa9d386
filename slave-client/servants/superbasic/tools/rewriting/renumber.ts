import type { ProgramLine } from "#disk-store/formats/superbasic/line-text";
import { MAX_LINE_NUMBER } from "#disk-store/formats/superbasic/tokens";
import { fail } from "../../errors.ts";
import { retarget } from "./targets.ts";

export interface Numbering {
  readonly first?: number;
  readonly increment?: number;
  /** The old numbers of the lines to change. */
  readonly from?: number;
  readonly to?: number;
}

export const USUAL_STEP = 10;

/** The renumbered lines move to wherever their new numbers put them. */
export function renumber(
  lines: readonly ProgramLine[],
  { first = USUAL_STEP, increment = USUAL_STEP, from = 0, to = MAX_LINE_NUMBER }: Numbering = {},
): ProgramLine[] {
  if (increment === 0 || to < from) {
    fail("illegalCall");
  }
  const isChosen = ({ number }: ProgramLine): boolean => number >= from && number <= to;
  const chosen = lines.filter(isChosen);
  const last = first + (chosen.length - 1) * increment;
  if (chosen.length === 0) {
    fail("undefinedLine", "No lines to renumber");
  }
  if (last > MAX_LINE_NUMBER) {
    fail("overflow", `The new numbers would pass ${MAX_LINE_NUMBER}`);
  }
  const inTheWay = lines.find(
    (line) => !isChosen(line) && line.number >= first && line.number <= last,
  );
  if (inTheWay) {
    fail("illegalCall", `The new numbers would overlap line ${inTheWay.number}`);
  }

  const numbers = new Map(chosen.map(({ number }, index) => [number, first + index * increment]));
  const retargeted = retarget(lines, numbers);
  const others = retargeted.filter((line) => !isChosen(line));
  return [
    ...others.filter(({ number }) => number < first),
    ...retargeted
      .filter(isChosen)
      .map(({ body }, index) => ({ number: first + index * increment, body })),
    ...others.filter(({ number }) => number > last),
  ];
}
