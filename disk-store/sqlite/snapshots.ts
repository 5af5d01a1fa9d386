// Snapshots of runs of sectors. Taking one copies nothing: a sector's old contents are preserved
// when it is next changed, under the id of the newest snapshot that covers it (its "era"). So a
// snapshot's sector is the earliest copy of its own era or later, or else the one on the drive.
import { crc32 } from "node:zlib";
import type { Database, Statement } from "better-sqlite3";
import { DiskCode } from "#protocol";
import { DiskError } from "../formats/errors.ts";
import { contains, type Extent, type Segment } from "../formats/segment-file.ts";
import type { PendingSectors } from "./pending-sectors.ts";
import { compact, expand, placeOf } from "./stored-sectors.ts";

/** How many of a removed snapshot's copies are seen to in one step. */
const COPIES_PER_STEP = 256;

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
  readonly #pending: PendingSectors;
  readonly #startBacklog: () => void;
  readonly #select: Statement<[number, number], PreservedRow>;
  readonly #insert: Statement<[number, number, number, Uint8Array | null]>;
  /** Oldest first. */
  #snapshots: readonly Snapshot[] = [];

  constructor(database: Database, pending: PendingSectors, startBacklog: () => void) {
    this.#pending = pending;
    this.#startBacklog = startBacklog;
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

  /** 0 if there is none. */
  get newestId(): number {
    return this.#snapshots.at(-1)?.id ?? 0;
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

  /** Until the backlog has seen to all of its copies, older snapshots find them where they are. */
  remove({ id }: Snapshot): void {
    this.#database.prepare("DELETE FROM snapshots WHERE id = ?").run(id);
    this.#snapshots = this.#snapshots.filter((other) => other.id !== id);
    if (this.#passOn(id)) {
      this.#startBacklog();
    }
  }

  /** Sees to some of the copies of removed snapshots. False if there were none. */
  tidySome(): boolean {
    const era = this.#database
      .prepare<[], number>("SELECT era FROM era_sizes WHERE era NOT IN (SELECT id FROM snapshots)")
      .pluck()
      .get();
    if (era !== undefined) {
      this.#passOn(era);
    }
    return era !== undefined;
  }

  /**
   * The era under which the sector must be preserved before it changes; undefined if none.
   * Snapshots after `newestId` are to see the change.
   */
  eraAwaiting(drive: number, sector: number, newestId = Infinity): number | undefined {
    const extent = { drive, offset: sector, sectors: 1 };
    const newest = this.#snapshots.findLast(
      ({ id, segment }) => id <= newestId && contains(segment, extent),
    );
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
    return (
      this.#database.prepare(query).get(...placesOf(segment), id) !== undefined ||
      this.#pending.within(segment, id).length > 0
    );
  }

  totalKept(): number {
    return [...this.sectorsKept().values()].reduce((sum, sectors) => sum + sectors, 0);
  }

  /** How many sectors each snapshot keeps, by its id. */
  sectorsKept(): Map<number, number> {
    const query = "SELECT era, sectors FROM era_sizes JOIN snapshots ON id = era WHERE sectors > 0";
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

  /**
   * Some of a removed snapshot's copies pass to the next older one, or go if that has its own.
   * Says whether any may be left.
   */
  #passOn(era: number): boolean {
    const prepare = <Row>(sql: string): Statement<number[], Row> => this.#database.prepare(sql);
    const places = prepare<number>("SELECT place FROM preserved_sectors WHERE era = ? LIMIT ?")
      .pluck()
      .all(era, COPIES_PER_STEP);
    const earliest = prepare<number>(
      "SELECT min(era) FROM preserved_sectors WHERE place = ? AND era >= ?",
    ).pluck();
    const handOver = prepare("UPDATE preserved_sectors SET era = ? WHERE place = ? AND era = ?");
    const drop = prepare("DELETE FROM preserved_sectors WHERE place = ? AND era = ?");
    for (const place of places) {
      const heir = this.#snapshots.findLast(({ id, segment }) => {
        const [first, last] = placesOf(segment);
        return id < era && place >= first && place <= last;
      });
      if (heir && earliest.get(place, heir.id) === era) {
        handOver.run(heir.id, place, era);
      } else {
        drop.run(place, era);
      }
    }
    const isDone = places.length < COPIES_PER_STEP;
    if (isDone) {
      prepare("DELETE FROM era_sizes WHERE era = ?").run(era);
    }
    return !isDone;
  }
}
