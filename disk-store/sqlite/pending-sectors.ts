// Writes that are committed, but not yet in their places. A large change records only what each
// sector will hold, which is quick enough for one transaction; the backlog does the writing.
import type { Database, Statement } from "better-sqlite3";
import type { Extent } from "../formats/segment-file.ts";
import type { Source } from "./staged-sectors.ts";
import { placeOf } from "./stored-sectors.ts";

const SECTORS_PER_GROUP = 64;

export interface PendingGroup {
  readonly drive: number;
  /** A multiple of the group's size. */
  readonly first: number;
  /** The newest snapshot when they were written. It and older ones hold what was there before. */
  readonly era: number;
  /** Null for a sector that has no write pending. */
  readonly sources: (Source | null)[];
}

function firstOf(sector: number): number {
  return sector - (sector % SECTORS_PER_GROUP);
}

export class PendingSectors {
  readonly #selectAll: Statement<[], string>;
  readonly #replace: Statement<[number, string]>;
  readonly #delete: Statement<[number]>;
  /** By the place of their first sectors. */
  readonly #groups = new Map<number, PendingGroup>();
  readonly #unsaved = new Set<PendingGroup>();

  constructor(database: Database) {
    this.#selectAll = database.prepare<[], string>("SELECT record FROM pending_sectors").pluck();
    this.#replace = database.prepare("REPLACE INTO pending_sectors VALUES (?, ?)");
    this.#delete = database.prepare("DELETE FROM pending_sectors WHERE place = ?");
    this.reload();
  }

  /** Reads the records afresh, as is needed after a rollback. */
  reload(): void {
    this.#groups.clear();
    this.#unsaved.clear();
    for (const record of this.#selectAll.all()) {
      const group = JSON.parse(record) as PendingGroup;
      this.#groups.set(placeOf(group.drive, group.first), group);
    }
  }

  any(): PendingGroup | undefined {
    return this.#groups.values().next().value;
  }

  groupOf(drive: number, sector: number): PendingGroup | undefined {
    return this.#groups.size > 0 ? this.#groups.get(placeOf(drive, firstOf(sector))) : undefined;
  }

  sourceOf(drive: number, sector: number): Source | undefined {
    return this.groupOf(drive, sector)?.sources[sector % SECTORS_PER_GROUP] ?? undefined;
  }

  /** The extent's sectors that have a write pending: any, or one made since that snapshot. */
  within({ drive, offset, sectors }: Extent, since = 0): number[] {
    const found: number[] = [];
    for (let sector = offset; this.#groups.size > 0 && sector < offset + sectors; sector++) {
      const era = this.groupOf(drive, sector)?.era ?? -1;
      if (era >= since && this.sourceOf(drive, sector) !== undefined) {
        found.push(sector);
      }
    }
    return found;
  }

  /** If the sector's group is there already, it must be of this era. */
  add(drive: number, sector: number, era: number, source: Source): void {
    const group = this.groupOf(drive, sector) ?? this.#startGroup(drive, firstOf(sector), era);
    group.sources[sector % SECTORS_PER_GROUP] = source;
    if (!this.#unsaved.has(group)) {
      // The ledger tells by the count of changed rows whether a command has written.
      this.#store(group);
      this.#unsaved.add(group);
    }
  }

  /** Call before a transaction or savepoint begins or ends. */
  save(): void {
    if (this.#unsaved.size > 0) {
      this.#unsaved.forEach((group) => this.#store(group));
      this.#unsaved.clear();
    }
  }

  remove(group: PendingGroup): void {
    const place = placeOf(group.drive, group.first);
    this.#delete.run(place);
    this.#groups.delete(place);
    this.#unsaved.delete(group);
  }

  #startGroup(drive: number, first: number, era: number): PendingGroup {
    const group = { drive, first, era, sources: Array<null>(SECTORS_PER_GROUP).fill(null) };
    this.#groups.set(placeOf(drive, first), group);
    return group;
  }

  #store(group: PendingGroup): void {
    this.#replace.run(placeOf(group.drive, group.first), JSON.stringify(group));
  }
}
