// The answers that slaves may ask for again after a restart. They are stored with the change that
// they report, so a command has either both its effect and its answer on record, or neither.
import type { Database, Statement } from "better-sqlite3";
import { MAX_UNANSWERED_FRAMES, SLAVE_COUNT, type Message } from "../../protocol/index.ts";

export type Answer = readonly [serial: number, message: Message];

/** Rows are only appended, which costs a commit one page; after this many the old ones are cleared. */
const ROWS_BETWEEN_CLEARINGS = 2 * SLAVE_COUNT * MAX_UNANSWERED_FRAMES;

export class AnswerLog {
  readonly #database: Database;
  readonly #insert: Statement<[string, number, Message]>;
  readonly #slotIds: () => string[];
  /** The first answer of a run clears, or a master that is often restarted never would. */
  #rowsSinceClearing = ROWS_BETWEEN_CLEARINGS;

  constructor(database: Database, slotIds: () => string[]) {
    this.#database = database;
    this.#slotIds = slotIds;
    this.#insert = database.prepare("INSERT INTO answers VALUES (?, ?, ?)");
  }

  /** Oldest first. */
  read(slotId: string): Answer[] {
    return this.#database
      .prepare<[string], Answer>(
        "SELECT serial, message FROM answers WHERE slot = ? ORDER BY rowid",
      )
      .raw()
      .all(slotId);
  }

  append(slotId: string, answers: readonly Answer[]): void {
    if (this.#rowsSinceClearing >= ROWS_BETWEEN_CLEARINGS) {
      this.#clearOld();
    }
    for (const [serial, message] of answers) {
      this.#insert.run(slotId, serial, message);
    }
    this.#rowsSinceClearing += answers.length;
  }

  #clearOld(): void {
    this.#database
      .prepare(
        `DELETE FROM answers WHERE rowid NOT IN (
           SELECT kept.rowid FROM json_each(?) AS live, answers AS kept WHERE kept.rowid IN (
             SELECT rowid FROM answers WHERE slot = live.value ORDER BY rowid DESC LIMIT ?))`,
      )
      .run(JSON.stringify(this.#slotIds()), MAX_UNANSWERED_FRAMES);
    this.#rowsSinceClearing = 0;
  }
}
