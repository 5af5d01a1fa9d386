// A PIP command: destination=source,source... with options in brackets after any of them.
import { MAX_USER } from "#disk-store/formats/cpm/entry";
import { CommandLine } from "../../ccp/command-line.ts";
import { END_OF_FILE, upperCase } from "../../characters.ts";
import type { Fcb } from "../../files/fcb.ts";

const OPTION = /([SQ])([^\x1a]*)\x1a?|([A-Z])(\d*)|(\S)/gi;
const OPTION_LETTERS = "BDEFGHILNOPRTUVWZ";

/** A name, and options whose S and Q strings may hold any character. */
const ITEM = /^\s*([^\s=,[]+)\s*(?:\[((?:[SQ][^\x1a]*\x1a|[^\]])*)\]?)?\s*/i;

/** Ends the command with this message. */
export class PipError extends Error {
  constructor(problem: string, subject: string) {
    super(`${problem}: ${subject}`);
  }
}

export interface Options {
  /** Each with its number, or 0. */
  readonly letters: ReadonlyMap<string, number>;
  readonly start?: string;
  readonly quit?: string;
}

export interface Item {
  /** As it was typed, with the separator before it. */
  readonly text: string;
  readonly options: Options;
  /** With its colon. Undefined for a file. */
  readonly device: string | undefined;
  readonly fcb: Fcb;
}

export interface PipCommand {
  readonly destination: Item;
  readonly sources: readonly [Item, ...Item[]];
}

function parseOptions(text: string): Options {
  const letters = new Map<string, number>();
  const strings = new Map<string, string>();
  for (const [, stringOption, string = "", letter = "?", number] of text.matchAll(OPTION)) {
    if (stringOption) {
      strings.set(upperCase(stringOption), string);
    } else if (OPTION_LETTERS.includes(upperCase(letter))) {
      letters.set(upperCase(letter), Number(number));
    } else {
      throw new PipError("INVALID FORMAT", `[${text.replaceAll(END_OF_FILE, "^Z")}]`);
    }
  }
  if ((letters.get("G") ?? 0) > MAX_USER) {
    throw new PipError("INVALID USER NUMBER", `[${text}]`);
  }
  return { letters, start: strings.get("S"), quit: strings.get("Q") };
}

function parseItem(separator: string, typedName: string, options: string): Item {
  const name = upperCase(typedName);
  const line = new CommandLine(name);
  const fcb = line.takeName();
  const device = /^\w{3}:$/.test(name) ? name : undefined;
  if (!device && line.rest !== "") {
    throw new PipError("INVALID FORMAT", name);
  }
  return { text: separator + name, options: parseOptions(options), device, fcb };
}

export function parseCommand(text: string): PipCommand {
  const items: Item[] = [];
  for (let rest = `,${text}`; rest !== "";) {
    const separator = items.length === 1 ? "=" : ",";
    const [whole, name = "", options = ""] = ITEM.exec(rest.slice(1)) ?? [];
    if (whole === undefined || !rest.startsWith(separator)) {
      throw new PipError("INVALID FORMAT", text);
    }
    items.push(parseItem(items.length === 0 ? "" : separator, name, options));
    rest = rest.slice(separator.length + whole.length);
  }
  const [destination, first, ...others] = items;
  if (!destination || !first) {
    throw new PipError("INVALID FORMAT", text);
  }
  return { destination, sources: [first, ...others] };
}
