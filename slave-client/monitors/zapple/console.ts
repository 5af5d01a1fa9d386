// Zapple's keyboard and screen. They use no Z80 code and no memory, so they work whatever a
// program has done, and leave it as it was.
import { bytesOf, Device, IoCode } from "#protocol";
import type { Task } from "#task";
import type { Carrier } from "../../board/carrier.ts";
import type { Executive } from "../../executive/executive.ts";

export const Key = {
  controlC: "\x03",
  controlD: "\x04",
  return: "\r",
  space: " ",
  comma: ",",
} as const;

export const NEW_LINE = "\r\n";
export const RUB_OUT = "\b \b";

const SEVEN_BITS = 0x7f;
const PRINTER = Device.masterPrinter;
const CHARACTER_T_STATES = 200;

/** Ends the command with an asterisk. */
export class Mistake extends Error {}

export function isBackspace(key: string): boolean {
  return key === "\b" || key === "\x7f";
}

export class Console {
  readonly #executive: Executive;
  #lastKey = "";
  #isEchoedToPrinter = false;

  constructor(executive: Executive) {
    this.#executive = executive;
  }

  /** As typed, and not echoed. */
  *readExactKey(): Task<string> {
    const code = yield* this.#executive.machine.keyboard.readForMonitor();
    this.#lastKey = String.fromCharCode(code & SEVEN_BITS);
    return this.#lastKey;
  }

  /** In upper case, and echoed unless it is a control character. */
  *readKey(): Task<string> {
    const key = (yield* this.readExactKey()).toUpperCase();
    yield* this.print(key.replace(/[^ -~]/, ""));
    return key;
  }

  /** What is left of a pasted line that had a mistake must not be taken for commands. */
  dropRestOfLine(): void {
    if (this.#lastKey !== Key.return) {
      this.#executive.machine.keyboard.takeThrough(Key.return.charCodeAt(0));
    }
  }

  *print(text: string): Task<void> {
    const { machine, devices } = this.#executive;
    machine.screen.print(text);
    for (const byte of this.#isEchoedToPrinter ? bytesOf(text) : []) {
      if ((yield* devices.output(PRINTER, byte)) !== IoCode.ok) {
        this.#isEchoedToPrinter = false;
        machine.screen.print(`${NEW_LINE}THE PRINTER REFUSES, SO ITS ECHO IS OFF${NEW_LINE}`);
        break;
      }
    }
    yield* machine.spend(text.length * CHARACTER_T_STATES);
  }

  /** Starts a line, and does not end it. */
  printLine(text: string): Task<void> {
    return this.print(NEW_LINE + text);
  }

  /** Stops early at Control-C. */
  *printLines(lines: Iterable<string>): Task<void> {
    for (const line of lines) {
      if (this.#executive.machine.keyboard.takeThrough(Key.controlC.charCodeAt(0))) {
        return;
      }
      yield* this.printLine(line);
    }
  }

  /** Turning it off ends the print job. */
  *setPrinterEcho(isOn: boolean): Task<void> {
    if (this.#isEchoedToPrinter && !isOn) {
      yield* this.print(NEW_LINE);
      this.#executive.devices.release(PRINTER);
    }
    this.#isEchoedToPrinter = isOn;
  }

  carry(state: Carrier): void {
    this.#lastKey = state.value("lastKey", this.#lastKey);
    this.#isEchoedToPrinter = state.value("isEchoedToPrinter", this.#isEchoedToPrinter);
  }
}
