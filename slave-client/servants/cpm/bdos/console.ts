// The console as the BDOS drives it: tabs, Control-S, and the printer's echo.
import { bytesOf } from "#protocol";
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import type { Machine } from "../../../board/machine.ts";
import { Vector, type Bios } from "../bios/bios.ts";
import { Key } from "../characters.ts";
import { Address } from "../memory-map.ts";

const TAB_WIDTH = 8;
const ECHOED_CONTROLS: readonly number[] = [Key.return, Key.lineFeed, Key.tab, Key.backspace];

/** Where a dialect's call 10 differs from CP/M's. */
export interface LineRules {
  /** A line feed goes in the buffer, and only Return ends the line. */
  readonly keepsLineFeed?: boolean;
  /** A full buffer waits for Return. */
  readonly waitsWhenFull?: boolean;
}

export class Console {
  lineRules: LineRules = {};
  /** What Control-C does. */
  abort: () => never = () => this.reboot();
  column = 0;
  isEchoedToPrinter = false;

  readonly #machine: Machine;
  readonly #bios: Bios;

  constructor(machine: Machine, bios: Bios) {
    this.#machine = machine;
    this.#bios = bios;
  }

  read(): Task<number> {
    return this.#bios.call(Vector.consoleInput);
  }

  *hasKey(): Task<boolean> {
    yield* this.#pauseIfAsked();
    return (yield* this.#bios.call(Vector.consoleStatus)) !== 0;
  }

  *write(code: number): Task<void> {
    if (code !== Key.tab) {
      return yield* this.#put(code);
    }
    do {
      yield* this.#put(Key.space);
    } while (this.column % TAB_WIDTH !== 0);
  }

  /** As call 1 does: most control keys do not show. */
  *echo(code: number): Task<void> {
    if (code >= Key.space || ECHOED_CONTROLS.includes(code)) {
      yield* this.write(code);
    }
  }

  *print(text: string): Task<void> {
    for (const code of bytesOf(text)) {
      yield* this.write(code);
    }
  }

  /** Rubs out back to `column`, on the screen alone. */
  *eraseTo(column: number): Task<void> {
    for (; this.column > column; this.column--) {
      for (const code of [Key.backspace, Key.space, Key.backspace]) {
        yield* this.#bios.call(Vector.consoleOutput, code);
      }
    }
  }

  *togglePrinterEcho(): Task<void> {
    this.isEchoedToPrinter = !this.isEchoedToPrinter;
    if (!this.isEchoedToPrinter) {
      yield* this.#bios.releasePrinter();
    }
  }

  reboot(): never {
    return this.#machine.jump(Address.warmBootJump);
  }

  carry(state: Carrier): void {
    state.fields(this, "column", "isEchoedToPrinter");
  }

  *#put(code: number): Task<void> {
    yield* this.#pauseIfAsked();
    yield* this.#bios.call(Vector.consoleOutput, code);
    if (this.isEchoedToPrinter) {
      yield* this.#bios.call(Vector.list, code);
    }
    if (code === Key.return || code === Key.lineFeed) {
      this.column = 0;
    } else if (code === Key.backspace) {
      this.column = Math.max(this.column - 1, 0);
    } else if (code >= Key.space && code !== Key.delete) {
      this.column++;
    }
  }

  /** CP/M takes any key to see whether it is Control-S. Looking instead loses nothing typed ahead. */
  *#pauseIfAsked(): Task<void> {
    const isAsked =
      this.#machine.keyboard.peek() === Key.controlS &&
      (yield* this.#bios.call(Vector.consoleStatus)) !== 0;
    if (isAsked && (yield* this.read()) === Key.controlS && (yield* this.read()) === Key.controlC) {
      this.abort();
    }
  }
}
