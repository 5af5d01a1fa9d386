// Takes out what a program can do without: blanks, remarks and labels.
import { detokenise, tokenise, type ProgramLine } from "#disk-store/formats/superbasic/line-text";
import type { Edition } from "#disk-store/formats/superbasic/tokens";
import { sameBytes } from "#disk-store/formats/volume";
import {
  bodyOf,
  isKeyword,
  isWord,
  itemsOf,
  joinStatements,
  plain,
  SPACE,
  statementsOf,
  trimmed,
  type Item,
} from "./items.ts";
import { labelOf, retarget, withoutEmptyLines } from "./targets.ts";

function survivesRetyping(items: readonly Item[], edition: Edition): boolean {
  const body = bodyOf(items);
  return sameBytes(tokenise(detokenise(body), edition), body);
}

/** Makes an item of each blank within a name or a number. */
function separateBlanks(item: Item): Item[] {
  if (item.kind !== "name" && item.kind !== "number") {
    return [isWord(item) ? item : SPACE];
  }
  return item.stored.split(/([ \t\n]+)/).map((part, index) => {
    return index % 2 === 0 ? plain(item.kind, part) : SPACE;
  });
}

/** `F OR G` keeps a blank, or it would turn into FOR when it is next edited or saved as text. */
function compressStatement(statement: readonly Item[], edition: Edition): Item[] {
  let items = statement.flatMap(separateBlanks);
  if (survivesRetyping(items.filter(isWord), edition) || !survivesRetyping(items, edition)) {
    return items.filter(isWord);
  }
  for (let index = items.length - 1; index >= 0; index--) {
    if (items[index] === SPACE && survivesRetyping(items.toSpliced(index, 1), edition)) {
      items = items.toSpliced(index, 1);
    }
  }
  return items;
}

export function compress(lines: readonly ProgramLine[], edition: Edition): ProgramLine[] {
  const compressed = lines.map(({ number, body }) => {
    const statements = statementsOf(itemsOf(body));
    const items = joinStatements(statements.map((each) => compressStatement(each, edition)));
    return { number, body: bodyOf(items) };
  });
  return withoutEmptyLines(compressed);
}

function withoutRemark(line: ProgramLine): ProgramLine {
  const items = itemsOf(line.body);
  const remark = items.findIndex((item) => isKeyword(item, "REM", "'"));
  return remark < 0 ? line : { ...line, body: bodyOf(trimmed(items.slice(0, remark))) };
}

export function removeRemarks(lines: readonly ProgramLine[]): ProgramLine[] {
  return withoutEmptyLines(lines.map(withoutRemark));
}

function withoutLabel(line: ProgramLine): ProgramLine {
  const items = itemsOf(line.body);
  const rest = items.slice(items.findIndex(({ kind }) => kind === "string") + 1);
  return labelOf(line) === undefined ? line : { ...line, body: bodyOf(trimmed(rest)) };
}

/** Of two lines with one label the first counts, as it does in a run. */
export function resolveLabels(lines: readonly ProgramLine[]): ProgramLine[] {
  const numbers = new Map(lines.toReversed().map((line) => [labelOf(line), line.number]));
  numbers.delete(undefined);
  return withoutEmptyLines(retarget(lines, numbers).map(withoutLabel));
}
