// The answers that slaves may ask for again after a restart. They are stored with the change that
// they report, so a command has either both its effect and its answer on record, or neither.
// One row has all that a commit stores for a slave: a row costs more than the bytes of many reads.
import { randomInt } from "node:crypto";
import type { Database, Statement } from "better-sqlite3";
import { MAX_UNANSWERED_FRAMES, UNNUMBERED, type Message } from "#protocol";

export type Answer = readonly [serial: number, message: Message];

/** A row's table of contents has one for each answer. Frames follow one another in its bytes. */
type Listing = [serial: number, frameLengthOrNotice: number | string];

/**
 * Rows are only appended, which costs a commit the fewest pages; after so many answers the old ones
 * are cleared. It is drawn afresh each time, or equally busy systems would all clear at once.
 */
const ANSWERS_BETWEEN_CLEARINGS = { least: 1000, most: 3000 };

function unpack(contents: string, frames: Uint8Array): Answer[] {
  let end = 0;
  return (JSON.parse(contents) as Listing[]).map(([serial, content]) => {
    if (typeof content === "string") {
      return [serial, content];
    }
    end += content;
    return [serial, frames.subarray(end - content, end)];
  });
}

export class AnswerLog {
  readonly #database: Database;
  readonly #insert: Statement<[string, number, string, Uint8Array]>;
  readonly #slotIds: () => string[];
  /** The first answer of a run clears, or a master that is often restarted never would. */
  #answersUntilClearing = 0;

  constructor(database: Database, slotIds: () => string[]) {
    this.#database = database;
    this.#slotIds = slotIds;
    this.#insert = database.prepare("INSERT INTO answers VALUES (?, ?, ?, ?)");
  }

  /** Oldest first. */
  read(slotId: string): Answer[] {
    return this.#database
      .prepare<[string], [string, Uint8Array]>(
        "SELECT contents, frames FROM answers WHERE slot = ? ORDER BY rowid",
      )
      .raw()
      .all(slotId)
      .flatMap(([contents, frames]) => unpack(contents, frames));
  }

  append(slotId: string, answers: readonly Answer[]): void {
    const numbered = answers.filter(([serial]) => serial !== UNNUMBERED);
    if (numbered.length === 0) {
      return;
    }
    if (this.#answersUntilClearing <= 0) {
      this.#clearOld();
    }
    const contents: Listing[] = [];
    const frames: Uint8Array[] = [];
    for (const [serial, message] of numbered.slice(-MAX_UNANSWERED_FRAMES)) {
      if (typeof message === "string") {
        contents.push([serial, message]);
      } else {
        contents.push([serial, message.length]);
        frames.push(message);
      }
    }
    this.#insert.run(slotId, contents.length, JSON.stringify(contents), Buffer.concat(frames));
    this.#answersUntilClearing -= contents.length;
  }

  /** Keeps the rows that hold the last 64 answers of each slot in use. */
  #clearOld(): void {
    const wanted = new Map(this.#slotIds().map((id) => [id, MAX_UNANSWERED_FRAMES]));
    const rows = this.#database
      .prepare<[], [number, string, number]>(
        "SELECT rowid, slot, count FROM answers ORDER BY rowid DESC",
      )
      .raw()
      .all();
    const old: number[] = [];
    for (const [row, slotId, count] of rows) {
      const stillWanted = wanted.get(slotId) ?? 0;
      if (stillWanted > 0) {
        wanted.set(slotId, stillWanted - count);
      } else {
        old.push(row);
      }
    }
    this.#database
      .prepare("DELETE FROM answers WHERE rowid IN (SELECT value FROM json_each(?))")
      .run(JSON.stringify(old));
    const { least, most } = ANSWERS_BETWEEN_CLEARINGS;
    this.#answersUntilClearing = randomInt(least, most);
  }
}
