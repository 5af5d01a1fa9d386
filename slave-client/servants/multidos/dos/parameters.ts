// What a command has in parentheses: (NAME,NAME=value,...). A value is a switch, a number or text.
import { CommandError } from "./errors.ts";

export const MAX_WORD = 0xffff;

const SWITCHES = new Map([
  ...["Y", "YES", "ON"].map((word) => [word, true] as const),
  ...["N", "NO", "OFF"].map((word) => [word, false] as const),
]);

const ITEM = /[\s,]*([^\s,()="]+)(?:\s*=\s*("[^"]*"?|[^\s,()"]*))?/dy;
const LIST_END = /[\s,]*(?:\)|$)/y;

export interface Parameter {
  readonly name: string;
  /** Without its quotes. Undefined if there is no equals sign. */
  readonly value: string | undefined;
  /** Where a quoted value's first character is. */
  readonly quotedAt: number | undefined;
}

export function parameterError(reason: string): CommandError {
  return new CommandError(`Parameter error: ${reason}.`);
}

/** 61439, X'EFFF' or EFFFH. */
export function numberOf(text: string): number | undefined {
  const [, decimal, quoted, suffixed] = /^(?:(\d+)|X'([\dA-F]+)'?|([\dA-F]+)H)$/i.exec(text) ?? [];
  const hex = quoted ?? suffixed;
  if (hex !== undefined) {
    return parseInt(hex, 16);
  }
  return decimal === undefined ? undefined : Number(decimal);
}

export function numberBetween(text: string, least: number, most: number, what: string): number {
  const number = numberOf(text);
  if (number === undefined || number < least || number > most) {
    throw parameterError(`${what} takes ${least} to ${most}`);
  }
  return number;
}

export function switchOf(word: string): boolean | undefined {
  return SWITCHES.get(word.toUpperCase());
}

/** Reads the list whose opening parenthesis is at `start`. The line's end will do to close it. */
export function scanParameters(text: string, start: number): { list: Parameter[]; end: number } {
  const list: Parameter[] = [];
  for (let position = start + 1; ; position = ITEM.lastIndex) {
    LIST_END.lastIndex = position;
    if (LIST_END.test(text)) {
      return { list, end: LIST_END.lastIndex };
    }
    ITEM.lastIndex = position;
    const item = ITEM.exec(text);
    if (!item) {
      throw parameterError(`${text.slice(position).trim()} is not understood`);
    }
    const [, name = "", value] = item;
    const [valueStart = 0] = item.indices?.[2] ?? [];
    list.push({
      name: name.toUpperCase(),
      value: value?.replaceAll('"', ""),
      quotedAt: value?.startsWith('"') ? valueStart + 1 : undefined,
    });
  }
}

export class Parameters<Name extends string> {
  readonly #values: ReadonlyMap<string, string | undefined>;

  constructor(list: readonly Parameter[], names: readonly Name[]) {
    const unknown = list.find(({ name }) => !names.some((known) => known === name));
    if (unknown) {
      const choices = names.length > 0 ? `one of ${names.join(", ")}` : "wanted here";
      throw parameterError(`${unknown.name} is not ${choices}`);
    }
    this.#values = new Map(list.map(({ name, value }) => [name, value]));
  }

  get isEmpty(): boolean {
    return this.#values.size === 0;
  }

  has(name: Name): boolean {
    return this.#values.has(name);
  }

  /** Undefined if it is not given, and empty if it has no value. */
  text(name: Name): string | undefined {
    return this.has(name) ? (this.#values.get(name) ?? "") : undefined;
  }

  /** A name alone is on. */
  switch(name: Name): boolean | undefined {
    const text = this.text(name);
    const isOn = text === undefined ? undefined : switchOf(text || "ON");
    if (text !== undefined && isOn === undefined) {
      throw parameterError(`${name} takes Y or N`);
    }
    return isOn;
  }

  isOn(name: Name): boolean {
    return this.switch(name) ?? false;
  }

  number(name: Name, least = 0, most = MAX_WORD): number | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : numberBetween(text, least, most, name);
  }

  numberAmong(name: Name, choices: readonly number[]): number | undefined {
    const text = this.text(name);
    const number = choices.find((choice) => choice === numberOf(text ?? ""));
    if (text !== undefined && number === undefined) {
      throw parameterError(`${name} takes ${choices.join(", ")}`);
    }
    return number;
  }

  /** For a pair of opposites: true for the first, and false for the second. */
  either(first: Name, second: Name): boolean | undefined {
    if (this.has(first) && this.has(second)) {
      throw parameterError(`give ${first} or ${second}, but not both`);
    }
    return this.has(first) || this.has(second) ? this.has(first) : undefined;
  }
}
