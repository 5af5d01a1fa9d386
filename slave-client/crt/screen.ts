// What any of the CRTs can do to its screen. Rows and columns count from 0.
import type { Carrier } from "../board/carrier.ts";
import { CSI, LAST_ROW, WIDE_COLUMNS, type HostWindow, type Position } from "./host-window.ts";
import { Pen, PLAIN_STYLE } from "./pen.ts";

/** After the 80th character the cursor goes to the next line at once, or only for an 81st. */
export type Wrap = "at once" | "deferred";

export type Extent = "to end" | "from start" | "all";

const HOME: Position = { row: 0, column: 0 };
const TAB_WIDTH = 8;
const ERASE_IN_LINE: Record<Extent, string> = {
  "to end": `${CSI}K`,
  "from start": `${CSI}1K`,
  all: `${CSI}2K`,
};

function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}

export class Screen {
  readonly pen: Pen;
  readonly tabStops = new Set<number>();
  wraps = true;
  inserts = false;
  /** Whether addresses count from the top of the scrolling region. */
  addressesRegion = false;
  private top = 0;
  private bottom = LAST_ROW;
  private isWrapDue = false;
  private saved = { position: HOME, style: PLAIN_STYLE };

  constructor(private readonly host: HostWindow) {
    this.pen = new Pen(host);
    for (let column = TAB_WIDTH; column < WIDE_COLUMNS; column += TAB_WIDTH) {
      this.tabStops.add(column);
    }
  }

  get column(): number {
    return this.host.column;
  }

  get lastColumn(): number {
    return this.host.columns - 1;
  }

  setWidth(columns: number): void {
    this.host.columns = columns;
    this.top = 0;
    this.bottom = LAST_ROW;
    this.clear();
  }

  print(character: string, wrap: Wrap): void {
    if (this.isWrapDue && this.wraps) {
      this.newLine();
    }
    if (this.inserts) {
      this.insertCharacters(1);
    }
    const fillsLine = this.column === this.lastColumn;
    this.host.put(this.pen.glyph(character));
    this.isWrapDue = fillsLine && this.wraps && !this.host.isOutOfSight;
    if (this.isWrapDue && wrap === "at once") {
      this.newLine();
    }
  }

  /** The cursor's address, as `address` would take it. */
  locate(): Position {
    const { row, column } = this.host.locate();
    return { row: this.addressesRegion ? row - this.top : row, column };
  }

  address(row: number, column: number): void {
    const [top, bottom] = this.addressesRegion ? [this.top, this.bottom] : [0, LAST_ROW];
    this.moveTo({ row: clamp(top + row, top, bottom), column: clamp(column, 0, this.lastColumn) });
  }

  /** The host has no 25th line, so what is written there must not land on the other 24. */
  enterStatusLine(): void {
    this.isWrapDue = false;
    this.host.goOutOfSight();
  }

  get isOnStatusLine(): boolean {
    return this.host.isOutOfSight;
  }

  moveToColumn(column: number): void {
    this.isWrapDue = false;
    this.host.moveToColumn(clamp(column, 0, this.lastColumn));
  }

  moveUp(count: number): void {
    const { row } = this.host;
    const isFenced = this.top > 0 && row >= this.top;
    this.isWrapDue = false;
    this.host.moveRows(-(isFenced ? Math.min(count, row - this.top) : count));
  }

  moveDown(count: number): void {
    const { row } = this.host;
    this.isWrapDue = false;
    this.host.moveRows(row <= this.bottom ? Math.min(count, this.bottom - row) : count);
  }

  tab(): void {
    const stops = [...this.tabStops].filter((stop) => stop > this.column);
    this.moveToColumn(Math.min(...stops, this.lastColumn));
  }

  backTab(): void {
    const stops = [...this.tabStops].filter((stop) => stop < this.column);
    this.moveToColumn(Math.max(...stops, 0));
  }

  lineFeed(): void {
    this.isWrapDue = false;
    if (this.top === 0 && this.bottom === LAST_ROW) {
      this.host.lineFeed();
    } else if (this.host.row === this.bottom) {
      this.scrollUp(this.top, 1);
    } else {
      this.host.moveRows(1);
    }
  }

  newLine(): void {
    this.moveToColumn(0);
    this.lineFeed();
  }

  reverseLineFeed(): void {
    if (this.host.locate().row === this.top) {
      this.scrollDown(this.top, 1);
    }
    this.moveUp(1);
  }

  setScrollingRegion(top: number, bottom: number): void {
    const last = Math.min(bottom, LAST_ROW);
    if (top < last) {
      this.top = top;
      this.bottom = last;
      this.address(0, 0);
    }
  }

  saveCursor(): void {
    this.saved = { position: this.host.locate(), style: this.pen.style };
  }

  restoreCursor(): void {
    const { row, column } = this.saved.position;
    this.moveTo({ row, column: Math.min(column, this.lastColumn) });
  }

  restoreStyle(): void {
    this.pen.change(this.saved.style);
  }

  clear(): void {
    this.isWrapDue = false;
    this.host.clear(HOME);
  }

  eraseInLine(extent: Extent): void {
    if (extent !== "to end" || !this.host.isBeyondHost) {
      this.host.draw(ERASE_IN_LINE[extent]);
    }
  }

  eraseInScreen(extent: Extent): void {
    if (this.isOnStatusLine) {
      return;
    }
    if (extent === "from start") {
      this.keepingCursor(({ row }) => this.eraseRows(0, row));
      this.eraseInLine(extent);
    } else if (extent === "all" || this.host.isAtHome) {
      this.host.clear({ row: this.host.row, column: this.column });
    } else if (this.host.isBeyondHost) {
      this.keepingCursor(({ row }) => this.eraseRows(row + 1, LAST_ROW - row));
    } else {
      this.host.draw(`${CSI}J`);
    }
  }

  eraseCharacters(count: number): void {
    this.host.edit(`${CSI}${Math.min(count, WIDE_COLUMNS)}X`);
  }

  insertCharacters(count: number): void {
    const { column } = this;
    const { visibleColumns, isBeyondHost } = this.host;
    if (isBeyondHost) {
      return;
    }
    const width = Math.min(count, visibleColumns - column);
    // What falls off the line is erased first, or a wide host would show it.
    this.moveToColumn(visibleColumns - width);
    this.eraseInLine("to end");
    this.moveToColumn(column);
    this.host.draw(`${CSI}${width}@`);
  }

  deleteCharacters(count: number): void {
    this.host.edit(`${CSI}${Math.min(count, WIDE_COLUMNS)}P`);
  }

  insertLines(count: number): void {
    this.editLines((row) => this.scrollDown(row, count));
  }

  deleteLines(count: number): void {
    this.editLines((row) => this.scrollUp(row, count));
  }

  carry(state: Carrier): void {
    state.fields(this, "wraps", "inserts", "addressesRegion");
    this.top = state.value("top", this.top);
    this.bottom = state.value("bottom", this.bottom);
    this.isWrapDue = state.value("isWrapDue", this.isWrapDue);
    this.saved = state.value("saved", this.saved);
    state.contents("tabStops", this.tabStops);
    state.parts({ pen: this.pen });
  }

  private editLines(edit: (row: number) => void): void {
    const { row } = this.host.locate();
    if (row >= this.top && row <= this.bottom) {
      edit(row);
      this.moveToColumn(0);
    }
  }

  private scrollUp(firstRow: number, count: number): void {
    const lines = Math.min(count, this.bottom + 1 - firstRow);
    this.exchangeLines(firstRow, this.bottom + 1 - lines, lines);
  }

  private scrollDown(firstRow: number, count: number): void {
    const lines = Math.min(count, this.bottom + 1 - firstRow);
    this.exchangeLines(this.bottom + 1 - lines, firstRow, lines);
  }

  /** Deleting as many lines as are inserted leaves the rest of the host where it was. */
  private exchangeLines(deleteAt: number, insertAt: number, count: number): void {
    this.keepingCursor(() => {
      this.host.moveTo({ row: deleteAt, column: 0 });
      this.host.draw(`${CSI}${count}M`);
      this.host.moveTo({ row: insertAt, column: 0 });
      this.host.draw(`${CSI}${count}L`);
    });
  }

  private eraseRows(firstRow: number, count: number): void {
    for (let row = firstRow; row < firstRow + count; row++) {
      this.host.moveTo({ row, column: 0 });
      this.eraseInLine("all");
    }
  }

  private keepingCursor(work: (cursor: Position) => void): void {
    if (!this.isOnStatusLine) {
      const cursor = this.host.locate();
      work(cursor);
      this.host.moveTo(cursor);
    }
  }

  private moveTo(position: Position): void {
    this.isWrapDue = false;
    this.host.moveTo(position);
  }
}
