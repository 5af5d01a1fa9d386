// Snapshots of runs of sectors. Taking one copies nothing: a sector's old contents are preserved
// when it is next changed, under the id of the newest snapshot that covers it (its "era"). So a
// snapshot's sector is the earliest copy of its own era or later, or else the one on the drive.
import { crc32 } from "node:zlib";
import type { Database, Statement } from "better-sqlite3";
import { DiskCode } from "#protocol";
import { DiskError } from "../formats/errors.ts";
import { contains, overlaps, type Extent, type Segment } from "../formats/segment-file.ts";
import { compact, expand, placeOf } from "./stored-sectors.ts";

export const SNAPSHOT_CAUSES = ["manual", "scheduled", "automatic"] as const;
export type SnapshotCause = (typeof SNAPSHOT_CAUSES)[number];

export interface Snapshot {
  readonly id: number;
  /** As it was, but under its present name. */
  readonly segment: Segment;
  /** For a floppy: its type and the byte that it was formatted with. */
  readonly floppy?: { readonly type: number; readonly fill: number };
  readonly cause: SnapshotCause;
  readonly label: string;
  /** Milliseconds since 1970. */
  readonly created: number;
  /** Whether its segment has been deleted or ejected. */
  readonly isOrphan: boolean;
}

interface PreservedRow {
  checksum: number;
  data: Uint8Array | null;
}

function placesOf({ drive, offset, sectors }: Extent): [first: number, last: number] {
  return [placeOf(drive, offset), placeOf(drive, offset + sectors - 1)];
}

export class SnapshotStore {
  readonly #database: Database;
  readonly #select: Statement<[number, number], PreservedRow>;
  readonly #insert: Statement<[number, number, number, Uint8Array | null]>;
  /** Oldest first. */
  #snapshots: readonly Snapshot[] = [];

  constructor(database: Database) {
    this.#database = database;
    this.#select = database.prepare(
      "SELECT checksum, data FROM preserved_sectors WHERE place = ? AND era >= ? ORDER BY era LIMIT 1",
    );
    this.#insert = database.prepare("INSERT INTO preserved_sectors VALUES (?, ?, ?, ?)");
    this.reload();
  }

  /** Reads the records afresh, as is needed after a rollback. */
  reload(): void {
    this.#snapshots = this.#database
      .prepare<[], { id: number; record: string }>("SELECT * FROM snapshots ORDER BY id")
      .all()
      .map(({ id, record }) => ({ ...(JSON.parse(record) as Snapshot), id }));
  }

  list(): readonly Snapshot[] {
    return this.#snapshots;
  }

  add(record: Omit<Snapshot, "id">): Snapshot {
    const { lastInsertRowid } = this.#database
      .prepare("INSERT INTO snapshots (record) VALUES (?)")
      .run(JSON.stringify(record));
    const snapshot = { ...record, id: Number(lastInsertRowid) };
    this.#snapshots = [...this.#snapshots, snapshot];
    return snapshot;
  }

  update(snapshot: Snapshot): void {
    const { id, ...record } = snapshot;
    this.#database
      .prepare("UPDATE snapshots SET record = ? WHERE id = ?")
      .run(JSON.stringify(record), id);
    this.#snapshots = this.#snapshots.map((other) => (other.id === id ? snapshot : other));
  }

  /** The copies of its era pass to the next older snapshot, or go if that has its own. */
  remove({ id, segment }: Snapshot): void {
    this.#database.prepare("DELETE FROM snapshots WHERE id = ?").run(id);
    this.#snapshots = this.#snapshots.filter((other) => other.id !== id);
    const handOver = this.#database.prepare(
      `UPDATE preserved_sectors AS copy SET era = @heir
       WHERE era = @id AND place BETWEEN @first AND @last AND NOT EXISTS
         (SELECT 1 FROM preserved_sectors WHERE place = copy.place AND era >= @heir AND era < @id)`,
    );
    for (const heir of this.#snapshots.toReversed()) {
      if (heir.id < id && overlaps(heir.segment, segment)) {
        const [first, last] = placesOf(heir.segment);
        handOver.run({ id, heir: heir.id, first, last });
      }
    }
    this.#database.prepare("DELETE FROM preserved_sectors WHERE era = ?").run(id);
  }

  /** The era under which the sector must be preserved before it changes; undefined if none. */
  eraAwaiting(drive: number, sector: number): number | undefined {
    const extent = { drive, offset: sector, sectors: 1 };
    const newest = this.#snapshots.findLast(({ segment }) => contains(segment, extent));
    return newest && !this.#select.get(placeOf(drive, sector), newest.id) ? newest.id : undefined;
  }

  /** `data` is undefined for a sector that was damaged already. */
  preserve(drive: number, sector: number, era: number, data: Uint8Array | undefined): void {
    const place = placeOf(drive, sector);
    const recorded = data ? compact(data) : null;
    this.#insert.run(place, era, recorded ? crc32(recorded, place) : 0, recorded);
  }

  /** Undefined if the sector has not changed since. */
  preserved({ id, segment }: Snapshot, sector: number): Uint8Array | undefined {
    const place = placeOf(segment.drive, sector);
    const row = this.#select.get(place, id);
    if (row && (!row.data || crc32(row.data, place) !== row.checksum)) {
      throw new DiskError(DiskCode.checksum, `Sector ${sector} is damaged in snapshot ${id}.`);
    }
    return row?.data ? expand(row.data) : undefined;
  }

  hasChangedSince({ id, segment }: Snapshot): boolean {
    const query = "SELECT 1 FROM preserved_sectors WHERE place BETWEEN ? AND ? AND era >= ?";
    return this.#database.prepare(query).get(...placesOf(segment), id) !== undefined;
  }

  totalKept(): number {
    return (
      this.#database.prepare<[], number>("SELECT count(*) FROM preserved_sectors").pluck().get() ??
      0
    );
  }

  /** How many sectors each snapshot keeps, by its id. */
  sectorsKept(): Map<number, number> {
    const query = "SELECT era, count(*) FROM preserved_sectors GROUP BY era";
    return new Map(this.#database.prepare<[], [number, number]>(query).raw().all());
  }

  /** The ids of snapshots whose own copies fail their checksums. */
  damaged(): number[] {
    const rows = this.#database.prepare<[], PreservedRow & { place: number; era: number }>(
      "SELECT * FROM preserved_sectors",
    );
    const eras = new Set<number>();
    for (const { place, era, checksum, data } of rows.iterate()) {
      if (data && crc32(data, place) !== checksum) {
        eras.add(era);
      }
    }
    return [...eras];
  }
}
