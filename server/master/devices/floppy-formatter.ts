// Formats an 8-inch floppy a track at a time (MDZ/OS manual §4.14). Whatever size its sectors are,
// a floppy is read and written in 512-byte pieces.
import type { Floppy } from "#disk-store/sqlite/physical-drives";
import { FormatCode, LOCKED_FOR_FORMATTING, SECTOR_SIZE } from "#protocol";
import { isOperator } from "../../accounts/roles.ts";
import type { DiskTables } from "../access/disk-tables.ts";
import type { Disks } from "../disks/disks.ts";
import type { Snapshots } from "../disks/snapshots.ts";
import { Lasting } from "../lasting/lasting.ts";
import { mayTakeDrive, type DriveLocks } from "../locks/drive-locks.ts";
import { TABLE_LOCK_LIMIT_MS } from "../locks/table-lock.ts";
import type { Holding, Slave, SlaveFinder } from "../slave.ts";

export const TRACKS_PER_SIDE = 77;

const TWO_SIDED_DRIVES: readonly number[] = [3, 4];
const TWO_SIDED_TYPE = 4;

export interface Density {
  readonly type: number;
  readonly trackBytes: number;
}

export const DENSITIES = new Map<string, Density>([
  ["A", { type: 0, trackBytes: 26 * 128 }],
  ["B", { type: 1, trackBytes: 26 * 256 }],
  ["C", { type: 2, trackBytes: 16 * 512 }],
]);

function tracksOf(drive: number): number {
  return TRACKS_PER_SIDE * (TWO_SIDED_DRIVES.includes(drive) ? 2 : 1);
}

/** What formatting in that drive makes of a floppy. */
export function blankFloppy(drive: number, density: Density, fill: number): Floppy {
  return {
    sectors: Math.floor((tracksOf(drive) * density.trackBytes) / SECTOR_SIZE),
    type: density.type + (TWO_SIDED_DRIVES.includes(drive) ? TWO_SIDED_TYPE : 0),
    fill,
    soleWriter: null,
  };
}

interface Job {
  readonly slave: Slave;
  readonly drive: number;
  readonly floppy: Floppy;
  readonly tracks: number;
  tracksDone: number;
  lastHeard: number;
}

type SavedJob = Omit<Job, "slave" | "lastHeard"> & { readonly slave: number };

export interface Progress {
  readonly side: number;
  readonly track: number;
  readonly tracksLeft: number;
}

export class FloppyFormatter extends Lasting<SavedJob | null> implements Holding {
  readonly #disks: Disks;
  readonly #tables: DiskTables;
  readonly #driveLocks: DriveLocks;
  readonly #snapshots: Snapshots;
  readonly #now: () => number;
  #job: Job | undefined;

  constructor(
    disks: Disks,
    tables: DiskTables,
    driveLocks: DriveLocks,
    snapshots: Snapshots,
    now: () => number,
  ) {
    super();
    this.#disks = disks;
    this.#tables = tables;
    this.#driveLocks = driveLocks;
    this.#snapshots = snapshots;
    this.#now = now;
  }

  /** A format that its slave has stopped attending to gives way. */
  excludes(slave: Slave): boolean {
    if (
      this.#job &&
      this.#job.slave !== slave &&
      this.#now() - this.#job.lastHeard >= TABLE_LOCK_LIMIT_MS
    ) {
      this.releaseAll(this.#job.slave);
    }
    return this.#job !== undefined && this.#job.slave !== slave;
  }

  /** Wipes the floppy, which is then unformatted until its last track is done. */
  start(slave: Slave, drive: number, density: Density, fill: number): number {
    this.releaseAll(slave);
    const { drives } = this.#disks.store;
    const others = this.#tables.assignmentsOn({ drive, offset: 0, sectors: 1 }, slave);
    const isLocked =
      this.#driveLocks.excludes(slave, drive) || others.some((other) => other.entry.exclusive);
    const isInUse = others.length > 0 && drives.floppyIn(drive) !== undefined && !isOperator(slave);
    if (drives.isWriteProtected(drive) && !isLocked) {
      return FormatCode.writeProtected;
    }
    if (isLocked || isInUse || !mayTakeDrive(drives, slave, drive)) {
      return FormatCode.driveLocked;
    }
    const tracks = tracksOf(drive);
    const floppy = { ...blankFloppy(drive, density, fill), soleWriter: slave.account.id };
    this.#snapshots.before(
      { drive, offset: 0, sectors: 1 },
      `before slave ${slave.number} formatted it`,
    );
    drives.wipeFloppy(drive);
    this.#driveLocks.set(slave, drive, LOCKED_FOR_FORMATTING);
    this.#job = { slave, drive, floppy, tracks, tracksDone: 0, lastHeard: this.#now() };
    this.markChanged();
    return FormatCode.ok;
  }

  /** Undefined if the slave is not formatting that drive. */
  formatTrack(slave: Slave, drive: number): Progress | undefined {
    const job = this.#job;
    if (job?.slave !== slave || job.drive !== drive) {
      return undefined;
    }
    const index = job.tracksDone++;
    job.lastHeard = this.#now();
    this.markChanged();
    if (job.tracksDone === job.tracks) {
      this.releaseAll(slave);
      this.#disks.store.drives.setFloppy(drive, job.floppy);
      this.#disks.fill(
        { drive, offset: 0, sectors: job.floppy.sectors },
        job.floppy.fill,
        slave.account,
      );
    }
    return {
      side: Math.floor(index / TRACKS_PER_SIDE),
      track: index % TRACKS_PER_SIDE,
      tracksLeft: job.tracks - job.tracksDone,
    };
  }

  save(): SavedJob | null {
    if (!this.#job) {
      return null;
    }
    const { slave, drive, floppy, tracks, tracksDone } = this.#job;
    return { slave: slave.number, drive, floppy, tracks, tracksDone };
  }

  restore(saved: SavedJob | null, findSlave: SlaveFinder): void {
    this.#job = saved
      ? { ...saved, slave: findSlave(saved.slave), lastHeard: this.#now() }
      : undefined;
  }

  releaseAll(slave: Slave): void {
    if (this.#job?.slave === slave) {
      this.#driveLocks.set(slave, this.#job.drive, 0);
      this.#job = undefined;
      this.markChanged();
    }
  }
}
