import { existsSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { RefusedError } from "#disk-store/formats/errors";
import { foldLog } from "#disk-store/sqlite/connections";
import { hasMasterAddress, systemFileIn } from "./data-folder.ts";

const OWNER_ONLY = 0o700;

/**
 * Makes the data folder if need be, and keeps other masters out until the returned function is
 * called. SQLite's lock is the operating system's, so a crash leaves no stale one behind.
 */
export function lockDataFolder(folder: string): () => void {
  const path = join(folder, "master.lock");
  const inUse = new RefusedError(
    "in-use",
    `The data directory ${folder} is in use by another master.`,
  );
  const isNew = !existsSync(path);
  let lock: Sqlite.Database | undefined;
  try {
    mkdirSync(folder, { recursive: true, mode: OWNER_ONLY });
    lock = new Sqlite(path, { timeout: 0 });
    lock.pragma("journal_mode = MEMORY");
    lock.exec("BEGIN EXCLUSIVE");
  } catch (error) {
    lock?.close();
    if (error instanceof Sqlite.SqliteError && error.code === "SQLITE_BUSY") {
      throw inUse;
    }
    throw new RefusedError(
      "invalid",
      `${folder} cannot be the data directory: ${(error as Error).message}`,
    );
  }
  // A running master's lock file may have been deleted, but it still has its system open.
  if ((isNew || hasMasterAddress(folder)) && foldLog(systemFileIn(folder)) === "in-use") {
    lock.close();
    rmSync(path, { force: true });
    throw inUse;
  }
  return () => void lock.close();
}
