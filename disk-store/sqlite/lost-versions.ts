// The rows that hold erased and overwritten files. A version's sectors are in chunks, so that no
// statement here takes long, and one that is dropped is only marked until it can be cleared away.
import type { Database, Statement } from "better-sqlite3";

export const FATES = ["erased", "overwritten"] as const;
export type Fate = (typeof FATES)[number];

export interface LostVersion {
  readonly id: number;
  readonly name: string;
  readonly user: number | null;
  readonly bytes: number;
  readonly time: number;
  /** The name of the account that erased or overwrote it. */
  readonly account: string;
  readonly fate: Fate;
  /** What the copy takes. */
  readonly sectors: number;
  /** JSON: the segment's record at the time. */
  readonly origin: string;
}

export interface Contents {
  readonly origin: string;
  /** JSON: which sectors the chunks hold. */
  readonly layout: string;
  /** Where the rest of its chunks are to come from. */
  readonly snapshot: number | null;
  readonly damagedSectors: number;
}

type NewVersion = Omit<LostVersion, "id"> &
  Pick<Contents, "layout" | "snapshot"> & { segment: string };

export class LostVersions {
  readonly #database: Database;
  readonly #statements = new Map<string, Statement>();

  constructor(database: Database) {
    this.#database = database;
  }

  add(version: NewVersion): number {
    const { lastInsertRowid } = this.#sql(
      `INSERT INTO lost_versions
         (segment, name, user, bytes, time, account, fate, sectors, origin, snapshot, layout)
       VALUES (@segment, @name, @user, @bytes, @time, @account, @fate, @sectors, @origin, @snapshot, @layout)`,
    ).run(version);
    return Number(lastInsertRowid);
  }

  addChunk(id: number, chunk: number, data: Uint8Array, damagedSectors: number): void {
    this.#sql("INSERT INTO lost_chunks VALUES (?, ?, ?)").run(id, chunk, data);
    if (damagedSectors > 0) {
      this.#sql("UPDATE lost_versions SET damaged = damaged + ? WHERE id = ?").run(
        damagedSectors,
        id,
      );
    }
  }

  /** Newest first. */
  of(segment: string): LostVersion[] {
    return this.#sql(
      `SELECT id, name, user, bytes, time, account, fate, sectors, origin
       FROM lost_versions WHERE segment = ? ORDER BY id DESC`,
    ).all(segment) as LostVersion[];
  }

  contentsOf(id: number): Contents | undefined {
    return this.#sql(
      `SELECT origin, layout, snapshot, damaged AS damagedSectors
       FROM lost_versions WHERE id = ? AND segment IS NOT NULL`,
    ).get(id) as Contents | undefined;
  }

  chunk(id: number, chunk: number): Uint8Array | undefined {
    return this.#value("SELECT data FROM lost_chunks WHERE version = ? AND chunk = ?", id, chunk);
  }

  chunkCount(id: number): number {
    return this.#value<number>("SELECT count(*) FROM lost_chunks WHERE version = ?", id) ?? 0;
  }

  /** The oldest that still waits for chunks from a snapshot. */
  firstUnfinished(): number | undefined {
    return this.#value(
      "SELECT id FROM lost_versions WHERE snapshot IS NOT NULL AND segment IS NOT NULL LIMIT 1",
    );
  }

  markFinished(id: number): void {
    this.#sql("UPDATE lost_versions SET snapshot = NULL WHERE id = ?").run(id);
  }

  setFate(id: number, fate: Fate): void {
    this.#sql("UPDATE lost_versions SET fate = ? WHERE id = ?").run(fate, id);
  }

  /** With no new name, the segment's versions are dropped. */
  rename(segment: string, name: string | undefined): void {
    this.#sql("UPDATE lost_versions SET segment = ? WHERE segment = ?").run(name ?? null, segment);
  }

  drop(id: number): void {
    this.#sql("UPDATE lost_versions SET segment = NULL WHERE id = ?").run(id);
  }

  oneOlderThan(time: number): number | undefined {
    return this.#value("SELECT id FROM lost_versions WHERE time < ? AND segment IS NOT NULL", time);
  }

  /** One step of deleting what has been dropped. Says whether there was anything to do. */
  clearSome(): boolean {
    const id = this.#value<number>("SELECT id FROM lost_versions WHERE segment IS NULL LIMIT 1");
    if (id === undefined) {
      return false;
    }
    const chunk = this.#value("SELECT rowid FROM lost_chunks WHERE version = ? LIMIT 1", id);
    if (chunk === undefined) {
      this.#sql("DELETE FROM lost_versions WHERE id = ?").run(id);
    } else {
      this.#sql("DELETE FROM lost_chunks WHERE rowid = ?").run(chunk);
    }
    return true;
  }

  #value<Value>(source: string, ...parameters: unknown[]): Value | undefined {
    return this.#sql(source)
      .pluck()
      .get(...parameters) as Value | undefined;
  }

  #sql(source: string): Statement {
    const statement = this.#statements.get(source) ?? this.#database.prepare(source);
    this.#statements.set(source, statement);
    return statement;
  }
}
