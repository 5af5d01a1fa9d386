import { mkdirSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { RefusedError } from "#disk-store/formats/errors";

const OWNER_ONLY = 0o700;

/**
 * Makes the data folder if need be, and keeps other masters out until the returned function is
 * called. SQLite's lock is the operating system's, so a crash leaves no stale one behind.
 */
export function lockDataFolder(folder: string): () => void {
  let lock: Sqlite.Database | undefined;
  try {
    mkdirSync(folder, { recursive: true, mode: OWNER_ONLY });
    lock = new Sqlite(join(folder, "master.lock"), { timeout: 0 });
    lock.pragma("journal_mode = MEMORY");
    lock.exec("BEGIN EXCLUSIVE");
  } catch (error) {
    lock?.close();
    if (error instanceof Sqlite.SqliteError && error.code === "SQLITE_BUSY") {
      throw new RefusedError("in-use", `The data directory ${folder} is in use by another master.`);
    }
    throw new RefusedError(
      "invalid",
      `${folder} cannot be the data directory: ${(error as Error).message}`,
    );
  }
  return () => void lock.close();
}
