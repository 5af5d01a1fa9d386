// The boards that slaves have saved here. What is in one is the slave's own affair.
//
// A board's row says which of its copies may run, and which pieces make its latest whole save. A
// board that has ended keeps its row for a time, so that a copy that slept through that is stopped.
import { dirname, join } from "node:path";
import type { Database, Statement } from "better-sqlite3";
import { RefusedError } from "#disk-store/formats/errors";
import {
  MAX_BOARD_PIECES,
  type BoardTicket,
  type savePiece,
  type TakenBoard,
  type ValuesOf,
} from "#protocol";
import type { Account, Accounts } from "../../accounts/accounts.ts";
import type { Log } from "../../log.ts";
import type { Slave } from "../slave.ts";
import { BoardCipher, KEY_FILE_NAME } from "./board-cipher.ts";
import { BoardPieces, type PieceRange } from "./board-pieces.ts";

/** One for each slave. Beyond this, an account loses the board that it saved longest ago. */
export const MAX_BOARDS_PER_ACCOUNT = 16;
export const BOARD_KEPT_DAYS = 30;

const DAY_MS = 24 * 60 * 60 * 1000;
const NO_PIECES: PieceRange = { first: 1, last: 0 };

export interface BoardRow extends BoardTicket, PieceRange {
  readonly account: number;
  readonly signIn: string | null;
  readonly servant: string;
  readonly saved: number;
  /** For a board that the server hosts: until when it runs with no terminal. */
  readonly hostedUntil: number | null;
}

const ROWS = `SELECT id, copy, account, sign_in AS signIn, servant, saved, first, last,
  hosted_until AS hostedUntil FROM boards`;

export class SavedBoards {
  readonly #database: Database;
  readonly #log: Log;
  readonly #now: () => number;
  readonly #pieces: BoardPieces;
  readonly #select: Statement<[string], BoardRow>;
  readonly #update: Statement<[BoardRow]>;
  /** The end of each board's latest save. No failed commit undoes this, so it shows one up. */
  readonly #lastHeard = new Map<string, number>();

  constructor(database: Database, log: Log, now: () => number) {
    const keyPath = database.memory ? undefined : join(dirname(database.name), KEY_FILE_NAME);
    this.#database = database;
    this.#log = log;
    this.#now = now;
    this.#pieces = new BoardPieces(database, new BoardCipher(keyPath));
    this.#select = database.prepare(`${ROWS} WHERE id = ?`);
    this.#update = database.prepare(
      `UPDATE boards SET copy = @copy, sign_in = @signIn, servant = @servant, saved = @saved,
         first = @first, last = @last, hosted_until = @hostedUntil WHERE id = @id`,
    );
  }

  /** Those that can be taken up, newest first. */
  list(account?: Account): BoardRow[] {
    return this.#database
      .prepare<[number, number | null], BoardRow>(
        `${ROWS} WHERE last >= first AND saved > ? AND account = coalesce(?, account)
         ORDER BY saved DESC`,
      )
      .all(this.#oldestKept, account?.id ?? null);
  }

  /** Another account's board is as good as missing, even to an operator. */
  named(account: Account, id: string): BoardRow {
    const row = this.list(account).find((candidate) => candidate.id === id);
    if (!row) {
      throw new RefusedError("missing", "That board is no longer kept.");
    }
    return row;
  }

  mayRun(account: Account, { id, copy }: BoardTicket): boolean {
    const row = this.#select.get(id);
    return !row || (row.account === account.id && row.copy === copy);
  }

  hasSaved({ board }: Slave): boolean {
    return board !== undefined && this.#select.get(board.id) !== undefined;
  }

  /** False if the piece has no place in the slave's board. */
  store(slave: Slave, piece: ValuesOf<typeof savePiece>, data: Uint8Array): boolean {
    const row = this.#rowOf(slave);
    // A piece that comes again after a drop is there already.
    if (!row || piece.number <= row.last) {
      return row !== undefined;
    }
    if (piece.isLast) {
      this.#lastHeard.set(row.id, piece.number);
    }
    if (this.#pieces.span(row.id, piece.number) > MAX_BOARD_PIECES) {
      return false;
    }
    this.#pieces.store(row.id, piece.number, data);
    return !piece.isLast || this.#finishSave(slave, row, piece);
  }

  /** At the board's own wish. */
  forget(slave: Slave, isEnded: boolean): void {
    const row = this.#rowOf(slave);
    if (row) {
      this.#lastHeard.set(row.id, Infinity);
      this.#keep({ ...row, copy: row.copy + Number(isEnded) }, NO_PIECES);
    }
  }

  end(row: BoardRow): void {
    this.#database.transaction(() => this.#keep({ ...row, copy: row.copy + 1 }, NO_PIECES))();
  }

  /** A board cannot go on once its slot has been freed. */
  endWithSlot({ board }: Slave): void {
    const row = board && this.#select.get(board.id);
    try {
      if (row && row.copy === board.copy) {
        this.end(row);
      }
    } catch (error) {
      this.#log.error({ err: error }, "a saved board could not be ended");
    }
  }

  /** Makes the next copy, which is from now on the only one that may run. */
  take(account: Account, id: string): TakenBoard {
    const row = this.named(account, id);
    const { first, last } = row;
    const { signIn = null } = account;
    const bytes = this.#read(row);
    const taken = { ...row, copy: row.copy + 1, signIn, hostedUntil: null };
    this.#database.transaction(() => this.#keep(taken, row))();
    return {
      id,
      copy: taken.copy,
      firstPiece: first,
      nextPiece: last + 1,
      ageMs: Math.max(this.#now() - row.saved, 0),
      isBehind: (this.#lastHeard.get(id) ?? 0) > last,
      bytes,
    };
  }

  noteHosted({ id, copy }: BoardTicket, until: number): void {
    const update = "UPDATE boards SET hosted_until = ? WHERE id = ? AND copy = ?";
    this.#database.prepare(update).run(until, id, copy);
  }

  /** Deletes those that are too old, or whose account or sign-in has ended. */
  review(accounts: Accounts): void {
    for (const row of this.#database.prepare<[], BoardRow>(ROWS).all()) {
      const account = accounts.findById(row.account);
      const isAdmitted =
        account && accounts.readmit({ ...account, signIn: row.signIn ?? undefined });
      if (!isAdmitted || row.saved <= this.#oldestKept) {
        this.#delete(row.id);
      }
    }
  }

  get #oldestKept(): number {
    return this.#now() - BOARD_KEPT_DAYS * DAY_MS;
  }

  /** It is made at the board's first piece. Undefined if this slave may not save. */
  #rowOf(slave: Slave): BoardRow | undefined {
    const ticket = slave.board;
    if (!ticket || !this.mayRun(slave.account, ticket)) {
      return undefined;
    }
    if (!this.#select.get(ticket.id)) {
      this.#makeRoom(slave.account);
      this.#database
        .prepare("INSERT INTO boards (id, copy, account, sign_in, saved) VALUES (?, ?, ?, ?, ?)")
        .run(ticket.id, ticket.copy, slave.account.id, slave.account.signIn ?? null, this.#now());
    }
    return this.#select.get(ticket.id);
  }

  /** As many rows again are kept for boards that have ended, or have no whole save. */
  #makeRoom(account: Account): void {
    const surplus = this.#database.prepare<[number, number, number], BoardRow>(
      `${ROWS} WHERE account = ? AND (last >= first) = ? ORDER BY saved DESC LIMIT -1 OFFSET ?`,
    );
    for (const isWhole of [0, 1]) {
      const rows = surplus.all(account.id, isWhole, MAX_BOARDS_PER_ACCOUNT - 1);
      rows.forEach(({ id }) => this.#delete(id));
    }
  }

  /** A save with a piece missing leaves the board behind its writes, and so with nothing. */
  #finishSave({ account }: Slave, row: BoardRow, piece: ValuesOf<typeof savePiece>): boolean {
    const range = { first: piece.first, last: piece.number };
    const isWhole = this.#pieces.hasAll(row.id, range);
    const news = { signIn: account.signIn ?? null, servant: piece.servant, saved: this.#now() };
    this.#keep({ ...row, ...news }, isWhole ? range : NO_PIECES);
    return isWhole;
  }

  #keep(row: BoardRow, { first, last }: PieceRange): void {
    this.#update.run({ ...row, first, last });
    this.#pieces.keepOnly(row.id, { first, last });
  }

  #read(row: BoardRow): Uint8Array {
    try {
      return this.#pieces.read(row.id, row);
    } catch {
      const cause = `${KEY_FILE_NAME} is not the one that it was saved under, as after a restore`;
      throw new RefusedError("invalid", `That board cannot be read: ${cause}.`);
    }
  }

  #delete(id: string): void {
    this.#database.prepare("DELETE FROM boards WHERE id = ?").run(id);
    this.#lastHeard.delete(id);
  }
}
