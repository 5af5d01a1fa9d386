// Joins lines and takes them apart, where that leaves the program's logic as it is.
import { detokenise, listLine, type ProgramLine } from "#disk-store/formats/superbasic/line-text";
import {
  bodyOf,
  COLON,
  isKeyword,
  isMark,
  isWord,
  itemsOf,
  joinStatements,
  plain,
  SPACE,
  statementsOf,
  trimmed,
  type Item,
} from "./items.ts";
import { renumber } from "./renumber.ts";
import { errorLinesOf, labelOf, targetsOf } from "./targets.ts";

export interface Packing {
  /** In characters, as LIST shows the line. */
  readonly maxLength: number;
  readonly from: number;
  readonly to: number;
}

/** Whether the rest of the line is run depends on such an item. */
function isCondition(item: Item): boolean {
  return isKeyword(item, "IF", "ELSE");
}

function hasOpenQuote({ text }: Item): boolean {
  return text.split('"').length % 2 === 0;
}

/** The items, with any open string closed. Undefined if they would swallow whatever came next. */
export function readyForMore(items: readonly Item[]): Item[] | undefined {
  const last = items.at(-1);
  if (items.some((item) => isKeyword(item, "REM", "'"))) {
    return undefined;
  }
  if (!last || !hasOpenQuote(last)) {
    return [...items];
  }
  return last.kind === "string" ? items.with(-1, plain("string", `${last.text}"`)) : undefined;
}

export function pack(lines: readonly ProgramLine[], packing: Packing): ProgramLine[] {
  const named = new Set(targetsOf(lines).map(({ line }) => line));
  const errorLines = errorLinesOf(lines);
  const packed: ProgramLine[] = [];
  /** The last packed line, if it can take more. */
  let open: { number: number; items: Item[]; length: number } | undefined;

  for (const line of lines) {
    const items = itemsOf(line.body);
    const closed = readyForMore(items);
    const length = detokenise(bodyOf(closed ?? items)).length;
    const isInRange = line.number >= packing.from && line.number <= packing.to;
    const isEntered = named.has(line.number) || labelOf(line) !== undefined;
    if (open && isInRange && !isEntered && open.length + 1 + length <= packing.maxLength) {
      open.items.push(COLON, ...(closed ?? items));
      open.length += 1 + length;
      packed[packed.length - 1] = { number: open.number, body: bodyOf(open.items) };
    } else {
      const first = { number: line.number, body: bodyOf(closed ?? items) };
      open = { number: line.number, items: closed ?? items, length: listLine(first).length };
      packed.push(line);
    }
    if (!closed || !isInRange || errorLines.has(line.number) || items.some(isCondition)) {
      open = undefined;
    }
  }
  return packed;
}

function isSpelledOut({ kind, text }: Item): boolean {
  return kind === "keyword" && /^[A-Z]/.test(text);
}

/** FN and USR stay with their names, and a function with its parenthesis. */
function wantsSpace(left: Item, right: Item): boolean {
  const isVerbatim = right.kind === "remark" || right.kind === "data" || left.kind === "data";
  const isOpening = left.text.endsWith("(") && left.kind !== "string";
  const isPunctuation = right.kind === "mark" && !isMark(right, "(");
  if (!isWord(left) || !isWord(right) || isVerbatim || isOpening || isPunctuation) {
    return false;
  }
  if (isMark(right, "(")) {
    return isKeyword(left, "IF", "ON", "TO", "STEP", "AND", "OR", "NOT", "PRINT", "LPRINT");
  }
  return (isSpelledOut(left) && !isKeyword(left, "FN", "USR")) || isSpelledOut(right);
}

function spaced(items: readonly Item[]): Item[] {
  return items.flatMap((item, index) => {
    const previous = items[index - 1];
    return previous && wantsSpace(previous, item) ? [SPACE, item] : [item];
  });
}

function separateStatements(items: readonly Item[]): Item[][] {
  const statements = statementsOf(items);
  const condition = statements.findIndex((statement) => statement.some(isCondition));
  const parts =
    condition < 0
      ? statements
      : [...statements.slice(0, condition), joinStatements(statements.slice(condition))];
  const filled = parts.map(trimmed).filter((part) => part.length > 0);
  return filled.length > 0 ? filled : [[COLON]];
}

export function unpack(lines: readonly ProgramLine[]): ProgramLine[] {
  const errorLines = errorLinesOf(lines);
  const unpacked = lines.flatMap(({ number, body }) => {
    const parts = errorLines.has(number) ? [itemsOf(body)] : separateStatements(itemsOf(body));
    // A fraction keeps each new line apart from the one that targets name, until it is renumbered.
    return parts.map((part, index) => ({
      number: number + index / parts.length,
      body: bodyOf(spaced(part)),
    }));
  });
  return renumber(unpacked, { to: Infinity });
}
