// The numbered pieces that saved boards are made of.
import type { Database, Statement } from "better-sqlite3";
import type { BoardCipher } from "./board-cipher.ts";

/** Both ends are included. */
export interface PieceRange {
  readonly first: number;
  readonly last: number;
}

const IN_RANGE = "FROM board_pieces WHERE board = ? AND number BETWEEN ? AND ?";

export class BoardPieces {
  readonly #cipher: BoardCipher;
  readonly #insert: Statement<[string, number, Buffer]>;
  readonly #ends: Statement<[{ board: string }], Partial<PieceRange>>;
  readonly #count: Statement<[string, number, number], number>;
  readonly #select: Statement<[string, number, number], Buffer>;
  readonly #delete: Statement<[string, number, number]>;

  constructor(database: Database, cipher: BoardCipher) {
    this.#cipher = cipher;
    this.#insert = database.prepare("REPLACE INTO board_pieces VALUES (?, ?, ?)");
    this.#ends = database.prepare(
      `SELECT (SELECT min(number) FROM board_pieces WHERE board = @board) AS first,
         (SELECT max(number) FROM board_pieces WHERE board = @board) AS last`,
    );
    this.#count = database.prepare<[string, number, number], number>(`SELECT count(*) ${IN_RANGE}`);
    this.#select = database.prepare(`SELECT data ${IN_RANGE} ORDER BY number`);
    this.#delete = database.prepare(`DELETE ${IN_RANGE}`);
  }

  store(board: string, number: number, data: Uint8Array): void {
    this.#insert.run(board, number, this.#cipher.seal(data));
  }

  /** How many numbers the board's pieces would stretch over, with this one among them. */
  span(board: string, number: number): number {
    const { first, last } = this.#ends.get({ board }) ?? {};
    return Math.max(last ?? number, number) - Math.min(first ?? number, number) + 1;
  }

  hasAll(board: string, { first, last }: PieceRange): boolean {
    return first <= last && this.#count.pluck().get(board, first, last) === last - first + 1;
  }

  read(board: string, { first, last }: PieceRange): Buffer {
    const pieces = this.#select.pluck().all(board, first, last);
    return Buffer.concat(pieces.map((piece) => this.#cipher.open(piece)));
  }

  keepOnly(board: string, { first, last }: PieceRange): void {
    this.#delete.run(board, 0, first - 1);
    this.#delete.run(board, last + 1, Number.MAX_SAFE_INTEGER);
  }
}
