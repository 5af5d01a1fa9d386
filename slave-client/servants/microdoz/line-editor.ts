// The line editor of the monitor and of baZic (MicroDoZ manual §7.2). Control keys copy from the
// old line, which is the last one entered, to the new one.
import type { Task } from "#task";
import { CARRIAGE_RETURN, CONTROL_C, isPrintable, NEW_LINE } from "./text.ts";

/** What the editor needs of a terminal. */
export interface LineConsole {
  readKey(): Task<number>;
  print(text: string): Task<void>;
  isBackspace(key: number): Task<boolean>;
  /** Takes the last character off the screen. */
  rubOut(): Task<void>;
}

export interface Line {
  readonly text: string;
  /** "too-long" is Return after characters were turned away: the text is not what was meant. */
  readonly end: "return" | "space" | "cancel" | "too-long";
}

export interface LineOptions {
  readonly maxLength: number;
  /** A space ends the line too, as in the monitor's DS. */
  readonly endsAtSpace?: boolean;
}

const BELL = "\x07";
const SPACE = 0x20;

const Key = {
  copyOne: 0x01,
  copyUpTo: 0x04,
  copyRest: 0x07,
  startAgain: 0x0e,
  backUp: 0x11,
  insert: 0x19,
  skipOne: 0x1a,
} as const;

/** One line, while it is being typed. */
class Draft {
  text = "";
  hasOverflowed = false;
  readonly #console: LineConsole;
  readonly #maxLength: number;
  #oldLine: string;
  #oldPosition = 0;
  #isInserting = false;

  constructor(console: LineConsole, oldLine: string, maxLength: number) {
    this.#console = console;
    this.#oldLine = oldLine;
    this.#maxLength = maxLength;
  }

  *take(key: number): Task<void> {
    if (key === Key.backUp || (yield* this.#console.isBackspace(key))) {
      return yield* this.#backUp();
    }
    switch (key) {
      case Key.copyOne:
        return yield* this.#copy(1);
      case Key.copyRest:
        return yield* this.#copy(this.#oldLine.length);
      case Key.copyUpTo:
        return yield* this.#copyUpTo(yield* this.#console.readKey());
      case Key.skipOne:
        return yield* this.#skipOne();
      case Key.insert:
        this.#isInserting = !this.#isInserting;
        return yield* this.#console.print(this.#isInserting ? "<" : ">");
      case Key.startAgain:
        return yield* this.#startAgain();
      default:
        return yield* this.#type(key);
    }
  }

  *#type(key: number): Task<void> {
    if (isPrintable(key)) {
      const added = yield* this.#append(String.fromCharCode(key));
      this.#oldPosition += this.#isInserting ? 0 : added;
    }
  }

  /** Returns how many of the characters fitted. */
  *#append(characters: string): Task<number> {
    const fitting = characters.slice(0, this.#maxLength - this.text.length);
    this.text += fitting;
    this.hasOverflowed = fitting !== characters;
    yield* this.#console.print(this.hasOverflowed ? fitting + BELL : fitting);
    return fitting.length;
  }

  *#copy(length: number): Task<void> {
    const characters = this.#oldLine.slice(this.#oldPosition, this.#oldPosition + length);
    if (characters === "") {
      return yield* this.#console.print(BELL);
    }
    this.#oldPosition += yield* this.#append(characters);
  }

  *#copyUpTo(key: number): Task<void> {
    const position = this.#oldLine.indexOf(String.fromCharCode(key), this.#oldPosition);
    if (position < 0) {
      yield* this.#console.print(BELL);
    } else if (position > this.#oldPosition) {
      yield* this.#copy(position - this.#oldPosition);
    }
  }

  *#skipOne(): Task<void> {
    const isAtEnd = this.#oldPosition >= this.#oldLine.length;
    this.#oldPosition += isAtEnd ? 0 : 1;
    yield* this.#console.print(isAtEnd ? BELL : "%");
  }

  *#backUp(): Task<void> {
    if (this.text === "") {
      return yield* this.#console.print(BELL);
    }
    this.text = this.text.slice(0, -1);
    this.hasOverflowed = false;
    if (!this.#isInserting && this.#oldPosition > 0) {
      this.#oldPosition--;
    }
    yield* this.#console.rubOut();
  }

  *#startAgain(): Task<void> {
    this.#oldLine = this.text || this.#oldLine;
    this.#oldPosition = 0;
    this.#isInserting = false;
    this.text = "";
    this.hasOverflowed = false;
    yield* this.#console.print(`@${NEW_LINE}`);
  }
}

export class LineEditor {
  /** What the control keys copy from. Set it to offer a line for editing. */
  oldLine = "";

  /** The key that ends the line is not echoed. */
  *read(console: LineConsole, { maxLength, endsAtSpace }: LineOptions): Task<Line> {
    const draft = new Draft(console, this.oldLine, maxLength);
    for (;;) {
      const key = yield* console.readKey();
      const { text } = draft;
      if (key === CONTROL_C) {
        return { text, end: "cancel" };
      }
      const isQuoted = text === '"';
      if (key === CARRIAGE_RETURN || (key === SPACE && endsAtSpace && !isQuoted)) {
        this.oldLine = text || this.oldLine;
        const end = key === SPACE ? "space" : "return";
        return { text, end: draft.hasOverflowed ? "too-long" : end };
      }
      yield* draft.take(key);
    }
  }
}
