// VFU's list of files, with a cursor to move among them.
import type { FileEntry } from "#disk-store/formats/multidos/index";
import type { Task } from "#task";
import { Key } from "../../../trs80/index.ts";
import { inColumns } from "../../commands/columns.ts";
import { Cancelled, letterOf, skipPastedLineEnd } from "../../dialogue.ts";
import { drawPage, placeCursor, presentPage } from "../../hex-page.ts";
import type { Session } from "../../session.ts";

/** At first none are marked, or all are; or the first Y ends the choosing. */
export type Manner = "selective" | "total" | "single";

export class Exited extends Error {}

export const CELL_WIDTH = 16;
/** The heading, and room below the list for the question that follows it. */
const OTHER_ROWS = 4;
const MARKING_HINT = "Y marks, N passes, ENTER ends.";

export class Chooser {
  readonly #session: Session;
  readonly #files: readonly FileEntry[];
  readonly #manner: Manner;
  #marked = new Set<FileEntry>();
  /** It may be one past the last file. */
  #index = 0;

  constructor(session: Session, files: readonly FileEntry[], manner: Manner) {
    this.#session = session;
    this.#files = files;
    this.#manner = manner;
    this.#startOver();
  }

  get #across(): number {
    return this.#session.display.ram.columns / CELL_WIDTH;
  }

  /** It leaves the cursor below the list. */
  *choose(heading: string): Task<FileEntry[]> {
    const session = this.#session;
    const hint = this.#manner === "single" ? "Y runs the file." : MARKING_HINT;
    for (;;) {
      const rows = this.#draw(`${heading}: ${hint}`);
      presentPage(session);
      const key = yield* session.console.readKey();
      this.#take(key);
      const isPicked = this.#manner === "single" && this.#marked.size > 0;
      if (isPicked || key === Key.enter || key === Key.break || key === Key.clear) {
        skipPastedLineEnd(session);
        placeCursor(session, { row: rows, column: 0 });
        session.display.tend(true);
        return this.#outcome(key);
      }
    }
  }

  #outcome(key: number): FileEntry[] {
    if (key === Key.break || key === Key.clear) {
      throw key === Key.break ? new Cancelled() : new Exited();
    }
    return this.#files.filter((file) => this.#marked.has(file));
  }

  /** Gives the count of rows that it took. */
  #draw(heading: string): number {
    const across = this.#across;
    const perPage = across * (this.#session.display.ram.rows - OTHER_ROWS);
    const page = Math.floor(Math.min(this.#index, this.#files.length - 1) / perPage);
    const pages = Math.ceil(this.#files.length / perPage);
    const cells = this.#files
      .slice(page * perPage, (page + 1) * perPage)
      .map((file) => (this.#marked.has(file) ? "+" : " ") + file.name);
    const title = pages > 1 ? `${heading} Page ${page + 1} of ${pages}` : heading;
    const lines = [title, ...inColumns(cells, CELL_WIDTH, across * CELL_WIDTH)];
    drawPage(this.#session, lines);
    const cell = this.#index - page * perPage;
    const place = { row: 1 + Math.floor(cell / across), column: (cell % across) * CELL_WIDTH };
    placeCursor(this.#session, place);
    return lines.length;
  }

  #take(key: number): void {
    const letter = letterOf(key);
    if (letter === "Y" || letter === "N" || letter === " ") {
      this.#mark(letter === "Y");
      this.#move(1);
    } else if (key === Key.left || letter === "-") {
      this.#move(-1);
      if (this.#manner === "total") {
        this.#mark(false);
      }
    } else if (key === Key.right || letter === "+") {
      this.#move(1);
    } else if (key === Key.up || key === Key.down) {
      this.#move(key === Key.up ? -this.#across : this.#across);
    } else if (key === Key.shiftLeft) {
      this.#startOver();
    }
  }

  #mark(isMarked: boolean): void {
    const file = this.#files[this.#index];
    if (file && isMarked) {
      this.#marked.add(file);
    } else if (file) {
      this.#marked.delete(file);
    }
  }

  #move(distance: number): void {
    this.#index = Math.min(Math.max(this.#index + distance, 0), this.#files.length);
  }

  #startOver(): void {
    const isTotal = this.#manner === "total";
    this.#marked = new Set(isTotal ? this.#files : []);
    this.#index = isTotal ? this.#files.length : 0;
  }
}
