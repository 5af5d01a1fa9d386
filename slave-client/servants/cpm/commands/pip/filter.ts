// What PIP's options do to the characters of one source, one character a byte.
import { END_OF_FILE, SEVEN_BITS, upperCase } from "../../characters.ts";
import { PipError, type Item } from "./command.ts";

const FORM_FEED = "\f";
const DEFAULT_PAGE_LENGTH = 60;
const LINE_NUMBER_WIDTH = 6;
const HEX_RECORD = /^:((?:[0-9A-F]{2})+)$/i;
/** A record of 255 bytes takes 521 characters. */
const MAX_HEX_LINE = 600;

/** The options that make sense only for text, which ends at Control-Z. */
const TEXT_OPTIONS = ["D", "E", "F", "H", "I", "L", "N", "P", "T", "U", "Z"];

export function hasTextOptions({ options }: Item): boolean {
  const hasStrings = options.start !== undefined || options.quit !== undefined;
  return hasStrings || TEXT_OPTIONS.some((letter) => options.letters.has(letter));
}

export class Filter {
  /** The source's end mark, or its Q string, has come. */
  isDone = false;

  readonly #item: Item;
  readonly #letters: ReadonlyMap<string, number>;
  readonly #endsAtMark: boolean;
  #start: string | undefined;
  #quit: string | undefined;
  /** The last characters, as many as the string that is sought. */
  #recent = "";
  #hexLine = "";
  #output = "";
  #lines = 0;
  #column = 0;
  #isInLine = false;

  constructor(item: Item, endsAtMark: boolean) {
    this.#item = item;
    this.#letters = item.options.letters;
    this.#endsAtMark = endsAtMark;
    this.#start = item.options.start || undefined;
    this.#quit = item.options.quit || undefined;
  }

  convert(characters: string): string {
    const { start, quit } = this.#item.options;
    if (!this.#endsAtMark && this.#letters.size === 0 && !start && !quit) {
      return characters;
    }
    this.#output = "";
    for (const character of characters) {
      this.isDone ||= this.#endsAtMark && character === END_OF_FILE;
      if (!this.isDone) {
        this.#select(this.#translate(character));
      }
    }
    return this.#output;
  }

  /** What is left when the source has ended. */
  finish(): string {
    if (this.#start !== undefined || this.#quit !== undefined) {
      const missing = this.#start === undefined ? "QUIT" : "START";
      throw new PipError(`${missing} NOT FOUND`, this.#item.text);
    }
    this.#output = "";
    this.#endHexLine();
    return this.#output;
  }

  /** Z, U and L. */
  #translate(original: string): string {
    let character = original;
    if (this.#letters.has("Z")) {
      character = String.fromCharCode(character.charCodeAt(0) & SEVEN_BITS);
    }
    if (this.#letters.has("U")) {
      character = upperCase(character);
    }
    return this.#letters.has("L") && /[A-Z]/.test(character) ? character.toLowerCase() : character;
  }

  /** S and Q, whose strings are themselves copied. */
  #select(character: string): void {
    const sought = this.#start ?? this.#quit;
    this.#recent = sought === undefined ? "" : (this.#recent + character).slice(-sought.length);
    const isFound = this.#recent === sought;
    if (this.#start === undefined) {
      this.#checkHex(character);
      this.isDone = isFound;
      this.#quit = isFound ? undefined : this.#quit;
    } else if (isFound) {
      [...this.#start].forEach((held) => this.#checkHex(held));
      this.#start = undefined;
      this.#recent = "";
    }
  }

  /** H and I. */
  #checkHex(character: string): void {
    if (!this.#letters.has("H") && !this.#letters.has("I")) {
      this.#format(character);
    } else if (character === "\n" || this.#hexLine.length > MAX_HEX_LINE) {
      this.#endHexLine();
    } else if (character > " ") {
      this.#hexLine += character;
    }
  }

  #endHexLine(): void {
    const line = this.#hexLine;
    this.#hexLine = "";
    if (line === "" || (line.startsWith(":00") && this.#letters.has("I"))) {
      return;
    }
    const bytes = HEX_RECORD.exec(line)?.[1]?.match(/../g);
    if (!bytes) {
      throw new PipError("INVALID DIGIT", line);
    }
    const sum = bytes.reduce((total, digits) => total + parseInt(digits, 16), 0);
    if (sum % 0x100 !== 0 && !line.startsWith(":00")) {
      throw new PipError("CHECKSUM ERROR", line);
    }
    [...`${line}\r\n`].forEach((character) => this.#format(character));
  }

  /** F, P and N. */
  #format(character: string): void {
    if (character === FORM_FEED) {
      this.#output += this.#letters.has("F") ? "" : character;
      return;
    }
    if (!this.#isInLine) {
      this.#beginLine();
    }
    this.#place(character);
    this.#isInLine = character !== "\n";
  }

  #beginLine(): void {
    const pageLength = this.#letters.get("P");
    if (pageLength !== undefined) {
      const isTop = this.#lines % (pageLength > 1 ? pageLength : DEFAULT_PAGE_LENGTH) === 0;
      this.#output += isTop ? FORM_FEED : "";
    }
    const number = String(++this.#lines);
    const style = this.#letters.get("N");
    if (style !== undefined) {
      const label =
        style === 2
          ? `${number.padStart(LINE_NUMBER_WIDTH, "0")}\t`
          : `${number.padStart(LINE_NUMBER_WIDTH)}: `;
      [...label].forEach((character) => this.#place(character));
    }
  }

  /** T and D. */
  #place(character: string): void {
    const tabWidth = this.#letters.get("T");
    if (character === "\t" && tabWidth) {
      do {
        this.#place(" ");
      } while (this.#column % tabWidth !== 0);
      return;
    }
    this.#column = character === "\r" || character === "\n" ? 0 : this.#column + 1;
    if (this.#column <= (this.#letters.get("D") || Infinity)) {
      this.#output += character;
    }
  }
}
