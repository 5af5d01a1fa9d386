// The ways to open a system's file.
import { randomInt } from "node:crypto";
import { existsSync } from "node:fs";
import Sqlite, { type Database } from "better-sqlite3";
import { checkSchema, migrate } from "./schema.ts";

/** For each of a server's systems. The host's own cache has the rest of the file. */
const CACHE_KILOBYTES = 2048;

/**
 * The log's length at which it is folded into the file, which holds the whole server up. Each system
 * draws its own, or those that are equally busy would all do that at once.
 */
const CHECKPOINT_PAGES = { least: 500, most: 1500 };

/** Whether a master has the file open, or nobody has. */
export type Company = "beside-master" | "alone";

function setUp(database: Database, prepare: (database: Database) => void): Database {
  try {
    prepare(database);
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}

export function openToWrite(path: string): Database {
  return setUp(new Sqlite(path), (database) => {
    checkSchema(database);
    database.pragma("journal_mode = WAL");
    // FULL: a commit has reached the disk when it returns.
    database.pragma("synchronous = FULL");
    const checkpointPages = randomInt(CHECKPOINT_PAGES.least, CHECKPOINT_PAGES.most);
    database.pragma(`wal_autocheckpoint = ${checkpointPages}`);
    database.pragma("foreign_keys = ON");
    database.pragma(`cache_size = -${CACHE_KILOBYTES}`);
    migrate(database);
  });
}

function openAlone(path: string): Database {
  const database = new Sqlite(path, { fileMustExist: true, timeout: 0 });
  // The log's index is then kept in memory, and not in a file.
  return setUp(database, () => database.pragma("locking_mode = EXCLUSIVE"));
}

/** It needs no room on the disk, and sees what a master that crashed has left in the log. */
export function openToRead(path: string, company: Company, title = path): Database {
  const database = company === "alone" ? openAlone(path) : new Sqlite(path, { readonly: true });
  return setUp(database, () => checkSchema(database, title));
}

/** The file as it stands now, in today's schema. It is in a transaction that is never committed. */
export function openMoment(path: string, company: Company): Database {
  return setUp(openToRead(path, company), (database) => {
    database.pragma("cache_spill = OFF");
    database.exec("BEGIN");
    migrate(database);
  });
}

/**
 * Folds any log into the file, if it can. Says "in-use" if another connection has the file open, as
 * a master's does for as long as it runs.
 */
export function foldLog(path: string): "in-use" | undefined {
  try {
    if (existsSync(path)) {
      setUp(openAlone(path), (database) => database.pragma("user_version")).close();
    }
  } catch (error) {
    if (error instanceof Sqlite.SqliteError && error.code.startsWith("SQLITE_BUSY")) {
      return "in-use";
    }
  }
  return undefined;
}
