// A backup is a system's SQLite file, whole and on its own.
import Sqlite, { type Database } from "better-sqlite3";
import { RefusedError } from "../formats/errors.ts";
import { checkSchema } from "./schema.ts";

/** What SQLite finds wrong with the file's own structure. */
export function structuralFaults(database: Database): string[] {
  const findings = database.prepare<[], string>("PRAGMA integrity_check(10)").pluck().all();
  return findings.filter((finding) => finding !== "ok");
}

/** Copies the system as it stands at one moment, in steps between which it goes on working. */
export async function backUp(database: Database, path: string): Promise<void> {
  await database.backup(path);
  const copy = new Sqlite(path);
  copy.pragma("journal_mode = DELETE");
  // A board must not resume, with what it remembers, on disks that have gone back in time.
  copy.exec("DELETE FROM holdings; DELETE FROM answers");
  copy.close();
}

/** Refuses a file that is not a whole backup. `title` is what messages call it. */
export function verifyBackup(path: string, title: string): void {
  let database: Database | undefined;
  try {
    database = new Sqlite(path, { fileMustExist: true });
    checkSchema(database, title);
    if (database.pragma("user_version", { simple: true }) === 0) {
      throw new RefusedError("invalid", `${title} is not an mdzos system.`);
    }
    const [fault] = structuralFaults(database);
    if (fault !== undefined) {
      throw new RefusedError("invalid", `${title} is truncated or damaged: ${fault}.`);
    }
  } catch (error) {
    if (error instanceof Sqlite.SqliteError) {
      throw new RefusedError("invalid", `${title} is not a whole backup: ${error.message}.`);
    }
    throw error;
  } finally {
    database?.close();
  }
}
