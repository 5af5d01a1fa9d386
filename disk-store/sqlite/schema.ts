// One SQLite file holds one system. Its schema version is the count of migrations applied.
import type { Database } from "better-sqlite3";
import { RefusedError } from "../formats/errors.ts";

/** "MDZO", so that another program's database is never taken for a system. */
const APPLICATION_ID = 0x4d445a4f;

/** Append only: a released step never changes. */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE drives (
    number INTEGER PRIMARY KEY,
    sectors INTEGER NOT NULL,  -- 0 for an unformatted floppy
    floppy_type INTEGER,       -- MDZ/OS manual §4.3
    floppy_fill INTEGER,
    sole_writer INTEGER,       -- the one account with data on a floppy; NULL once there are two
    write_protected INTEGER NOT NULL DEFAULT 0
  ) STRICT;

  CREATE TABLE sectors (
    place INTEGER PRIMARY KEY, -- drive * 65536 + physical sector
    checksum INTEGER NOT NULL,
    data BLOB NOT NULL         -- 512 bytes, or one byte that fills the sector
  ) STRICT;

  CREATE TABLE substitutions (
    drive INTEGER NOT NULL,
    spare INTEGER NOT NULL,
    sector INTEGER,            -- NULL for a spare that has failed in its turn
    PRIMARY KEY (drive, spare)
  ) STRICT;

  CREATE TABLE snapshots (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    record TEXT NOT NULL       -- JSON: the segment, the cause and the time
  ) STRICT;

  CREATE TABLE preserved_sectors (
    place INTEGER NOT NULL,    -- drive * 65536 + sector
    era INTEGER NOT NULL,      -- the newest snapshot that needs this copy
    checksum INTEGER NOT NULL,
    data BLOB,                 -- as in sectors; NULL for one that was damaged
    PRIMARY KEY (place, era)
  ) STRICT;
  CREATE INDEX preserved_sectors_by_era ON preserved_sectors (era);

  CREATE TABLE accounts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE COLLATE NOCASE,
    role TEXT NOT NULL,
    pinned_slave INTEGER UNIQUE,
    password TEXT,             -- its scrypt hash
    revoked INTEGER NOT NULL DEFAULT 0
  ) STRICT;

  CREATE TABLE ssh_keys (
    account INTEGER NOT NULL REFERENCES accounts ON DELETE CASCADE,
    fingerprint TEXT NOT NULL,
    type TEXT NOT NULL,
    comment TEXT NOT NULL,
    UNIQUE (account, fingerprint)
  ) STRICT;

  CREATE TABLE option_passwords (
    id INTEGER PRIMARY KEY,
    mark TEXT NOT NULL UNIQUE, -- what a menu file holds in the password's place
    hash TEXT NOT NULL
  ) STRICT;

  CREATE TABLE audit (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    time INTEGER NOT NULL,
    kind TEXT NOT NULL,
    account TEXT NOT NULL,     -- its name at the time
    address TEXT NOT NULL,
    action TEXT NOT NULL,
    detail TEXT NOT NULL
  ) STRICT;
  CREATE INDEX audit_by_kind ON audit (kind);

  CREATE TABLE tokens (
    hash BLOB PRIMARY KEY,
    account INTEGER NOT NULL REFERENCES accounts ON DELETE CASCADE,
    purpose TEXT NOT NULL,
    created INTEGER NOT NULL
  ) STRICT;

  CREATE TABLE print_jobs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    printer INTEGER NOT NULL,
    slave INTEGER NOT NULL,
    device INTEGER NOT NULL,
    owner_id INTEGER NOT NULL REFERENCES accounts ON DELETE CASCADE,
    sender_id INTEGER NOT NULL REFERENCES accounts ON DELETE CASCADE,
    state TEXT NOT NULL DEFAULT 'open',
    bytes INTEGER NOT NULL DEFAULT 0,
    title TEXT NOT NULL DEFAULT '',
    copies INTEGER NOT NULL DEFAULT 1,
    banner INTEGER NOT NULL,
    hold_at_end INTEGER NOT NULL DEFAULT 0,
    stopped INTEGER NOT NULL DEFAULT 0,
    note TEXT NOT NULL DEFAULT '',
    attempts INTEGER NOT NULL DEFAULT 0,
    rank INTEGER NOT NULL,     -- its queue's order
    created INTEGER NOT NULL
  ) STRICT;
  CREATE INDEX print_jobs_by_state ON print_jobs (state, slave);

  CREATE TABLE print_chunks (
    job INTEGER NOT NULL REFERENCES print_jobs ON DELETE CASCADE,
    chunk INTEGER NOT NULL,
    data BLOB NOT NULL,
    PRIMARY KEY (job, chunk)
  ) STRICT;

  CREATE TABLE holdings (      -- what the master holds for its slaves: slots, tables and locks
    name TEXT PRIMARY KEY,
    json TEXT NOT NULL
  ) STRICT;

  CREATE TABLE answers (       -- for frames that are sent again after a restart; oldest first
    slot TEXT NOT NULL,
    serial INTEGER NOT NULL,
    message ANY NOT NULL
  ) STRICT;

  CREATE TABLE properties (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;
  `,
  `
  ALTER TABLE answers RENAME TO single_answers;

  CREATE TABLE answers (       -- a row for each slave in each commit; oldest first
    slot TEXT NOT NULL,
    count INTEGER NOT NULL,
    contents TEXT NOT NULL,    -- JSON: for each answer, its serial and its frame's length or its notice
    frames BLOB NOT NULL
  ) STRICT;

  INSERT INTO answers
    SELECT slot, 1,
      json_array(json_array(serial, iif(typeof(message) = 'text', message, length(message)))),
      iif(typeof(message) = 'text', x'', message)
    FROM single_answers ORDER BY rowid;
  DROP TABLE single_answers;
  `,
  `
  ALTER TABLE accounts ADD COLUMN left_at INTEGER; -- when a guest's last terminal went
  -- All guests used to share this account. It keeps what they stored, and nobody signs in to it.
  UPDATE accounts SET name = 'earlier guests' WHERE role = 'guest';
  ALTER TABLE print_jobs ADD COLUMN held_by_operator INTEGER NOT NULL DEFAULT 0;

  CREATE TABLE boards (        -- saved boards
    id TEXT PRIMARY KEY,
    copy INTEGER NOT NULL,     -- the one that may run
    account INTEGER NOT NULL REFERENCES accounts ON DELETE CASCADE,
    sign_in TEXT,
    servant TEXT NOT NULL DEFAULT '',
    saved INTEGER NOT NULL,
    first INTEGER NOT NULL DEFAULT 1, -- the pieces of its latest whole save
    last INTEGER NOT NULL DEFAULT 0,
    hosted_until INTEGER
  ) STRICT;

  CREATE TABLE board_pieces (
    board TEXT NOT NULL REFERENCES boards ON DELETE CASCADE,
    number INTEGER NOT NULL,
    data BLOB NOT NULL,        -- encrypted
    PRIMARY KEY (board, number)
  ) STRICT, WITHOUT ROWID;

  CREATE TABLE staged_sectors (  -- data that is stored ahead of a large change
    chunk INTEGER PRIMARY KEY,
    checksum INTEGER NOT NULL,
    data BLOB NOT NULL           -- up to 64 sectors
  ) STRICT;

  CREATE TABLE pending_sectors ( -- writes that are committed, and not yet in their places
    place INTEGER PRIMARY KEY,   -- of the first of 64 sectors
    record TEXT NOT NULL         -- JSON: what each will hold
  ) STRICT;

  CREATE TABLE origins (         -- the disk images that segments were made of
    segment TEXT PRIMARY KEY,
    format TEXT NOT NULL,
    diskdef TEXT,
    container TEXT,
    system_tracks BLOB
  ) STRICT;

  CREATE TABLE era_sizes (era INTEGER PRIMARY KEY, sectors INTEGER NOT NULL) STRICT;
  INSERT INTO era_sizes SELECT era, count(*) FROM preserved_sectors GROUP BY era;
  CREATE TRIGGER era_grows AFTER INSERT ON preserved_sectors BEGIN
    INSERT INTO era_sizes VALUES (new.era, 1) ON CONFLICT DO UPDATE SET sectors = sectors + 1;
  END;
  CREATE TRIGGER era_shrinks AFTER DELETE ON preserved_sectors BEGIN
    UPDATE era_sizes SET sectors = sectors - 1 WHERE era = old.era;
  END;
  CREATE TRIGGER era_changes AFTER UPDATE OF era ON preserved_sectors BEGIN
    INSERT INTO era_sizes VALUES (new.era, 1) ON CONFLICT DO UPDATE SET sectors = sectors + 1;
    UPDATE era_sizes SET sectors = sectors - 1 WHERE era = old.era;
  END;

  CREATE TABLE lost_versions (   -- files as they were before they were erased or overwritten
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    segment TEXT,                -- NULL once it is dropped
    name TEXT NOT NULL,
    user INTEGER,
    bytes INTEGER NOT NULL,
    time INTEGER NOT NULL,
    account TEXT NOT NULL,       -- its name at the time
    fate TEXT NOT NULL,
    sectors INTEGER NOT NULL,
    damaged INTEGER NOT NULL DEFAULT 0,
    snapshot INTEGER,            -- where the chunks that it still lacks are to come from
    origin TEXT NOT NULL,        -- JSON: the segment at the time
    layout TEXT NOT NULL         -- JSON: the sectors that its chunks hold
  ) STRICT;
  CREATE INDEX lost_versions_by_segment ON lost_versions (segment);
  CREATE INDEX lost_versions_by_time ON lost_versions (time) WHERE segment IS NOT NULL;
  CREATE INDEX lost_versions_unfinished ON lost_versions (snapshot) WHERE snapshot IS NOT NULL;

  CREATE TABLE lost_chunks (
    version INTEGER NOT NULL,
    chunk INTEGER NOT NULL,
    data BLOB NOT NULL,          -- up to 64 sectors
    PRIMARY KEY (version, chunk)
  ) STRICT;
  `,
];

export const SCHEMA_VERSION = MIGRATIONS.length;

/** Refuses a file that is not ours to change, before anything is written to it. */
export function checkSchema(database: Database, title = database.name): void {
  const version = database.pragma("user_version", { simple: true }) as number;
  const isOurs = database.pragma("application_id", { simple: true }) === APPLICATION_ID;
  const isEmpty = database.prepare("SELECT 1 FROM sqlite_schema").get() === undefined;
  if (!isOurs && !isEmpty) {
    throw new RefusedError("invalid", `${title} is not an mdzos system.`);
  }
  if (version > SCHEMA_VERSION) {
    throw new RefusedError(
      "invalid",
      `${title} was made by a newer mdzos (schema ${version}; this one reads ${SCHEMA_VERSION}).`,
    );
  }
}

export function migrate(database: Database, migrations = MIGRATIONS): void {
  const version = database.pragma("user_version", { simple: true }) as number;
  if (version === migrations.length) {
    return;
  }
  database.transaction(() => {
    for (const migration of migrations.slice(version)) {
      database.exec(migration);
    }
    database.pragma(`application_id = ${APPLICATION_ID}`);
    database.pragma(`user_version = ${migrations.length}`);
  })();
}
