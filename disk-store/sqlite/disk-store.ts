import Sqlite, { type Database, type Statement } from "better-sqlite3";
import { RefusedError } from "../formats/errors.ts";
import { Drives } from "./drives.ts";
import { Medium, type FaultInjector } from "./medium.ts";
import { checkSchema, migrate } from "./schema.ts";
import { SnapshotStore } from "./snapshots.ts";

/** The path of a store that lasts only as long as the process. */
export const IN_MEMORY = ":memory:";

/** For each of a server's systems. The host's own cache has the rest of the file. */
const CACHE_KILOBYTES = 2048;

function openDatabase(path: string): Database {
  let database: Database | undefined;
  try {
    database = new Sqlite(path);
    checkSchema(database);
    database.pragma("journal_mode = WAL");
    // FULL: a commit has reached the disk when it returns.
    database.pragma("synchronous = FULL");
    database.pragma("foreign_keys = ON");
    database.pragma(`cache_size = -${CACHE_KILOBYTES}`);
    migrate(database);
    return database;
  } catch (error) {
    database?.close();
    if (error instanceof Sqlite.SqliteError) {
      throw new RefusedError("invalid", `${path} cannot be opened: ${error.message}.`);
    }
    throw error;
  }
}

/** One system's file. */
export class DiskStore {
  readonly database: Database;
  readonly drives: Drives;
  readonly snapshots: SnapshotStore;
  readonly #rollbackListeners: (() => void)[] = [];
  readonly #selectProperty: Statement<[string], string>;
  readonly #replaceProperty: Statement<[string, string]>;
  readonly #runInTransaction: (work: () => unknown) => unknown;

  constructor(path: string, isFaulty?: FaultInjector) {
    this.database = openDatabase(path);
    this.#selectProperty = this.database
      .prepare<[string], string>("SELECT value FROM properties WHERE name = ?")
      .pluck();
    this.#replaceProperty = this.database.prepare("REPLACE INTO properties VALUES (?, ?)");
    this.snapshots = new SnapshotStore(this.database);
    this.drives = new Drives(this.database, new Medium(this.database, isFaulty), this.snapshots);
    this.#runInTransaction = this.database.transaction((work: () => unknown) => work());
    this.onRollback(() => this.drives.reload());
    this.onRollback(() => this.snapshots.reload());
  }

  /** All that `work` writes is durable on return, or undone if it throws. Calls may nest. */
  transaction<Result>(work: () => Result): Result {
    try {
      return this.#runInTransaction(work) as Result;
    } catch (error) {
      for (const listener of this.#rollbackListeners) {
        listener();
      }
      throw error;
    }
  }

  /** For whoever keeps a copy of stored data in memory. */
  onRollback(listener: () => void): void {
    this.#rollbackListeners.push(listener);
  }

  getProperty(name: string): string | undefined {
    return this.#selectProperty.get(name);
  }

  setProperty(name: string, value: string): void {
    this.#replaceProperty.run(name, value);
  }

  close(): void {
    this.database.close();
  }
}
