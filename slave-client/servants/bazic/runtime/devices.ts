// The eight devices, each with its column and line width.
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import { fail } from "../errors.ts";
import type { HostConsole } from "../host.ts";

export const MAX_DEVICE = 7;

const DEFAULT_WIDTH = 80;
const NEW_LINE = "\r\n";

export class Device {
  width = DEFAULT_WIDTH;
  wraps = true;
  /** What the line editor copies from: the last line typed, or the one named in EDIT. */
  template = "";

  readonly number: number;
  readonly #console: HostConsole;
  readonly #printed: () => void;
  #column = 0;

  constructor(console: HostConsole, number: number, printed: () => void) {
    this.#console = console;
    this.#printed = printed;
    this.number = number;
  }

  *print(text: string): Task<void> {
    let wrapped = "";
    for (const character of text) {
      if (character >= " ") {
        if (this.wraps && this.#column >= this.width) {
          wrapped += NEW_LINE;
          this.#column = 0;
        }
        this.#column++;
      } else if (character === "\r") {
        this.#column = 0;
      }
      wrapped += character;
    }
    this.#printed();
    yield* this.#console.write(this.number, wrapped);
  }

  /** A number that does not fit moves whole to the next line. */
  *printUnbroken(text: string): Task<void> {
    if (this.wraps && this.#column + text.length > this.width) {
      yield* this.finishLine();
    }
    yield* this.print(text);
  }

  printLine(text = ""): Task<void> {
    return this.print(text + NEW_LINE);
  }

  /** For listings, which must come out as they would be typed in. */
  *printUnwrappedLine(text: string): Task<void> {
    yield* this.#console.write(this.number, text);
    yield* this.printLine();
  }

  *finishLine(): Task<void> {
    if (this.#column > 0) {
      yield* this.printLine();
    }
  }

  tab(column: number): Task<void> {
    return this.print(" ".repeat(Math.max(0, column - this.#column)));
  }

  clearScreen(): Task<void> {
    this.#column = 0;
    return this.#console.clearScreen(this.number);
  }

  /** Rows and columns count from 1. */
  moveCursor(row: number, column: number): Task<void> {
    this.#column = Math.max(0, column - 1);
    return this.#console.moveCursor(this.number, row, column);
  }

  /** Undefined if Control-C ended it. A line may always be as long as its template is. */
  *readLine(canCancel: boolean): Task<string | undefined> {
    const line = yield* this.#console.readLine(this.number, this.template, canCancel);
    this.#column += line?.length ?? 1;
    if (line === undefined) {
      return undefined;
    }
    const isAllowedLong = !this.wraps || this.template.length >= this.width;
    if (this.#column >= this.width && !isAllowedLong) {
      fail("LENGTH");
    }
    this.template = line || this.template;
    return line;
  }

  carry(state: Carrier): void {
    state.fields(this, "width", "wraps", "template");
    this.#column = state.value("column", this.#column);
  }
}
