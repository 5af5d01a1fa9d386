// Tracing and single stepping, which BBASIC's keys and the Model 4 edition's TRON both switch.
import { detokenise } from "#disk-store/formats/superbasic/line-text";
import type { Carrier } from "#slave-client/board/carrier";
import type { Task } from "#task";
import { Key } from "../../../trs80/index.ts";
import { Interruption } from "../../errors.ts";
import type { Runtime } from "../../runtime.ts";
import { writeLine } from "../../terminal/outputs.ts";
import { Char } from "../../text-cursor.ts";
import { bodyOf, itemsOf, statementsOf, trimmed } from "../rewriting/items.ts";

/** The keys that control the tracer while a program runs. */
export interface TracerKeys {
  has(key: number): boolean;
  /** The key has been taken. */
  obey(key: number): Task<void>;
}

const CORNER_ROWS = 4;
const NUMBER_WIDTH = 6;
/** The manual's nine delays double from about 4 ms to 0.9 s on a Model I. */
const SHORTEST_DELAY_T_STATES = 6200;
const MAX_DOUBLINGS = 8;
const USUAL_DOUBLINGS = 6;
/** Enough of a long line to hold any statement that could be typed. */
const MAX_STATEMENT_SIZE = 255;

/** `address` is just after the colon before the statement, or at the start of its line's text. */
export function statementAt({ memory }: Runtime, address: number): string {
  const bytes = memory.bytes.subarray(address, address + MAX_STATEMENT_SIZE);
  const end = bytes.indexOf(Char.endOfLine);
  // ELSE and an apostrophe are only themselves with a colon before them.
  const items = itemsOf(Uint8Array.of(Char.colon, ...bytes.subarray(0, end < 0 ? undefined : end)));
  const [first = []] = statementsOf(trimmed(items));
  return detokenise(bodyOf(trimmed(first)));
}

export class Tracer {
  toScreen = false;
  toPrinter = false;
  showsStatements = false;
  step: "line" | "statement" | undefined;
  /** A delay takes the place of the key that ends each step. */
  isTimed = false;

  readonly #runtime: Runtime;
  readonly #keys: TracerKeys;
  #doublings = USUAL_DOUBLINGS;
  #corner: number[] = [];
  #newestRow = -1;
  #shownLength = 0;
  /** A step is a pause after something has run, so none comes straight after RUN or CONT. */
  #hasRun = false;

  constructor(runtime: Runtime, keys: TracerKeys) {
    this.#runtime = runtime;
    this.#keys = keys;
  }

  stopTracing(): void {
    this.toScreen = false;
    this.toPrinter = false;
  }

  stopStepping(): void {
    this.step = undefined;
    this.isTimed = false;
  }

  /** 1 doubles the delay, and -1 halves it. */
  changeDelay(doublings: number): void {
    this.#doublings = Math.min(Math.max(this.#doublings + doublings, 0), MAX_DOUBLINGS);
  }

  /** Gives no task unless there is work, since every statement comes through here. */
  beforeStatement(isLineStart: boolean): Task<void> | undefined {
    const { isDirect } = this.#runtime;
    const hadRun = this.#hasRun;
    const isOn = this.toScreen || this.toPrinter || this.showsStatements || this.#isStepping;
    this.#hasRun = !isDirect;
    return !isDirect && (isOn || this.#hasKey) ? this.#observe(isLineStart, hadRun) : undefined;
  }

  carry(state: Carrier): void {
    state.fields(this, "toScreen", "toPrinter", "showsStatements", "step", "isTimed");
    this.#doublings = state.value("doublings", this.#doublings);
    this.#corner = state.value("corner", this.#corner);
    this.#newestRow = state.value("newestRow", this.#newestRow);
    this.#shownLength = state.value("shownLength", this.#shownLength);
    this.#hasRun = state.value("hasRun", this.#hasRun);
  }

  get #isStepping(): boolean {
    return this.step !== undefined || this.isTimed;
  }

  get #hasKey(): boolean {
    const { keyboard } = this.#runtime.host;
    return this.#keys.has(keyboard.peekKey()) && !keyboard.isScripted;
  }

  *#observe(isLineStart: boolean, hadRun: boolean): Task<void> {
    if (this.#hasKey) {
      yield* this.#keys.obey(yield* this.#runtime.host.keyboard.readKey());
    }
    if (!hadRun) {
      this.#corner = [];
      this.#newestRow = -1;
    }
    if (isLineStart && this.toScreen) {
      this.#showInCorner();
    }
    if (isLineStart && this.toPrinter) {
      yield* this.#print();
    }
    if (this.showsStatements) {
      this.#showStatement();
    }
    if (hadRun && (isLineStart || this.step === "statement")) {
      yield* this.#pause();
    }
  }

  #show(position: number, text: string): void {
    const { screen } = this.#runtime.host;
    [...text].forEach((each, index) => screen.writeCell(position + index, each.charCodeAt(0)));
  }

  /** All four rows are drawn each time, as the screen may have scrolled. The last column is spare. */
  #showInCorner(): void {
    const { columns } = this.#runtime.host.screen;
    this.#newestRow = (this.#newestRow + 1) % CORNER_ROWS;
    this.#corner[this.#newestRow] = this.#runtime.pointers.currentLine;
    this.#corner.forEach((number, row) => {
      const text = `${row === this.#newestRow ? "#" : ""}${number}`.padStart(NUMBER_WIDTH);
      this.#show((row + 1) * columns - 1 - NUMBER_WIDTH, text);
    });
  }

  *#print(): Task<void> {
    const { printer, pointers } = this.#runtime;
    if (printer.column + NUMBER_WIDTH > printer.width) {
      yield* writeLine(printer);
    }
    yield* printer.write(String(pointers.currentLine).padStart(NUMBER_WIDTH));
  }

  #showStatement(): void {
    const runtime = this.#runtime;
    const { columns, rows } = runtime.host.screen;
    const text = statementAt(runtime, runtime.text.address).replace(/\s/g, " ").slice(0, columns);
    this.#show((rows - 1) * columns, text.padEnd(this.#shownLength));
    this.#shownLength = text.length;
  }

  /** A script's keys are meant for the program or the prompt, so it is never kept waiting. */
  *#pause(): Task<void> {
    const runtime = this.#runtime;
    const { host } = runtime;
    while (this.#isStepping && !this.isTimed && !host.keyboard.isScripted) {
      const key = yield* host.keyboard.readKey();
      if (key === Key.break && runtime.isBreakEnabled) {
        throw new Interruption();
      }
      if (!this.#keys.has(key)) {
        return;
      }
      yield* this.#keys.obey(key);
    }
    if (this.isTimed) {
      yield* host.spend(SHORTEST_DELAY_T_STATES * 2 ** this.#doublings);
      yield* runtime.breathe();
    }
  }
}
