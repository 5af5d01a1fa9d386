// Draws a memory-mapped screen on an ANSI terminal, by differences. It uses the terminal's alternate
// screen, so that the CRT's text is there again afterwards.
import { blocksOf, LEFT_BLOCKS, RIGHT_BLOCKS, sextantOf } from "../board/sextants.ts";
import { REVERSED, type VideoFrame } from "../board/video.ts";
import { COLUMNS, CSI, LAST_ROW } from "./host-window.ts";

const SPACE = 0x20;
const LAST_ASCII = 0x7e;
/** With no wrapping, a terminal that is too narrow loses its right edge and nothing else. */
const ENTER = `${CSI}?1049h${CSI}?7l`;
export const LEAVE_FRAMES = `${CSI}0m${CSI}?7h${CSI}?1049l${CSI}?25h`;
const CLEAR = `${CSI}0m${CSI}H${CSI}2J`;
/** Writing this many cells again is no longer than addressing the cursor past them. */
const LONGEST_BRIDGE = 3;

type Row = readonly number[];

/** Few terminals have wide rows, so blocks are doubled, and a character is followed by a space. */
function widen(cell: number): number[] {
  const blocks = blocksOf(cell);
  if (blocks === undefined) {
    return [cell, cell >= REVERSED ? SPACE + REVERSED : SPACE];
  }
  const left = blocks & LEFT_BLOCKS;
  const right = blocks & RIGHT_BLOCKS;
  const halves = [left | (left << 1), right | (right >> 1)];
  return halves.map((half) => sextantOf(half).codePointAt(0) ?? SPACE);
}

function rowsOf({ columns, rows, isWide, cells }: VideoFrame): Row[] {
  return Array.from({ length: rows }, (_, row) => {
    const own = [...cells.subarray(row * columns, (row + 1) * columns)];
    return isWide ? own.filter((_, column) => column % 2 === 0).flatMap(widen) : own;
  });
}

/** As plain text. */
export function linesOfFrame(frame: VideoFrame): string[] {
  return rowsOf(frame).map((row) =>
    String.fromCodePoint(...row.map((cell) => cell % REVERSED)).trimEnd(),
  );
}

function isSameText(first: Row, second: Row = []): boolean {
  return (
    first.every((cell, column) => cell === second[column]) && first.some((cell) => cell !== SPACE)
  );
}

/** Terminals disagree on the width of these. */
function isSymbol(codePoint: number): boolean {
  return codePoint > LAST_ASCII && blocksOf(codePoint) === undefined;
}

export class FramePainter {
  /** What the terminal shows. What is missing from it is blank. */
  #shown: Row[] | undefined;
  #isReversing = false;
  #isCursorShown: boolean | undefined;

  get isPainting(): boolean {
    return this.#shown !== undefined;
  }

  /** ANSI text that brings the terminal up to date. A notice goes on the 24th row. */
  paint(frame: VideoFrame, notice?: string): string {
    const start = this.#shown ? "" : ENTER + CLEAR;
    const rows = rowsOf(frame);
    const scroll = this.#scrollTowards(rows);
    const shown = this.#shown ?? [];
    if (notice !== undefined) {
      const text = [...notice].slice(0, COLUMNS);
      rows[LAST_ROW] = text.map((character) => (character.codePointAt(0) ?? SPACE) + REVERSED);
    }
    const changes = Array.from({ length: Math.max(rows.length, shown.length) }, (_, row) =>
      this.#paintRow(row, rows[row] ?? [], shown[row] ?? []),
    );
    this.#shown = rows;
    return start + scroll + changes.join("") + this.#reverse(false) + this.#placeCursor(frame);
  }

  /** The next frame is painted whole. */
  forget(): void {
    this.#shown = undefined;
    this.#isCursorShown = undefined;
  }

  /** ANSI text that gives the terminal back as it was. */
  leave(): string {
    const text = this.isPainting ? LEAVE_FRAMES : "";
    this.forget();
    return text;
  }

  /** Text that has only moved up is not sent again, nor read out again by a screen reader. */
  #scrollTowards(rows: readonly Row[]): string {
    const shown = this.#shown;
    if (shown?.length !== rows.length) {
      return "";
    }
    const keptRows = rows.map(
      (_, distance) => rows.filter((row, index) => isSameText(row, shown[index + distance])).length,
    );
    const distance = keptRows.indexOf(Math.max(...keptRows));
    if (distance === 0) {
      return "";
    }
    this.#shown = shown.slice(distance);
    return `${CSI}H${CSI}${distance}M`;
  }

  #paintRow(row: number, wanted: Row, shown: Row): string {
    let text = "";
    let cursor = -Infinity;
    for (let column = 0; column < Math.max(wanted.length, shown.length); column++) {
      if ((wanted[column] ?? SPACE) === (shown[column] ?? SPACE)) {
        continue;
      }
      if (column - cursor > LONGEST_BRIDGE) {
        text += `${CSI}${row + 1};${column + 1}H`;
        cursor = column;
      }
      for (; cursor <= column; cursor++) {
        text += this.#paintCell(wanted[cursor] ?? SPACE, cursor);
      }
    }
    return text;
  }

  #paintCell(cell: number, column: number): string {
    const codePoint = cell % REVERSED;
    const settle = isSymbol(codePoint) ? `${CSI}${column + 2}G` : "";
    return this.#reverse(cell >= REVERSED) + String.fromCodePoint(codePoint) + settle;
  }

  #reverse(isOn: boolean): string {
    const isChange = isOn !== this.#isReversing;
    this.#isReversing = isOn;
    return isChange ? `${CSI}${isOn ? 7 : 0}m` : "";
  }

  #placeCursor({ cursor, columns }: VideoFrame): string {
    const isShown = cursor !== undefined;
    const change = isShown === this.#isCursorShown ? "" : `${CSI}?25${isShown ? "h" : "l"}`;
    this.#isCursorShown = isShown;
    return isShown
      ? `${CSI}${Math.floor(cursor / columns) + 1};${(cursor % columns) + 1}H${change}`
      : change;
  }
}
