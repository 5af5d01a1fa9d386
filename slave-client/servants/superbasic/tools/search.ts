// FIND looks for text. REFERENCE looks for variables, integers and keywords.
import { detokenise, tokenise, type ProgramLine } from "#disk-store/formats/superbasic/line-text";
import { Token, type Keyword } from "#disk-store/formats/superbasic/tokens";
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import { fail } from "../errors.ts";
import type { DirectCommand, Sequel } from "../hooks.ts";
import type { Runtime } from "../runtime.ts";
import { listLines } from "../statements/editing.ts";
import { writeLine } from "../terminal/outputs.ts";
import { writeWords } from "./dialogue.ts";
import { isKeyword, isMark, isWord, itemsOf, wholeNumberOf, type Item } from "./rewriting/items.ts";

interface Subject {
  readonly name: string;
  readonly isKeyword: boolean;
  /** Listings are in the order of these. */
  readonly sortKey: string;
}

/** A subject, and each line that has it, with its modifiers. */
interface Entry extends Subject {
  readonly uses: Map<number, string[]>;
}

const MAX_INTEGER_DIGITS = 7;
/** The longest name is an integer or a keyword of seven characters. */
const NAME_WIDTH = 7;
const NOT_FOUND = "Not found";

function capitals(text: string): string {
  return text.replace(/[a-z]/g, (letter) => letter.toUpperCase());
}

function* find(runtime: Runtime, target: string): Task<Sequel> {
  const found = runtime.program.lines().flatMap(({ number, body }) => {
    const count = capitals(detokenise(body)).split(capitals(target)).length - 1;
    return count === 0 ? [] : [count === 1 ? `${number}` : `${number}/${count}`];
  });
  yield* writeWords(runtime, found.length > 0 ? found : [NOT_FOUND]);
  return "ready";
}

function subjectOf(item: Item): Subject | undefined {
  const padded = (value: number): string => String(value).padStart(MAX_INTEGER_DIGITS, "0");
  const integer = wholeNumberOf(item);
  if (item.kind === "keyword") {
    return { name: item.text, isKeyword: true, sortKey: padded(Token[item.text as Keyword]) };
  }
  if (item.kind === "name") {
    const name = item.text.replace(/[^A-Z\d]/g, "").slice(0, 2);
    return { name, isKeyword: false, sortKey: name };
  }
  return integer !== undefined && integer < 10 ** MAX_INTEGER_DIGITS
    ? { name: String(integer), isKeyword: false, sortKey: padded(integer) }
    : undefined;
}

/** `/$` for a type's suffix, and `(` for an array. */
function modifierOf(word: Item, next: Item | undefined): string {
  const [suffix] = /[$%!#]$/.exec(word.text) ?? [];
  return word.kind === "name" ? (suffix ? `/${suffix}` : "") + (isMark(next, "(") ? "(" : "") : "";
}

function crossReference(lines: readonly ProgramLine[]): Entry[] {
  const entries = new Map<string, Entry>();
  for (const { number, body } of lines) {
    const words = itemsOf(body).filter(isWord);
    let listsLetters = false;
    words.forEach((word, index) => {
      listsLetters &&= !isMark(word, ":") && !isKeyword(word, "ELSE");
      listsLetters ||= isKeyword(word, "DEFINT", "DEFSNG", "DEFDBL", "DEFSTR");
      const subject = subjectOf(word);
      const isNoVariable = listsLetters || isKeyword(words[index - 1], "FN");
      if (subject && !(word.kind === "name" && isNoVariable)) {
        const key = `${subject.isKeyword}${subject.name}`;
        const entry = entries.get(key) ?? { ...subject, uses: new Map<number, string[]>() };
        const modifiers = entry.uses.get(number) ?? [];
        modifiers.push(modifierOf(word, words[index + 1]));
        entries.set(key, entry);
        entry.uses.set(number, modifiers);
      }
    });
  }
  return [...entries.values()].sort((first, second) => (first.sortKey < second.sortKey ? -1 : 1));
}

/** `20/3/$(2`: three times plain, and twice as an array of strings. */
function formatUses(line: number, modifiers: readonly string[]): string {
  const kinds = [...new Set(modifiers)].sort();
  const parts = kinds.map((kind) => {
    const count = modifiers.filter((modifier) => modifier === kind).length;
    if (kind === "") {
      return count > 1 || kinds.length > 1 ? `/${count}` : "";
    }
    return count > 1 ? kind + count : kind;
  });
  return line + parts.join("");
}

export class Reference {
  readonly #runtime: Runtime;
  #subject: Subject | undefined;
  #lastListed = -1;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  *run([, directive, hash, target = ""]: RegExpExecArray): Task<Sequel> {
    const wantsKeywords = hash === "#";
    if (!directive && !wantsKeywords && target === "") {
      return yield* this.#listNext();
    }
    const subject = directive && target === "" ? undefined : this.#parse(target, wantsKeywords);
    const entries = this.#entries(wantsKeywords).filter(({ sortKey }) =>
      directive ? sortKey >= (subject?.sortKey ?? "") : sortKey === subject?.sortKey,
    );
    this.#subject = subject;
    this.#lastListed = -1;
    yield* this.#show(entries, directive === "$");
    return "ready";
  }

  carry(state: Carrier): void {
    this.#subject = state.value("subject", this.#subject);
    this.#lastListed = state.value("lastListed", this.#lastListed);
  }

  #entries(wantsKeywords: boolean): Entry[] {
    const entries = crossReference(this.#runtime.program.lines());
    return entries.filter((entry) => entry.isKeyword === wantsKeywords);
  }

  /** TAB and IND may be given without the parenthesis that is part of them. */
  #parse(target: string, wantsKeywords: boolean): Subject {
    const text = wantsKeywords ? target.replace(/^(TAB|IND)$/i, "$1(") : target;
    const [item, extra] = itemsOf(tokenise(text, this.#runtime.host.edition));
    const subject = item && !extra ? subjectOf(item) : undefined;
    return subject?.isKeyword === wantsKeywords ? subject : fail("syntax");
  }

  *#show(entries: readonly Entry[], prints: boolean): Task<void> {
    const runtime = this.#runtime;
    if (entries.length === 0) {
      yield* writeLine(runtime.screen, NOT_FOUND);
    }
    for (const { name, uses } of entries) {
      const words = [name.padEnd(NAME_WIDTH), ...[...uses].map((use) => formatUses(...use))];
      yield* runtime.breathe();
      for (const output of prints ? [runtime.screen, runtime.printer] : [runtime.screen]) {
        yield* writeWords(runtime, words, output, NAME_WIDTH + 1);
      }
    }
  }

  /** It looks afresh each time, so that the lines can be edited on the way. */
  *#listNext(): Task<Sequel> {
    const runtime = this.#runtime;
    const subject = this.#subject ?? fail("missingOperand");
    const entry = this.#entries(subject.isKeyword).find(({ name }) => name === subject.name);
    const line = runtime.program
      .lines()
      .find(({ number }) => number > this.#lastListed && entry?.uses.has(number));
    this.#lastListed = line?.number ?? -1;
    yield* line ? listLines(runtime, [line]) : writeLine(runtime.screen, "No more references");
    return "prompt";
  }
}

export function searchCommands(runtime: Runtime, reference: Reference): DirectCommand[] {
  const starts = runtime.hasAddedKeywords ? ";@" : ";";
  return [
    {
      pattern: /^ *(?:(?:F|FIND) *"(.+?)"?|FIND (?! *=)(.+))$/is,
      run: ([, quoted, bare]) => find(runtime, quoted ?? bare ?? ""),
    },
    {
      pattern: new RegExp(`^ *[${starts}] *([*$])? *(#)? *(.*?) *$`),
      run: (match) => reference.run(match),
    },
  ];
}
