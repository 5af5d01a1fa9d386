// A backup is a system's SQLite file, whole and on its own. It may carry the backups of the server's
// other systems in a table, and it is sealed with a digest of all its rows.
import { createHash } from "node:crypto";
import { appendFileSync, createReadStream, writeFileSync } from "node:fs";
import Sqlite, { type Database } from "better-sqlite3";
import { RefusedError } from "../formats/errors.ts";
import { openToRead } from "./connections.ts";

/** A backup holds everyone's private segments. */
const OWNER_ONLY = 0o600;
const CARRIED_PIECE_BYTES = 1024 * 1024;
const LABEL_PROPERTY = "backup-label";
const SEAL_PROPERTY = "backup-seal";
/** What the server calls the system. */
export const NAME_PROPERTY = "system-name";

export interface Label {
  /** Undefined in a backup from a release that did not record it. */
  readonly name?: string;
  readonly carried: readonly string[];
  /** The systems that could not be copied. */
  readonly leftOut: readonly string[];
}

/** What SQLite finds wrong with the file's own structure. */
export function structuralFaults(database: Database): string[] {
  const findings = database.prepare<[], string>("PRAGMA integrity_check(10)").pluck().all();
  return findings.filter((finding) => finding !== "ok");
}

function propertyOf(database: Database, name: string): string | undefined {
  const select = database.prepare<[string], string>("SELECT value FROM properties WHERE name = ?");
  return select.pluck().get(name);
}

function digestOf(database: Database): string {
  const hash = createHash("sha256");
  const tables = database
    .prepare<[], string>("SELECT name FROM sqlite_schema WHERE type = 'table' ORDER BY name")
    .pluck()
    .all();
  for (const table of tables) {
    const rows = database.prepare<[], unknown[]>(`SELECT * FROM "${table.replaceAll('"', '""')}"`);
    for (const row of rows.raw().iterate()) {
      const values = table === "properties" && row[0] === SEAL_PROPERTY ? [] : row;
      values.forEach((value) =>
        hash.update(value instanceof Uint8Array ? value : `${String(value)}\0`),
      );
    }
  }
  return hash.digest("hex");
}

async function changeCopy(path: string, change: (copy: Database) => unknown): Promise<void> {
  const copy = new Sqlite(path, { fileMustExist: true });
  try {
    // A copy that fails is thrown away, and one that does not is synchronised when it is done.
    copy.pragma("journal_mode = MEMORY");
    copy.pragma("synchronous = OFF");
    await change(copy);
  } finally {
    copy.close();
  }
}

/** Makes a copy a plain system again, which no board can resume on. */
function clear(copy: Database): void {
  // A board must not resume, with what it remembers, on disks that have gone back in time.
  copy.exec("DELETE FROM holdings; DELETE FROM answers");
  // A file of an earlier schema has no such tables.
  if (copy.prepare("SELECT 1 FROM sqlite_schema WHERE name = 'boards'").get()) {
    copy.exec("DELETE FROM board_pieces; DELETE FROM boards");
  }
  copy.exec("DROP TABLE IF EXISTS carried_systems");
  breakSeal(copy);
}

/** For a backup that is about to be used as a system, and so changed. */
export function breakSeal(database: Database): void {
  database
    .prepare("DELETE FROM properties WHERE name IN (?, ?)")
    .run(LABEL_PROPERTY, SEAL_PROPERTY);
}

/** Copies the system as it stands at one moment. Other connections can go on writing meanwhile. */
export async function backUp(database: Database, path: string): Promise<void> {
  writeFileSync(path, "", { mode: OWNER_ONLY });
  database.prepare("VACUUM INTO ?").run(path);
  await changeCopy(path, clear);
}

/** Puts the file at `otherPath` into the backup. */
export function carry(path: string, name: string, otherPath: string): Promise<void> {
  return changeCopy(path, async (copy) => {
    copy.exec(
      "CREATE TABLE IF NOT EXISTS carried_systems (name TEXT NOT NULL, piece BLOB NOT NULL)",
    );
    const insert = copy.prepare("INSERT INTO carried_systems VALUES (?, ?)");
    for await (const piece of createReadStream(otherPath, { highWaterMark: CARRIED_PIECE_BYTES })) {
      insert.run(name, piece);
    }
  });
}

export function takeOut(path: string, name: string, otherPath: string): Promise<void> {
  return changeCopy(path, (copy) => {
    const select = "SELECT piece FROM carried_systems WHERE name = ? ORDER BY rowid";
    writeFileSync(otherPath, "", { mode: OWNER_ONLY });
    for (const piece of copy.prepare<[string], Buffer>(select).pluck().iterate(name)) {
      appendFileSync(otherPath, piece);
    }
  });
}

export function seal(path: string, label: Label & { name: string }): Promise<void> {
  return changeCopy(path, (copy) => {
    const set = copy.prepare("REPLACE INTO properties VALUES (?, ?)");
    set.run(NAME_PROPERTY, label.name);
    set.run(LABEL_PROPERTY, JSON.stringify(label));
    set.run(SEAL_PROPERTY, digestOf(copy));
  });
}

export function unseal(path: string): Promise<void> {
  return changeCopy(path, clear);
}

/**
 * Refuses a file that is not a whole system. `title` is what messages call it. A seal is broken if
 * any row has changed since the backup was made.
 */
export function verifyBackup(path: string, title: string): Label & { isSealBroken: boolean } {
  let database: Database | undefined;
  try {
    database = openToRead(path, "alone", title);
    if (database.pragma("user_version", { simple: true }) === 0) {
      throw new RefusedError("invalid", `${title} is not an mdzos system.`);
    }
    const [fault] = structuralFaults(database);
    if (fault !== undefined) {
      throw new RefusedError("invalid", `${title} is truncated or damaged: ${fault}.`);
    }
    const label = propertyOf(database, LABEL_PROPERTY);
    const digest = propertyOf(database, SEAL_PROPERTY);
    return {
      carried: [],
      leftOut: [],
      ...(JSON.parse(label ?? "{}") as Partial<Label>),
      name: propertyOf(database, NAME_PROPERTY),
      isSealBroken: (label ?? digest) !== undefined && digest !== digestOf(database),
    };
  } catch (error) {
    if (error instanceof Sqlite.SqliteError || error instanceof SyntaxError) {
      throw new RefusedError("invalid", `${title} is not a whole backup: ${error.message}.`);
    }
    throw error;
  } finally {
    database?.close();
  }
}
