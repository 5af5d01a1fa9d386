// The CRT's 80 by 24 screen, as a window on a host terminal that is at least that large.
//
//     +--------------------------+
//     | earlier lines            |    A line feed on the last row slides the window down, so a tall
//     +--------------------+     |    host fills and scrolls as it would for any other program.
//     | the CRT's screen   |     |    The host's size is never asked for. Instead, the cursor moves
//     +--------------------+     |    by relative steps unless the window is known to be at the top,
//     | kept blank               |    and nothing is ever pushed below or beside the window.
//     +--------------------------+
import type { Carrier } from "../board/carrier.ts";

export const ROWS = 24;
export const COLUMNS = 80;
/** A VT100 can be switched to this width. */
export const WIDE_COLUMNS = 132;
export const LAST_ROW = ROWS - 1;

export const CSI = "\x1b[";

export interface Position {
  row: number;
  column: number;
}

/** While the window's place is "unknown", the cursor is on `row` or some row below it. */
type Placement = "unknown" | "top" | "floating";

export class HostWindow {
  row = 0;
  column = 0;
  columns = COLUMNS;
  hostColumns = COLUMNS;
  private placement: Placement = "unknown";
  private output = "";
  /** Where the host's cursor waits while the guest's is out of sight. */
  private parked: Position | undefined;

  get isOutOfSight(): boolean {
    return this.parked !== undefined;
  }

  get visibleColumns(): number {
    return Math.min(this.columns, this.hostColumns);
  }

  /** The host's cursor then waits in its last column. */
  get isBeyondHost(): boolean {
    return this.column >= this.visibleColumns;
  }

  get isAtHome(): boolean {
    return this.placement !== "unknown" && this.row === 0 && this.column === 0;
  }

  takeOutput(): string {
    const output = this.output;
    this.output = "";
    return output;
  }

  /** Sends what does not depend on the cursor: attributes, modes, the bell. */
  send(text: string): void {
    this.output += text;
  }

  /** Sends what acts at the cursor. */
  draw(text: string): void {
    if (!this.parked) {
      this.output += text;
    }
  }

  /** Sends what changes the cursor's cell and those after it, if the host has that cell. */
  edit(text: string): void {
    if (!this.isBeyondHost) {
      this.draw(text);
    }
  }

  put(character: string): void {
    this.edit(character);
    if (this.column === this.visibleColumns - 1) {
      // A wide host has moved on, and a narrow one is about to wrap. This settles both.
      this.draw(`${CSI}${this.visibleColumns}G`);
    }
    this.column = Math.min(this.column + 1, this.columns - 1);
  }

  moveToColumn(column: number): void {
    if (column === 0) {
      this.draw("\r");
    } else if (column === this.column - 1 && !this.isBeyondHost) {
      this.draw("\b");
    } else {
      this.draw(`${CSI}${this.hostColumnOf(column)}G`);
    }
    this.column = column;
  }

  /** Moves down (or up, if negative), stopping at the window's edges. */
  moveRows(count: number): void {
    const row = Math.min(Math.max(this.row + count, 0), LAST_ROW);
    const isGuessing = this.placement === "unknown" && count < 0;
    const distance = isGuessing ? Math.min(-count, LAST_ROW) : Math.abs(row - this.row);
    if (distance > 0) {
      this.draw(`${CSI}${distance}${count < 0 ? "A" : "B"}`);
    }
    this.row = row;
  }

  moveTo({ row, column }: Position): void {
    this.comeIntoSight();
    if (this.placement === "unknown") {
      // The window becomes the 24 rows that end here, or else the host's first 24.
      this.moveRows(-LAST_ROW);
      this.placement = "floating";
    }
    if (this.placement === "top") {
      this.draw(`${CSI}${row + 1};${this.hostColumnOf(column)}H`);
      this.row = row;
      this.column = column;
    } else {
      this.moveRows(row - this.row);
      this.moveToColumn(column);
    }
  }

  lineFeed(): void {
    this.comeIntoSight();
    this.draw("\n");
    if (this.column > 0) {
      // Even in raw mode, a Unix terminal driver may have added a carriage return.
      this.draw(`${CSI}${this.hostColumnOf(this.column)}G`);
    }
    if (this.row < LAST_ROW) {
      this.row++;
    } else {
      this.placement = "floating";
    }
  }

  /** The cursor's exact position. If the window had no place yet, room is made for it below. */
  locate(): Position {
    const position = { row: this.row, column: this.column };
    if (this.placement === "unknown") {
      this.draw("\n".repeat(LAST_ROW - this.row));
      this.row = LAST_ROW;
      this.placement = "floating";
      this.moveTo(position);
    }
    return position;
  }

  /** Clears the whole host and takes the window to its top. */
  clear(cursor: Position): void {
    this.comeIntoSight();
    this.placement = "top";
    this.draw(`${CSI}2J`);
    this.moveTo(cursor);
  }

  /** Until the cursor is next addressed or fed, nothing is drawn. */
  goOutOfSight(): void {
    this.parked ??= this.locate();
  }

  carry(state: Carrier): void {
    state.fields(this, "row", "column", "columns");
    this.placement = state.value("placement", this.placement);
    this.parked = state.value("parked", this.parked);
  }

  /** Counting from 1, as ANSI does. */
  private hostColumnOf(column: number): number {
    return Math.min(column + 1, this.visibleColumns);
  }

  private comeIntoSight(): void {
    if (this.parked) {
      this.row = this.parked.row;
      this.column = this.parked.column;
      this.parked = undefined;
    }
  }
}
