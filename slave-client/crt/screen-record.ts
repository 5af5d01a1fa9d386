// What the CRT has put on its host's screen and in its scrollback, so that it can be drawn again.
// It knows only the few ANSI sequences that `HostWindow` and `Pen` send.
import { strFromU8, strToU8 } from "fflate";
import type { Carrier } from "../board/carrier.ts";
import { CSI, LAST_ROW, ROWS, WIDE_COLUMNS } from "./host-window.ts";
import { ESC } from "./model.ts";

export const SCROLLBACK_LINES = 2000;
/** Old lines are kept in bundles that never change, so a checkpoint stores each bundle once. */
const LINES_PER_BUNDLE = 50;

const PLAIN = `${CSI}0m`;
const CONTROL_OR_TEXT = /\x1b\[(\??)([\d;]*)([@-~])|\x1b.|[\0-\x1f]|([^\0-\x1f]+)/gs;

/** Every glyph is one UTF-16 unit. Where `styles` has no entry, a cell is plain. */
interface Row {
  text: string;
  styles: string[];
}

function blankRows(count: number): Row[] {
  return Array.from({ length: count }, () => ({ text: "", styles: [] }));
}

function ansiOf({ text, styles }: Row): string {
  if (styles.length === 0) {
    return text;
  }
  let line = "";
  let current = PLAIN;
  for (let column = 0; column < text.length; column++) {
    const style = styles[column] ?? PLAIN;
    line += (style === current ? "" : style) + text.charAt(column);
    current = style;
  }
  return current === PLAIN ? line : line + PLAIN;
}

export class ScreenRecord {
  #rows = blankRows(ROWS);
  #row = 0;
  #column = 0;
  #style = PLAIN;
  /** The latest sequence for each of the host's modes. */
  readonly #modes = new Map<string, string>();
  #bundles: Uint8Array[] = [];
  #recentLines: string[] = [];

  get lines(): string[] {
    return this.#rows.map(({ text }) => text.trimEnd());
  }

  write(output: string): void {
    for (const [whole, mark, parameters = "", letter, text] of output.matchAll(CONTROL_OR_TEXT)) {
      if (text !== undefined) {
        this.#replace(this.#column, text.length, text, this.#style);
        this.#column = Math.min(this.#column + text.length, WIDE_COLUMNS - 1);
      } else if (letter === "m") {
        this.#style = whole;
      } else if (letter !== undefined && !mark) {
        this.#perform(letter, parameters.split(";").map(Number));
      } else if (whole.startsWith(ESC)) {
        this.#modes.set(parameters, whole);
      } else {
        this.#obey(whole);
      }
    }
  }

  /** ANSI text that fills a host's scrollback, and draws the screen at its top. */
  redraw(): string {
    const old = [...this.#bundles.map((bundle) => strFromU8(bundle)), ...this.#recentLines];
    const scrollback = old.length > 0 ? old.join("\r\n") + "\r\n".repeat(ROWS) : "";
    const rows = this.#rows.map((row, index) => `${CSI}${index + 1}H${ansiOf(row)}`);
    const cursor = `${CSI}${this.#row + 1};${this.#column + 1}H`;
    const modes = [...this.#modes.values()];
    return [PLAIN, scrollback, `${CSI}2J`, ...rows, cursor, this.#style, ...modes].join("");
  }

  carry(state: Carrier): void {
    this.#rows = state.value("rows", this.#rows);
    this.#row = state.value("row", this.#row);
    this.#column = state.value("column", this.#column);
    this.#style = state.value("style", this.#style);
    state.contents("modes", this.#modes);
    this.#bundles = state.value("bundles", this.#bundles);
    this.#recentLines = state.value("recentLines", this.#recentLines);
  }

  #obey(control: string): void {
    if (control === "\r") {
      this.#column = 0;
    } else if (control === "\b") {
      this.#column = Math.max(this.#column - 1, 0);
    } else if (control === "\n" && this.#row < LAST_ROW) {
      this.#row++;
    } else if (control === "\n") {
      this.#scroll();
    }
  }

  #perform(letter: string, [first = 0, second = 1]: number[]): void {
    const count = first || 1;
    switch (letter) {
      case "A":
        return this.#moveTo(this.#row - count, this.#column);
      case "B":
        return this.#moveTo(this.#row + count, this.#column);
      case "G":
        return this.#moveTo(this.#row, count - 1);
      case "H":
        return this.#moveTo(count - 1, second - 1);
      case "J":
        this.#eraseInLine(0);
        return this.#keepRows(first === 2 ? [] : this.#rows.slice(0, this.#row + 1));
      case "K":
        return this.#eraseInLine(first);
      case "X":
        return this.#replace(this.#column, count, " ".repeat(count));
      case "@":
        return this.#replace(this.#column, 0, " ".repeat(count));
      case "P":
        return this.#replace(this.#column, count, "");
      case "L":
        return this.#keepRows(this.#rows.toSpliced(this.#row, 0, ...blankRows(count)));
      case "M":
        return this.#keepRows(this.#rows.toSpliced(this.#row, count));
    }
  }

  #moveTo(row: number, column: number): void {
    this.#row = Math.min(Math.max(row, 0), LAST_ROW);
    this.#column = column;
  }

  #keepRows(rows: readonly Row[]): void {
    this.#rows = [...rows, ...blankRows(ROWS - rows.length)].slice(0, ROWS);
  }

  /** To its end, from its start, or all of it. */
  #eraseInLine(extent: number): void {
    if (extent === 1) {
      this.#replace(0, this.#column + 1, " ".repeat(this.#column + 1));
    } else {
      this.#replace(extent === 0 ? this.#column : 0, Infinity, "");
    }
  }

  #replace(start: number, length: number, text: string, style = PLAIN): void {
    const row = this.#rows[this.#row] as Row;
    const before = row.text.slice(0, start).padEnd(start);
    row.text = (before + text + row.text.slice(start + length)).slice(0, WIDE_COLUMNS);
    if (style !== PLAIN || row.styles.length > start) {
      const padding = Array<string>(Math.max(start - row.styles.length, 0)).fill(PLAIN);
      row.styles.splice(start, length, ...padding, ...Array<string>(text.length).fill(style));
      row.styles.length = Math.min(row.styles.length, WIDE_COLUMNS);
    }
  }

  #scroll(): void {
    this.#recentLines.push(ansiOf(this.#rows.shift() as Row));
    this.#rows.push({ text: "", styles: [] });
    if (this.#recentLines.length === LINES_PER_BUNDLE) {
      const bundle = strToU8(this.#recentLines.splice(0).join("\r\n"));
      this.#bundles = [...this.#bundles, bundle].slice(-SCROLLBACK_LINES / LINES_PER_BUNDLE);
    }
  }
}
