// GEDIT's targets: what each form of one matches, and what takes its place.
import { tokenise } from "#disk-store/formats/superbasic/line-text";
import type { Edition } from "#disk-store/formats/superbasic/tokens";
import { textOf } from "#protocol";
import { isMark, itemsOf, type Item } from "./items.ts";

/** One character, or one keyword. */
interface Cell {
  readonly stored: string;
  readonly zone: "code" | "data" | "string" | "untouched";
  readonly item: Item;
  readonly offset: number;
}

export interface Pattern {
  /** As the cells are stored. */
  readonly cells: readonly string[];
  accepts(first: Cell, last: Cell): boolean;
}

const BRACKETED = /(<(?:[A-Z]+[$(]?|[-+*/[^<=>'])>)/i;

/** Where a target may lie in a name, by the quotes around it: 'A', A' and 'A. */
const NAME_FORMS: readonly [RegExp, (isAtStart: boolean, isAtEnd: boolean) => boolean][] = [
  [/^'([A-Z\d]+)'$/i, (isAtStart, isAtEnd) => isAtStart && isAtEnd],
  [/^([A-Z\d]+)'$/i, (isAtStart, isAtEnd) => isAtStart && !isAtEnd],
  [/^'([A-Z\d]+)$/i, (isAtStart) => !isAtStart],
];

function cellsOf(item: Item): Cell[] {
  if (item.kind === "keyword") {
    return [{ stored: item.stored, zone: "code", item, offset: 0 }];
  }
  let isQuoted = false;
  return [...item.stored].map((stored, offset): Cell => {
    if (stored === '"' || item.kind === "remark") {
      isQuoted = !isQuoted;
      return { stored, zone: "untouched", item, offset };
    }
    const outside = item.kind === "data" ? "data" : "code";
    return { stored, zone: isQuoted ? "string" : outside, item, offset };
  });
}

/** The token, if the text is one keyword between < and >. */
function bracketedKeyword(text: string, edition: Edition): Item | undefined {
  const items = BRACKETED.test(text) ? itemsOf(tokenise(text.slice(1, -1), edition)) : [];
  return items.length === 1 && items[0]?.kind === "keyword" ? items[0] : undefined;
}

export function plainPattern(target: string, edition: Edition): Pattern {
  return {
    cells: target
      .split(BRACKETED)
      .flatMap((part) => bracketedKeyword(part, edition)?.stored ?? [...part]),
    accepts: ({ zone }) => zone === "code" || zone === "data",
  };
}

export function parsePattern(target: string, edition: Edition): Pattern {
  if (/^\$./s.test(target)) {
    return { cells: [...target.slice(1)], accepts: ({ zone }) => zone === "string" };
  }
  for (const [form, liesWell] of NAME_FORMS) {
    const [, letters] = form.exec(target) ?? [];
    if (letters) {
      const accepts = ({ item, offset }: Cell, last: Cell): boolean =>
        item.kind === "name" &&
        last.item === item &&
        liesWell(offset === 0, !/[A-Z\d]/.test(item.stored.slice(last.offset + 1)));
      return { cells: [...letters], accepts };
    }
  }
  return plainPattern(target, edition);
}

/** Outside strings and DATA a program has only capitals. */
function isSame({ stored, zone }: Cell, wanted: string): boolean {
  const isSmallLetter = /^[a-z]$/.test(wanted);
  return stored === (zone === "code" && isSmallLetter ? wanted.toUpperCase() : wanted);
}

function matchesAt(cells: readonly Cell[], start: number, pattern: Pattern): boolean {
  const first = cells[start];
  const last = cells[start + pattern.cells.length - 1];
  return (
    first !== undefined &&
    last !== undefined &&
    pattern.cells.every((wanted, index) => {
      const cell = cells[start + index]!;
      return cell.zone === first.zone && isSame(cell, wanted);
    }) &&
    pattern.accepts(first, last)
  );
}

function asCode(replacement: string, edition: Edition): string {
  const parts = replacement.split(BRACKETED);
  const text = parts.map((part) => bracketedKeyword(part, edition)?.text ?? part).join("");
  return textOf(tokenise(text, edition));
}

export function substitute(
  items: readonly Item[],
  pattern: Pattern,
  replacement: string,
  edition: Edition,
): { result: Pick<Item, "stored">[]; count: number } {
  const cells = items.flatMap(cellsOf);
  const code = asCode(replacement, edition);
  const result = [];
  let count = 0;
  for (let place = 0; place < cells.length;) {
    const cell = cells[place]!;
    if (matchesAt(cells, place, pattern)) {
      result.push({ stored: cell.zone === "code" ? code : replacement });
      place += pattern.cells.length;
      count++;
    } else {
      result.push(cell);
      place++;
    }
  }
  return { result, count };
}

/** The first colon that stands between statements, and has the pattern after it. */
export function findSplit(items: readonly Item[], pattern: Pattern): number {
  const isFilled = (item: Item): boolean => item.kind !== "blank" && !isMark(item, ":");
  const first = items.findIndex(isFilled);
  return items.findIndex((item, index) => {
    if (!isMark(item, ":") || index < first) {
      return false;
    }
    const rest = items.slice(index + 1);
    const start = rest.findIndex(isFilled);
    const cells = rest.slice(start).flatMap(cellsOf);
    return (
      start >= 0 && pattern.cells.every((wanted, at) => cells[at] && isSame(cells[at], wanted))
    );
  });
}
