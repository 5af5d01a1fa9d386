// Level II's line editor. The screen shows the line only as far as the cursor.
import { detokenise, parseLine } from "#disk-store/formats/superbasic/line-text";
import type { Task } from "#task";
import { Key, VideoCode } from "../../trs80/index.ts";
import type { Sequel } from "../hooks.ts";
import { Control } from "../host.ts";
import type { Runtime } from "../runtime.ts";
import { enterLine } from "../statements/editing.ts";
import { startLine, writeLine } from "../terminal/outputs.ts";
import { Char, isDigit } from "../text-cursor.ts";
import { MAX_STRING_LENGTH } from "../values.ts";
import { ask, lineNumbered } from "./dialogue.ts";

/** `count` is the number typed before its key, or 1. */
type Subcommand = (count: number) => Task<void>;

const RUB_OUT = String.fromCharCode(VideoCode.rubOut);

function isText(key: number): boolean {
  return key >= Char.space || key === Key.down;
}

class LineEditor {
  readonly #runtime: Runtime;
  readonly #number: number;
  readonly #original: string;
  readonly #subcommands: Readonly<Record<string, Subcommand>>;
  #text: string;
  #cursor = 0;
  #isOver = false;
  #hasQuit = false;

  constructor(runtime: Runtime, number: number) {
    this.#runtime = runtime;
    this.#number = number;
    this.#original = detokenise(lineNumbered(runtime, number).body);
    this.#text = this.#original;
    const advance: Subcommand = (count) => this.#advanceTo(this.#cursor + count);
    const key = String.fromCharCode;
    this.#subcommands = {
      " ": advance,
      [key(Key.left)]: (count) => this.#retreat(count),
      [key(Key.enter)]: () => this.#finish(),
      [key(Key.break)]: () => this.#quit(),
      A: () => this.#startAgain(),
      C: (count) => this.#change(count),
      D: (count) => this.#delete(count),
      H: () => this.#hack(),
      I: () => this.#insert(),
      K: (count) => this.#search(count, (place) => this.#deleteTo(place)),
      L: () => this.#list(),
      Q: () => this.#quit(),
      S: (count) => this.#search(count, (place) => this.#advanceTo(place)),
      X: () => this.#extend(),
      ...(runtime.hasAddedKeywords ? { [key(Key.right)]: advance } : { E: () => this.#end() }),
    };
  }

  /** Shows the line's number, and gives the first key. */
  *open(): Task<number> {
    this.#runtime.pointers.dotLine = this.#number;
    yield* startLine(this.#runtime.screen);
    yield* this.#write(`${this.#number} `);
    return yield* this.#readKey();
  }

  *edit(firstKey: number): Task<Sequel> {
    let count = 0;
    for (let key = firstKey; ; key = yield* this.#readKey()) {
      if (isDigit(key)) {
        count = Math.min(count * 10 + key - Char.zero, this.#maxLength);
        continue;
      }
      yield* this.#subcommands[String.fromCharCode(key).toUpperCase()]?.(count || 1) ?? [];
      count = 0;
      if (this.#isOver) {
        yield* this.#store();
        return this.#hasQuit ? "ready" : "prompt";
      }
    }
  }

  /** A packed line may be longer than a typed one, but cannot grow. */
  get #maxLength(): number {
    return Math.max(MAX_STRING_LENGTH - `${this.#number} `.length, this.#original.length);
  }

  /** A line that has not changed costs the program no variables. */
  *#store(): Task<void> {
    const runtime = this.#runtime;
    const line = parseLine(`${this.#number} ${this.#text}`, runtime.host.edition);
    yield* writeLine(runtime.screen);
    if (line && this.#text !== this.#original) {
      yield* enterLine(runtime, line);
    }
  }

  #write(text: string): Task<void> {
    return this.#runtime.screen.write(text);
  }

  *#readKey(): Task<number> {
    yield* this.#write(Control.cursorOn);
    const key = yield* this.#runtime.host.keyboard.readKey();
    yield* this.#write(Control.cursorOff);
    return key;
  }

  #replace(length: number, added: string = ""): void {
    this.#text =
      this.#text.slice(0, this.#cursor) + added + this.#text.slice(this.#cursor + length);
  }

  #advanceTo(place: number): Task<void> {
    const passed = this.#text.slice(this.#cursor, place);
    this.#cursor += passed.length;
    return this.#write(passed);
  }

  #redraw(): Task<void> {
    return this.#write(`${Control.newLine}${this.#number} ${this.#text.slice(0, this.#cursor)}`);
  }

  /** The screen cannot rub out a line feed. */
  #retreat(count: number): Task<void> {
    const passed = this.#text.slice(Math.max(this.#cursor - count, 0), this.#cursor);
    this.#cursor -= passed.length;
    return passed.includes("\n") ? this.#redraw() : this.#write(RUB_OUT.repeat(passed.length));
  }

  *#deleteTo(place: number): Task<void> {
    const deleted = this.#text.slice(this.#cursor, place);
    this.#replace(deleted.length);
    yield* this.#write(`!${deleted}!`);
  }

  *#delete(count: number): Task<void> {
    if (this.#cursor < this.#text.length) {
      yield* this.#deleteTo(this.#cursor + count);
    }
  }

  /** The search starts after the cursor, and ends at the end of the line if it fails. */
  *#search(count: number, act: (place: number) => Task<void>): Task<void> {
    const key = yield* this.#readKey();
    let place = this.#cursor;
    for (let found = 0; found < count && place < this.#text.length; found++) {
      place = this.#text.indexOf(String.fromCharCode(key), place + 1);
      place = place < 0 ? this.#text.length : place;
    }
    if (isText(key)) {
      yield* act(place);
    }
  }

  *#change(count: number): Task<void> {
    const end = Math.min(this.#cursor + count, this.#text.length);
    while (this.#cursor < end) {
      const key = yield* this.#readKey();
      if (!isText(key)) {
        return key === Key.enter ? yield* this.#finish() : undefined;
      }
      this.#replace(1, String.fromCharCode(key));
      yield* this.#advanceTo(this.#cursor + 1);
    }
  }

  /** A terminal's Escape is BREAK, and leaves the insertion as SHIFT-up does. */
  *#insert(): Task<void> {
    for (;;) {
      const key = yield* this.#readKey();
      if (key === Key.enter) {
        return yield* this.#finish();
      } else if (key === Key.shiftUp || key === Key.break) {
        return;
      } else if (key === Key.left && this.#cursor > 0) {
        yield* this.#retreat(1);
        this.#replace(1);
      } else if (isText(key) && this.#text.length < this.#maxLength) {
        this.#replace(0, String.fromCharCode(key));
        yield* this.#advanceTo(this.#cursor + 1);
      }
    }
  }

  *#extend(): Task<void> {
    yield* this.#advanceTo(this.#text.length);
    yield* this.#insert();
  }

  #hack(): Task<void> {
    this.#replace(this.#text.length);
    return this.#insert();
  }

  *#list(): Task<void> {
    yield* this.#advanceTo(this.#text.length);
    this.#cursor = 0;
    yield* this.#redraw();
  }

  #startAgain(): Task<void> {
    this.#text = this.#original;
    this.#cursor = 0;
    return this.#redraw();
  }

  *#end(): Task<void> {
    this.#isOver = true;
  }

  #finish(): Task<void> {
    this.#isOver = true;
    return this.#advanceTo(this.#text.length);
  }

  #quit(): Task<void> {
    this.#text = this.#original;
    this.#hasQuit = true;
    return this.#end();
  }
}

export function* editLine(runtime: Runtime, number: number | undefined): Task<Sequel> {
  const editor = new LineEditor(runtime, number ?? runtime.pointers.dotLine);
  return yield* editor.edit(yield* editor.open());
}

/** Nobody has asked for the editor, so pasted text is meant for the prompt, whenever it comes. */
export function* editFaultyLine(runtime: Runtime, number: number): Task<Sequel> {
  const { host, screen, program } = runtime;
  if (host.keyboard.isScripted || !program.lines().some((line) => line.number === number)) {
    return "ready";
  }
  yield* writeLine(screen, "READY");
  const editor = new LineEditor(runtime, number);
  const key = yield* editor.open();
  if (!host.keyboard.isScripted) {
    return yield* editor.edit(key);
  }
  if (!isText(key)) {
    return "prompt";
  }
  const start = String.fromCharCode(key);
  return { line: start + (yield* ask(runtime, `${Control.newLine}>${start}`)) };
}
