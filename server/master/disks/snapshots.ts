// When snapshots are taken, and how many are kept.
import { RefusedError } from "#disk-store/formats/errors";
import {
  contains,
  noWiderThan,
  overlaps,
  type Extent,
  type Segment,
} from "#disk-store/formats/segment-file";
import type { Volume } from "#disk-store/formats/volume";
import type { Snapshot, SnapshotCause, SnapshotStore } from "#disk-store/sqlite/snapshots";
import { SECTOR_SIZE } from "#protocol";
import { isVisitorId } from "../../accounts/accounts.ts";
import type { Catalogue } from "./catalogue.ts";
import type { Disks } from "./disks.ts";

/** For each segment. Counting the causes apart, no flood of one kind pushes out another. */
export const MOST_SNAPSHOTS: Record<SnapshotCause, number> = {
  manual: 32,
  scheduled: 48,
  automatic: 32,
};

/** Of deleted segments and ejected floppies, all told. */
export const MOST_ORPHANS = 256;

/** 512 MB: five times the four largest drives. */
export const MOST_KEPT_SECTORS = (512 * 1024 * 1024) / SECTOR_SIZE;

/** Copies of guests' disks would push out members' snapshots. */
function isWorthKeeping({ owner }: Segment): boolean {
  return !isVisitorId(owner);
}

/** With no new name, the segment of that name is gone. */
type NameListener = (name: string, newName?: string) => void;

export class Snapshots {
  readonly #disks: Disks;
  readonly #store: SnapshotStore;
  readonly #catalogue: Catalogue;
  readonly #now: () => number;
  /** The segments that have had a snapshot since the limits were last applied. */
  readonly #untrimmed = new Set<string>();
  readonly #nameListeners: NameListener[] = [];
  #depth = 0;

  constructor(disks: Disks, catalogue: Catalogue, now: () => number) {
    this.#disks = disks;
    this.#store = disks.store.snapshots;
    this.#catalogue = catalogue;
    this.#now = now;
  }

  /** Oldest first. */
  list(): readonly Snapshot[] {
    return this.#store.list();
  }

  /** The newest snapshot of the segment in its present place and size. */
  latestOf(segment: Segment): Snapshot | undefined {
    const latest = this.#of(segment.name).at(-1);
    const isSame = latest && contains(latest.segment, segment) && contains(segment, latest.segment);
    return isSame ? latest : undefined;
  }

  /** Runs `work` as one transaction, and drops no snapshot, which it may be reading, until it ends. */
  sparing<Result>(work: () => Result): Result {
    this.#depth++;
    try {
      return this.#disks.store.transaction(() => {
        const result = work();
        if (this.#depth === 1 && this.#untrimmed.size > 0) {
          this.#trim();
        }
        return result;
      });
    } finally {
      this.#depth--;
    }
  }

  /** A manual snapshot is never pushed out, so one too many is refused. */
  take(segment: Segment, cause: SnapshotCause, label: string): Snapshot {
    const floppy = this.#disks.store.drives.floppyIn(segment.drive);
    return this.sparing(() => {
      this.#untrimmed.add(segment.name);
      if (cause === "manual") {
        this.#checkRoomByHand(segment);
      }
      return this.#store.add({
        segment,
        floppy: floppy && { type: floppy.type, fill: floppy.fill },
        cause,
        label,
        created: this.#now(),
        isOrphan: false,
      });
    });
  }

  /** Call before anything destructive: every segment that the extent touches can then be had back. */
  before(extent: Extent, label: string): void {
    const floppy = this.#catalogue.floppy(extent.drive);
    const touched = this.#catalogue.list().filter((segment) => overlaps(segment, extent));
    for (const segment of floppy ? [floppy] : touched.filter(isWorthKeeping)) {
      const latest = this.latestOf(segment);
      if (latest?.cause !== "automatic" || this.#store.hasChangedSince(latest)) {
        this.take(segment, "automatic", label);
      }
    }
  }

  /** Takes one of each segment that has changed, and whose last scheduled one is that old. */
  takeDue(intervalMs: number): void {
    this.sparing(() => {
      for (const segment of this.#catalogue.listWithFloppies().filter(isWorthKeeping)) {
        const last = this.#of(segment.name).findLast(({ cause }) => cause === "scheduled");
        const isDue =
          !last ||
          (Math.abs(this.#now() - last.created) >= intervalMs && this.#store.hasChangedSince(last));
        if (isDue) {
          this.take(segment, "scheduled", "");
        }
      }
    });
  }

  remove(snapshot: Snapshot): void {
    this.#disks.store.transaction(() => this.#store.remove(snapshot));
  }

  /** For whatever else is kept by a segment's name, and must go where its snapshots go. */
  onNameChange(listener: NameListener): void {
    this.#nameListeners.push(listener);
  }

  rename(oldName: string, name: string): void {
    this.orphan(name);
    this.#disks.store.origins.rename(oldName, name);
    this.#nameListeners.forEach((listener) => listener(oldName, name));
    for (const snapshot of this.#of(oldName)) {
      this.#store.update({ ...snapshot, segment: { ...snapshot.segment, name } });
    }
  }

  /** For a segment that is going: its snapshots keep who might use it last, and whose home it was. */
  outlive(last: Segment): void {
    for (const snapshot of this.#of(last.name)) {
      const record = noWiderThan(snapshot.segment, last);
      const home = record.owner === last.owner ? last.home : record.home;
      this.#store.update({ ...snapshot, segment: { ...record, home } });
    }
    this.orphan(last.name);
  }

  /** Parts a segment's name from its snapshots and origin, so that its next bearer inherits none. */
  orphan(name: string): void {
    this.#disks.store.origins.forget(name);
    this.#nameListeners.forEach((listener) => listener(name));
    for (const snapshot of this.#of(name)) {
      this.#store.update({ ...snapshot, isOrphan: true });
    }
    const orphans = this.list().filter(({ isOrphan }) => isOrphan);
    orphans.slice(0, -MOST_ORPHANS).forEach((snapshot) => this.#store.remove(snapshot));
  }

  /** The segment as it was, for reading only. */
  volume(snapshot: Snapshot): Volume {
    const { drive } = snapshot.segment;
    return this.#disks.view(
      snapshot.segment,
      (sector) =>
        this.#store.preserved(snapshot, sector) ??
        this.#disks.store.drives.readUnpreserved(drive, sector, snapshot.id),
    );
  }

  #of(name: string): Snapshot[] {
    return this.list().filter(({ segment, isOrphan }) => segment.name === name && !isOrphan);
  }

  #checkRoomByHand({ name }: Segment): void {
    if (this.#of(name).filter(({ cause }) => cause === "manual").length >= MOST_SNAPSHOTS.manual) {
      const message = `${name} has ${MOST_SNAPSHOTS.manual} snapshots taken by hand. Delete one first.`;
      throw new RefusedError("no-room", message);
    }
    if (!this.#makeRoom()) {
      throw new RefusedError("no-room", "The room for snapshots is used up. Delete some first.");
    }
  }

  #trim(): void {
    for (const name of this.#untrimmed) {
      for (const cause of ["scheduled", "automatic"] as const) {
        const alike = this.#of(name).filter((snapshot) => snapshot.cause === cause);
        alike.slice(0, -MOST_SNAPSHOTS[cause]).forEach((snapshot) => this.#store.remove(snapshot));
      }
    }
    this.#untrimmed.clear();
    this.#makeRoom();
  }

  /** Drops the oldest that were not taken by hand, but never the newest. Says if that was enough. */
  #makeRoom(): boolean {
    while (this.#store.totalKept() > MOST_KEPT_SECTORS) {
      const oldest = this.list()
        .slice(0, -1)
        .find(({ cause }) => cause !== "manual");
      if (!oldest) {
        return false;
      }
      this.#store.remove(oldest);
    }
    return true;
  }
}
