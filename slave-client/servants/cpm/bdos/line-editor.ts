// Call 10: a line from the keyboard, with CP/M's editing keys.
import type { Task } from "#task";
import { Key, NEW_LINE, SEVEN_BITS } from "../characters.ts";
import type { Console } from "./console.ts";

const CONTROL_TO_LETTER = 0x40;

export class LineEditor {
  readonly #console: Console;
  /** Each with the column where its echo began. */
  #typed: { code: number; column: number }[] = [];
  #margin: number;

  readonly #editingKeys = new Map<number, () => Task<void>>([
    [Key.backspace, () => this.#rubOut()],
    [Key.delete, () => this.#rubOut()],
    [Key.controlE, () => this.#continueBelow()],
    [Key.controlP, () => this.#console.togglePrinterEcho()],
    [Key.controlR, () => this.#retype(this.#codes)],
    [Key.controlU, () => this.#retype([])],
    [Key.controlX, () => this.#eraseLine()],
  ]);

  constructor(console: Console) {
    this.#console = console;
    this.#margin = console.column;
  }

  /** In CP/M it ends at Return or a line feed, or as soon as `room` characters have come. */
  *read(room: number): Task<number[]> {
    const { keepsLineFeed, waitsWhenFull } = this.#console.lineRules;
    while (waitsWhenFull || this.#typed.length < room) {
      const code = (yield* this.#console.read()) & SEVEN_BITS;
      if (code === Key.return || (code === Key.lineFeed && !keepsLineFeed)) {
        break;
      }
      const edit = this.#editingKeys.get(code);
      if (!edit && this.#typed.length === room) {
        continue;
      }
      yield* edit?.() ?? this.#add(code);
      if (code === Key.controlC && this.#typed.length === 1) {
        this.#console.abort();
      }
    }
    yield* this.#console.write(Key.return);
    return this.#codes;
  }

  get #codes(): number[] {
    return this.#typed.map(({ code }) => code);
  }

  *#add(code: number): Task<void> {
    this.#typed.push({ code, column: this.#console.column });
    if (code === Key.lineFeed) {
      yield* this.#continueBelow();
    } else if (code < Key.space && code !== Key.tab) {
      yield* this.#console.print(`^${String.fromCharCode(code + CONTROL_TO_LETTER)}`);
    } else {
      yield* this.#console.write(code);
    }
  }

  *#rubOut(): Task<void> {
    const last = this.#typed.pop();
    if (last) {
      yield* this.#console.eraseTo(last.column);
    }
  }

  *#eraseLine(): Task<void> {
    this.#typed = [];
    yield* this.#console.eraseTo(this.#margin);
  }

  *#continueBelow(): Task<void> {
    this.#margin = 0;
    yield* this.#console.print(NEW_LINE);
  }

  *#retype(codes: readonly number[]): Task<void> {
    this.#typed = [];
    yield* this.#console.print(`#${NEW_LINE}${" ".repeat(this.#margin)}`);
    for (const code of codes) {
      yield* this.#add(code);
    }
  }
}
