// The places where one line names another, by its number or its label.
import type { ProgramLine } from "#disk-store/formats/superbasic/line-text";
import { MAX_LINE_NUMBER, Token, type Keyword } from "#disk-store/formats/superbasic/tokens";
import { fail } from "../../errors.ts";
import {
  bodyOf,
  contentOf,
  isKeyword,
  isMark,
  isWord,
  itemsOf,
  plain,
  wholeNumberOf,
  type Item,
} from "./items.ts";

/**
 * After ON ERROR GOTO and RESUME (`handler`) and beside ERL (`errorLine`), 0 names no line.
 * The ends of a `range`, as in LIST, need not exist.
 */
type Role = "jump" | "handler" | "errorLine" | "range";

export interface Target {
  readonly role: Role;
  /** Undefined where one is missing or malformed. */
  readonly line: number | string | undefined;
  readonly items: readonly Item[];
}

/** Finds the targets of a keyword. `words` has no blanks, and `next` is the one after the keyword. */
type Finder = (words: readonly Item[], next: number) => Target[];

const RELATIONS: Keyword[] = ["<", "=", ">"];

function targetAt(words: readonly Item[], next: number, role: Role): Target | undefined {
  const last = next + Number(isKeyword(words[next], "LABEL"));
  const word = words[last];
  const items = words.slice(next, last + 1);
  if (word?.kind === "string") {
    return { role, items, line: contentOf(word) };
  }
  return word?.kind === "number" ? { role, items, line: wholeNumberOf(word) } : undefined;
}

function optional(role: Role): Finder {
  return (words, next) => {
    const target = targetAt(words, next, role);
    return target ? [target] : [];
  };
}

const optionalJump = optional("jump");

function list(words: readonly Item[], start: number): Target[] {
  const role = isKeyword(words[start - 2], "ERROR", "STOP") ? "handler" : "jump";
  const targets: Target[] = [];
  let next = start;
  do {
    const target = targetAt(words, next, role) ?? { role, items: [], line: undefined };
    targets.push(target);
    next += target.items.length;
  } while (isMark(words[next++], ","));
  return targets;
}

/** A string after RUN is a filespec. */
function afterRun(words: readonly Item[], next: number): Target[] {
  return words[next]?.kind === "string" ? [] : optionalJump(words, next);
}

function comparison(words: readonly Item[], start: number): Target[] {
  let next = start;
  while (isKeyword(words[next], ...RELATIONS)) {
    next++;
  }
  const isLine = (wholeNumberOf(words[next]) ?? Infinity) <= MAX_LINE_NUMBER;
  return next > start && isLine ? optional("errorLine")(words, next) : [];
}

function range(words: readonly Item[], next: number): Target[] {
  const dash = [next, next + 1].find((place) => isKeyword(words[place], "-"));
  return (dash === undefined ? [next] : [next, dash + 1])
    .filter((place) => wholeNumberOf(words[place]) !== undefined)
    .flatMap((place) => optional("range")(words, place));
}

/** Level II's statements have the lowest tokens. */
function endsCondition(word: Item): boolean {
  const isStatement = word.kind === "keyword" && Token[word.text as Keyword] < Token["TAB("];
  return isStatement || isKeyword(word, "THEN") || isMark(word, ":");
}

/** THEN may be a comma, or be left out: `IF A=1,100` and `IF A$="Y" 100`. */
function withoutThen(words: readonly Item[], start: number): Target[] {
  let depth = 0;
  for (let next = start; next < words.length && !endsCondition(words[next]!); next++) {
    const word = words[next]!;
    depth += Number(word.text.endsWith("(") && word.kind !== "string") - Number(isMark(word, ")"));
    if (depth === 0 && isMark(word, ",")) {
      return optionalJump(words, next + 1);
    }
    if (depth === 0 && word.kind !== "keyword" && words[next + 1]?.kind === "number") {
      return optionalJump(words, next + 1);
    }
  }
  return [];
}

const FINDERS: Partial<Record<Keyword, Finder>> = {
  GOTO: list,
  GOSUB: list,
  EXIT: list,
  THEN: optionalJump,
  ELSE: optionalJump,
  RESTORE: optionalJump,
  RESUME: optional("handler"),
  RUN: afterRun,
  IF: withoutThen,
  ERL: comparison,
  LIST: range,
  LLIST: range,
  DELETE: range,
  EDIT: range,
};

function canBeZero({ role }: Target): boolean {
  return role === "jump" || role === "range";
}

function targetsIn(items: readonly Item[]): Target[] {
  const words = items.filter(isWord);
  return words
    .flatMap(({ kind, text }, index) => {
      const finder = kind === "keyword" ? FINDERS[text as Keyword] : undefined;
      return finder?.(words, index + 1) ?? [];
    })
    .filter((target) => target.line !== 0 || canBeZero(target));
}

export function targetsOf(lines: readonly ProgramLine[]): Target[] {
  return lines.flatMap(({ body }) => targetsIn(itemsOf(body)));
}

/** The lines that ERL is compared with. Which statements they hold matters to the program. */
export function errorLinesOf(lines: readonly ProgramLine[]): Set<Target["line"]> {
  const targets = targetsOf(lines).filter(({ role }) => role === "errorLine");
  return new Set(targets.map(({ line }) => line));
}

export function labelOf({ body }: ProgramLine): string | undefined {
  const [first, second] = itemsOf(body).filter(isWord);
  return isKeyword(first, "LABEL") && second?.kind === "string" ? contentOf(second) : undefined;
}

/** Points each target that `numbers` holds at its new number. */
export function retarget(
  lines: readonly ProgramLine[],
  numbers: ReadonlyMap<Target["line"], number>,
): ProgramLine[] {
  return lines.map(({ number, body }) => {
    const items = itemsOf(body);
    const changes = new Map<Item, Item[]>();
    for (const target of targetsIn(items)) {
      const newNumber = numbers.get(target.line);
      if (newNumber === 0 && !canBeZero(target)) {
        fail("illegalCall", `Line ${number} cannot refer to line 0`);
      }
      if (newNumber !== undefined) {
        const written = [plain("number", String(newNumber))];
        target.items.forEach((item, index) => changes.set(item, index === 0 ? written : []));
      }
    }
    return { number, body: bodyOf(items.flatMap((item) => changes.get(item) ?? [item])) };
  });
}

/** As RENUMBER shows them: `20/290/U` is undefined, `40/S` syntax and `80/O` overflow. */
export function faultsOf(lines: readonly ProgramLine[]): string[] {
  const defined = new Set(lines.flatMap((line) => [line.number, labelOf(line)]));
  return lines.flatMap((source) =>
    targetsOf([source]).flatMap(({ role, line }) => {
      if (line === undefined) {
        return `${source.number}/S`;
      }
      if (typeof line === "number" && line > MAX_LINE_NUMBER) {
        return `${source.number}/O`;
      }
      const shown = typeof line === "string" ? `"${line}"` : line;
      return role === "range" || defined.has(line) ? [] : `${source.number}/${shown}/U`;
    }),
  );
}

/** Whatever led to an emptied line leads to the next. Where that will not do, a REM stays. */
export function withoutEmptyLines(lines: readonly ProgramLine[]): ProgramLine[] {
  const targets = targetsOf(lines);
  const named = new Set(targets.map(({ line }) => line));
  const fixed = targets.filter(({ role }) => role === "errorLine" || role === "range");
  const successors = new Map<number, number>();
  const kept: ProgramLine[] = [];
  for (const { number, body } of lines.toReversed()) {
    const successor = kept.at(-1)?.number;
    if (body.length > 0) {
      kept.push({ number, body });
    } else if (successor !== undefined && !fixed.some(({ line }) => line === number)) {
      successors.set(number, successor);
    } else if (named.has(number)) {
      kept.push({ number, body: Uint8Array.of(Token.REM) });
    }
  }
  return retarget(kept.reverse(), successors);
}
