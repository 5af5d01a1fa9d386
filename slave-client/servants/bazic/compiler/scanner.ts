// Reads one tokenised line. Spaces mean nothing, except that they end a number.
import { piecesOf } from "#disk-store/formats/bazic/line-text";
import {
  decodeLineReference,
  KEYWORDS,
  LINE_REFERENCE,
  LINE_REFERENCE_LENGTH,
  TOKENS,
} from "#disk-store/formats/bazic/tokens";
import { fail } from "../errors.ts";
import type { Arithmetic } from "../numbers/arithmetic.ts";
import type { Name } from "../runtime/code.ts";
import { NAMES_PER_LETTER } from "../runtime/variables.ts";

const PLUS = TOKENS.get("+") ?? "";
const MINUS = TOKENS.get("-") ?? "";

const NAME = /([A-Z]) *(\d)? *(\$)?/y;
const DIGITS = /\d+/y;
const NUMBER = new RegExp(`(\\d+\\.?\\d*|\\.\\d+)(E[${PLUS}${MINUS}]?\\d+)?`, "y");
const STRING = /"([^"]*)"/y;
const STRING_START = new RegExp(`"|${TOKENS.get("FN") ?? ""}? *[A-Z] *\\d? *\\$`, "y");

export class Scanner {
  readonly #text: string;
  #position = 0;

  constructor(text: string) {
    this.#text = text;
  }

  /** The next keyword or character; empty at the end of the line. */
  peek(): string {
    this.#skipSpaces();
    const character = this.#text.charAt(this.#position);
    return KEYWORDS.get(character) ?? character;
  }

  get isAtStatementEnd(): boolean {
    return ["", "\\", "ELSE"].includes(this.peek());
  }

  get isAtString(): boolean {
    const isStringFunction = this.peek().length > 1 && this.peek().endsWith("$");
    STRING_START.lastIndex = this.#position;
    return isStringFunction || STRING_START.test(this.#text);
  }

  accept(word: string): boolean {
    const isThere = this.peek() === word;
    if (isThere) {
      this.#position++;
    }
    return isThere;
  }

  /** Takes the next word if it is in the table, and gives what the table has for it. */
  acceptFrom<Meaning>(table: ReadonlyMap<string, Meaning>): Meaning | undefined {
    const meaning = table.get(this.peek());
    if (meaning !== undefined) {
      this.#position++;
    }
    return meaning;
  }

  expect(word: string): void {
    if (!this.accept(word)) {
      fail("SYNTAX");
    }
  }

  /** One or more items with commas between them. */
  list<Item>(readItem: () => Item): Item[] {
    const items = [readItem()];
    while (this.accept(",")) {
      items.push(readItem());
    }
    return items;
  }

  inParentheses<Contents>(readContents: () => Contents): Contents {
    this.expect("(");
    const contents = readContents();
    this.expect(")");
    return contents;
  }

  name(): Name {
    const [, letter = "", digit, dollar] = this.#match(NAME) ?? fail("SYNTAX");
    const first = (letter.charCodeAt(0) - "A".charCodeAt(0)) * NAMES_PER_LETTER;
    const index = digit === undefined ? first : first + 1 + Number(digit);
    return { index, isString: dollar !== undefined };
  }

  /** The name of a simple numeric variable. */
  numericName(): number {
    const { index, isString } = this.name();
    return isString ? fail("SYNTAX") : index;
  }

  digits(): number | undefined {
    const match = this.#match(DIGITS);
    return match && Number(match[0]);
  }

  number(arithmetic: Arithmetic): number | undefined {
    const text = this.#match(NUMBER)?.[0].replace(PLUS, "+").replace(MINUS, "-");
    return text === undefined ? undefined : (arithmetic.parse(text)?.value ?? fail("SYNTAX"));
  }

  string(): string | undefined {
    return this.#match(STRING)?.[1];
  }

  lineNumber(): number | undefined {
    if (this.peek() !== LINE_REFERENCE) {
      return this.digits();
    }
    const number = decodeLineReference(this.#text, this.#position);
    this.#position += LINE_REFERENCE_LENGTH;
    return number;
  }

  /** Moves on until `isThere`, or to the end of the statement. */
  skipUntil(isThere: () => boolean = () => false): void {
    while (!this.isAtStatementEnd && !isThere()) {
      const [piece = " "] = piecesOf(this.#text.slice(this.#position));
      this.#position += piece.length;
    }
  }

  skipLine(): void {
    this.#position = this.#text.length;
  }

  #skipSpaces(): void {
    while (this.#text.charAt(this.#position) === " ") {
      this.#position++;
    }
  }

  #match(pattern: RegExp): RegExpExecArray | undefined {
    this.#skipSpaces();
    pattern.lastIndex = this.#position;
    const match = pattern.exec(this.#text) ?? undefined;
    this.#position += match?.[0].length ?? 0;
    return match;
  }
}
