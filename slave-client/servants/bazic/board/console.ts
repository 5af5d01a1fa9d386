// baZic's devices are MicroDoZ's, so that assignments and patches of the overlay apply.
import type { Task } from "#task";
import type { Machine } from "../../../board/machine.ts";
import { LineEditor, type Console, type LineConsole } from "../../microdoz/index.ts";
import { fail } from "../errors.ts";
import { CONTROL_C, type HostConsole } from "../host.ts";

/** Room for the listing of any line that is not made of keywords alone. */
const MAX_TYPED_LINE = 1024;

export class BoardConsole implements HostConsole {
  readonly #machine: Machine;
  readonly #console: Console;
  readonly #editor = new LineEditor();

  constructor(machine: Machine, console: Console) {
    this.#machine = machine;
    this.#console = console;
  }

  write(device: number, text: string): Task<void> {
    return this.#console.print(text, device);
  }

  *readLine(device: number, template: string, canCancel: boolean): Task<string | undefined> {
    const console = this.#console;
    const terminal: LineConsole = {
      readKey: () => (canCancel ? this.readKey(device) : this.#readOrdinaryKey(device)),
      print: (text) => console.print(text, device),
      isBackspace: (key) => console.isBackspace(key),
      rubOut: () => console.rubOut(),
    };
    this.#editor.oldLine = template;
    const { text, end } = yield* this.#editor.read(terminal, { maxLength: MAX_TYPED_LINE });
    if (end === "too-long") {
      fail("LENGTH");
    }
    return end === "cancel" ? undefined : text;
  }

  readKey(device: number): Task<number> {
    return this.#console.readKey(device);
  }

  *hasKey(device: number): Task<boolean> {
    // The board cannot see a baZic program's work, and would take any poll for idleness.
    this.#machine.noteProgress();
    return (yield* this.#console.inputStatus(device)) === 0;
  }

  *canWrite(device: number): Task<boolean> {
    return (yield* this.#console.outputStatus(device)) === 0;
  }

  *takeControlC(device: number): Task<boolean> {
    if (device === 0) {
      return this.#machine.keyboard.hasKey && (yield* this.#console.isInterrupted());
    }
    this.#machine.noteProgress();
    return (yield* this.#console.panic(device)) === CONTROL_C;
  }

  clearScreen(device: number): Task<void> {
    return this.#console.clearScreen(device);
  }

  moveCursor(device: number, row: number, column: number): Task<void> {
    return this.#console.moveCursor(row, column, device);
  }

  releasePrinters(): Task<void> {
    return this.#console.releasePrinters();
  }

  /** A device that has failed gives Control-C with carry set, and that is never ignored. */
  *#readOrdinaryKey(device: number): Task<number> {
    for (;;) {
      const key = yield* this.readKey(device);
      if (key !== CONTROL_C || this.#machine.hasFlag("carry")) {
        return key;
      }
    }
  }
}
