// ZAP's display of 256 bytes, and its modification mode.
import type { Task } from "#task";
import { Key } from "../../../trs80/index.ts";
import { letterOf, skipPastedLineEnd } from "../../dialogue.ts";
import { linesOfFailure } from "../../dos/errors.ts";
import {
  BYTES_PER_ROW,
  drawPage,
  dumpRow,
  PAGE_ROWS,
  placeCursor,
  placeOfByte,
  presentPage,
} from "../../hex-page.ts";
import type { Session } from "../../session.ts";

export const PAGE_BYTES = PAGE_ROWS * BYTES_PER_ROW;

/** A page of memory, or a sector. */
export interface Sheet {
  /** Seven characters for each row. The mode takes the place of the top one's first three. */
  labelOf(row: number): string;
  read(): Uint8Array;
  write(offset: number, byte: number): void;
  /** For a sector, whose changes wait for a second ENTER. */
  save?(): Task<void>;
}

type Area = "HEX" | "ASC";

const CURSOR_MOVES = new Map<number, number>([
  [Key.left, -1],
  [Key.right, 1],
  [Key.up, -BYTES_PER_ROW],
  [Key.down, BYTES_PER_ROW],
]);
const CONFIRMATION = "ENTER writes the sector, M goes on, BREAK drops the changes.";

function rowsOf(sheet: Sheet, mode = ""): string[] {
  const bytes = sheet.read();
  return Array.from({ length: PAGE_ROWS }, (_, row) => {
    const label = row === 0 ? mode + sheet.labelOf(row).slice(mode.length) : sheet.labelOf(row);
    return dumpRow(label, bytes.subarray(row * BYTES_PER_ROW, (row + 1) * BYTES_PER_ROW));
  });
}

function readKey(session: Session): Task<number> {
  presentPage(session);
  return session.console.readKey();
}

class Modification {
  readonly #sheet: Sheet;
  #area: Area = "HEX";
  #offset = 0;
  /** A byte changes only with its second digit. */
  #firstDigit = "";

  constructor(sheet: Sheet) {
    this.#sheet = sheet;
  }

  /** Gives the key that ended it: ENTER or BREAK. */
  *run(session: Session): Task<number> {
    for (;;) {
      const { row, column } = placeOfByte(this.#offset, this.#area);
      const typed = this.#firstDigit;
      const rows = rowsOf(this.#sheet, this.#area).map((text, index) =>
        index === row ? text.slice(0, column) + typed + text.slice(column + typed.length) : text,
      );
      drawPage(session, rows);
      placeCursor(session, { row, column: column + typed.length });
      const key = yield* readKey(session);
      if (key === Key.enter || key === Key.break) {
        this.#firstDigit = "";
        return key;
      }
      this.#take(key);
    }
  }

  #take(key: number): void {
    const move = CURSOR_MOVES.get(key);
    const letter = letterOf(key);
    if (move !== undefined) {
      this.#move(move);
    } else if (letter === "@") {
      this.#area = this.#area === "HEX" ? "ASC" : "HEX";
      this.#move(0);
    } else if (this.#area === "ASC") {
      this.#takeCharacter(key);
    } else if (/[\dA-F]/.test(letter)) {
      this.#takeDigit(letter);
    } else if (letter === " ") {
      this.#move(1);
    } else if (letter === "+") {
      this.#move(BYTES_PER_ROW);
    }
  }

  #takeCharacter(key: number): void {
    if (/[ -~]/.test(letterOf(key))) {
      this.#sheet.write(this.#offset, key);
      this.#move(1);
    }
  }

  #takeDigit(digit: string): void {
    if (this.#firstDigit === "") {
      this.#firstDigit = digit;
    } else {
      this.#sheet.write(this.#offset, parseInt(this.#firstDigit + digit, 16));
      this.#move(1);
    }
  }

  #move(distance: number): void {
    this.#offset = (this.#offset + distance + PAGE_BYTES) % PAGE_BYTES;
    this.#firstDigit = "";
  }
}

/** Whether the changes are written or dropped. A write that fails leaves them to be tried again. */
function* settle(session: Session, sheet: Sheet): Task<boolean> {
  for (let notes = [CONFIRMATION]; ;) {
    drawPage(session, [...rowsOf(sheet).slice(0, -notes.length), ...notes]);
    const key = yield* readKey(session);
    if (key === Key.break || letterOf(key) === "M") {
      skipPastedLineEnd(session);
      return key === Key.break;
    }
    try {
      if (key === Key.enter) {
        yield* sheet.save?.() ?? [];
        return true;
      }
    } catch (error) {
      notes = [...linesOfFailure(error), CONFIRMATION];
    }
  }
}

function* modify(session: Session, sheet: Sheet): Task<void> {
  const modification = new Modification(sheet);
  skipPastedLineEnd(session);
  for (let isOver = false; !isOver;) {
    const key = yield* modification.run(session);
    isOver = key === Key.break || !sheet.save || (yield* settle(session, sheet));
  }
}

/** Shows the sheet and takes one key, which it gives back. M has been dealt with by then. */
export function* viewSheet(session: Session, sheet: Sheet): Task<number> {
  drawPage(session, rowsOf(sheet));
  const key = yield* readKey(session);
  if (letterOf(key) === "M") {
    yield* modify(session, sheet);
  }
  return key;
}
