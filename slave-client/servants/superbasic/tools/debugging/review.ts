// BBASIC's @N and @O: MULTIDOS manual, "Selecting/reviewing variables".
import type { Carrier } from "#slave-client/board/carrier";
import type { Task } from "#task";
import { Key } from "../../../trs80/index.ts";
import { BasicError } from "../../errors.ts";
import { evaluateText } from "../../expressions/evaluate.ts";
import { formatNumber } from "../../numbers/format.ts";
import type { Runtime } from "../../runtime.ts";
import { writeLine } from "../../terminal/outputs.ts";
import { Char } from "../../text-cursor.ts";
import { Type } from "../../values.ts";

/** The names share this many bytes, and each takes one more than its greatest length. */
const TABLE_SIZE = 256;
const NAME_LENGTHS = [1, 3, 7, 15, 31];
const USUAL_NAME_LENGTH = 7;

export class Review {
  readonly #runtime: Runtime;
  #names: string[] = [];
  #nameLength = USUAL_NAME_LENGTH;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  select(): Task<void> {
    return this.#onBorrowedScreen(this.#select());
  }

  review(): Task<void> {
    return this.#onBorrowedScreen(this.#names.length > 0 ? this.#review() : this.#select());
  }

  carry(state: Carrier): void {
    this.#names = state.value("names", this.#names);
    this.#nameLength = state.value("nameLength", this.#nameLength);
  }

  get #isFull(): boolean {
    return this.#names.length >= TABLE_SIZE / (this.#nameLength + 1);
  }

  /** It is blanked cell by cell, since CLS would also end double width. */
  *#onBorrowedScreen(work: Task<void>): Task<void> {
    const { screen, keyboard } = this.#runtime.host;
    // A script does not stop to look, so what it is shown must stay.
    if (keyboard.isScripted) {
      return yield* work;
    }
    const { cursor } = screen;
    const cells = Array.from({ length: screen.columns * screen.rows }, (_, position) =>
      screen.readCell(position),
    );
    cells.forEach((_, position) => screen.writeCell(position, Char.space));
    screen.cursor = 0;
    try {
      yield* work;
    } finally {
      cells.forEach((code, position) => screen.writeCell(position, code));
      screen.cursor = cursor;
    }
  }

  #say(text: string): Task<void> {
    return writeLine(this.#runtime.screen, text);
  }

  /** Undefined for BREAK. */
  *#ask(prompt: string, maxLength: number): Task<string | undefined> {
    const { host, screen } = this.#runtime;
    yield* screen.write(prompt);
    const { text, lastKey } = yield* host.keyboard.readLine({ maxLength });
    return lastKey === Key.break ? undefined : text.trim();
  }

  #askName(): Task<string | undefined> {
    return this.#ask("? ", this.#nameLength);
  }

  *#select(): Task<void> {
    let length: number | undefined;
    while (length === undefined) {
      const answer = yield* this.#ask("Length? ", 2);
      if (answer === undefined) {
        return;
      }
      const wanted = answer === "" ? USUAL_NAME_LENGTH : Number(answer);
      length = NAME_LENGTHS.find((each) => wanted > 0 && each >= wanted);
    }
    this.#nameLength = length;
    this.#names = [];
    yield* this.#say("Input.");
    while (!this.#isFull) {
      const name = yield* this.#askName();
      if (!name) {
        break;
      }
      this.#names.push(name);
    }
    yield* this.#review();
  }

  /** False if the name has no value. */
  *#show(name: string): Task<boolean> {
    try {
      const value = yield* evaluateText(this.#runtime, name);
      const shown = value.type === Type.string ? ` "${value.value}"` : formatNumber(value);
      yield* this.#say(`${name} =${shown}`);
      return true;
    } catch (error) {
      if (!(error instanceof BasicError)) {
        throw error;
      }
      yield* this.#say(`${name} Redo!`);
      return false;
    }
  }

  /** A script gets every value once, and is not asked for keys. */
  *#review(): Task<void> {
    const { keyboard } = this.#runtime.host;
    if (keyboard.isScripted) {
      for (const name of this.#names) {
        yield* this.#show(name);
      }
      return;
    }
    yield* this.#say("<C>hange <D>elete <I>nsert.");
    while (yield* this.#goThroughNames()) {
      yield* this.#say("End.");
      const key = yield* keyboard.readKey();
      if (key === Key.clear || key === Key.break) {
        return;
      }
    }
  }

  /** False if BREAK has ended the review. */
  *#goThroughNames(): Task<boolean> {
    const names = this.#names;
    let place = 0;
    while (place < names.length) {
      if (!(yield* this.#show(names[place]!))) {
        const name = yield* this.#askName();
        names.splice(place, 1, ...(name ? [name] : []));
        continue;
      }
      const key = yield* this.#runtime.host.keyboard.readKey();
      const letter = String.fromCharCode(key).toUpperCase();
      if (key === Key.clear || key === Key.break) {
        return key === Key.clear;
      } else if (letter === "D") {
        names.splice(place, 1);
      } else if (letter === "I" && this.#isFull) {
        yield* this.#say("Full!");
      } else if (letter === "C" || letter === "I") {
        const name = yield* this.#askName();
        if (name) {
          names.splice(place, letter === "C" ? 1 : 0, name);
        }
      } else {
        place++;
      }
    }
    return true;
  }
}
