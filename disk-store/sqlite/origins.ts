// For each segment that was made of a disk image, what it takes to export the disk as it came.
import type { Database } from "better-sqlite3";
import type { Origin } from "../formats/images/formats.ts";

interface OriginRow {
  readonly format: string;
  readonly diskdef: string | null;
  readonly container: string | null;
  readonly system_tracks: Uint8Array | null;
}

export class Origins {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  of(segment: string): Origin | undefined {
    const row = this.#database
      .prepare<[string], OriginRow>("SELECT * FROM origins WHERE segment = ?")
      .get(segment);
    return (
      row && {
        format: row.format,
        diskdef: row.diskdef ?? undefined,
        container: row.container ?? undefined,
        systemTracks: row.system_tracks ?? undefined,
      }
    );
  }

  record(segment: string, { format, diskdef, container, systemTracks }: Origin): void {
    this.#database
      .prepare("INSERT OR REPLACE INTO origins VALUES (?, ?, ?, ?, ?)")
      .run(segment, format, diskdef ?? null, container ?? null, systemTracks ?? null);
  }

  rename(oldName: string, name: string): void {
    this.#database.prepare("UPDATE origins SET segment = ? WHERE segment = ?").run(name, oldName);
  }

  forget(segment: string): void {
    this.#database.prepare("DELETE FROM origins WHERE segment = ?").run(segment);
  }
}
