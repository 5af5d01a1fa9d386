// The physical drives. A hard drive is whole sets of 256 sectors, and then a partial set of spares
// that stand in for sectors which fail read-after-write (MDZ/OS manual §1, §1.4).
import type { Database, Statement } from "better-sqlite3";
import { DiskCode, FLOPPY_DRIVES, HARD_DRIVES, SECTOR_SIZE } from "#protocol";
import { DiskError, RefusedError } from "../formats/errors.ts";
import type { PendingGroup, PendingSectors } from "./pending-sectors.ts";
import type { SnapshotStore } from "./snapshots.ts";
import { filledWith, type Source, type StagedSectors, type Staging } from "./staged-sectors.ts";
import { failAsDamaged, UNWRITTEN, type StoredSectors } from "./stored-sectors.ts";

export const SECTORS_PER_SET = 256;
export const SPARE_SECTORS = 128;
export const HARD_DRIVE_MEGABYTES = [10, 14, 20, 26] as const;
export type HardDriveMegabytes = (typeof HARD_DRIVE_MEGABYTES)[number];

export const SECTORS_PER_MEGABYTE = (1024 * 1024) / SECTOR_SIZE;
const UNWRITTEN_SECTOR = new Uint8Array(SECTOR_SIZE).fill(UNWRITTEN);

/** Erasing more written sectors than this is left to the backlog. */
const MOST_ERASED_AT_ONCE = 512;

export interface Floppy {
  readonly sectors: number;
  /** The sector size and sides, coded as in MDZ/OS manual §4.3. */
  readonly type: number;
  /** The byte it was formatted with. */
  readonly fill: number;
  /** The one account that has data on it; null once there are two. */
  readonly soleWriter: number | null;
}

interface DriveRow extends Floppy {
  number: number;
  writeProtected?: number;
}

interface Substitution {
  drive: number;
  spare: number;
  sector: number | null;
}

export interface DriveParts {
  readonly database: Database;
  readonly medium: StoredSectors;
  readonly snapshots: SnapshotStore;
  readonly staged: StagedSectors;
  readonly pending: PendingSectors;
  readonly startBacklog: () => void;
}

export class PhysicalDrives {
  /** While this is set, a write of any of its sectors is only recorded as pending. */
  staging: Staging | undefined;

  readonly #database: Database;
  readonly #medium: StoredSectors;
  readonly #snapshots: SnapshotStore;
  readonly #staged: StagedSectors;
  readonly #pending: PendingSectors;
  readonly #startBacklog: () => void;
  readonly #saveDrive: Statement<[DriveRow]>;
  #rows = new Map<number, DriveRow>();
  #substitutions: Substitution[] = [];

  constructor({ database, medium, snapshots, staged, pending, startBacklog }: DriveParts) {
    this.#staged = staged;
    this.#pending = pending;
    this.#startBacklog = startBacklog;
    this.#snapshots = snapshots;
    this.#database = database;
    this.#medium = medium;
    this.#saveDrive = database.prepare(
      "REPLACE INTO drives VALUES (@number, @sectors, @type, @fill, @soleWriter, @writeProtected)",
    );
    this.reload();
  }

  /** Reads the drives' records afresh, as is needed after a rollback. */
  reload(): void {
    this.#medium.forgetCache();
    const rows = this.#database
      .prepare<[], DriveRow>(
        `SELECT number, sectors, floppy_type AS type, floppy_fill AS fill, sole_writer AS soleWriter,
           write_protected AS writeProtected
         FROM drives`,
      )
      .all();
    this.#rows = new Map(rows.map((row) => [row.number, row]));
    this.#substitutions = this.#database
      .prepare<[], Substitution>("SELECT * FROM substitutions")
      .all();
  }

  /** 0 for an absent drive or an unformatted floppy. */
  sectorsOf(drive: number): number {
    return this.#rows.get(drive)?.sectors ?? 0;
  }

  /** A drive that is there already keeps its size. */
  addHardDrive(drive: number, megabytes: HardDriveMegabytes): void {
    if (HARD_DRIVES.includes(drive) && this.sectorsOf(drive) === 0) {
      const sectors = megabytes * SECTORS_PER_MEGABYTE;
      this.#save({ number: drive, sectors, type: 0, fill: 0, soleWriter: null });
    }
  }

  /** Adds the drive if it is absent. Whatever lies past its new end is erased. */
  resizeHardDrive(drive: number, megabytes: HardDriveMegabytes): void {
    const sectors = megabytes * SECTORS_PER_MEGABYTE;
    const excess = this.sectorsOf(drive) - sectors;
    // The spares follow the last set, and would have to move.
    if (excess !== 0 && this.sparesUsed(drive) > 0) {
      throw new RefusedError("in-use", `Drive ${drive} has spares in use, and keeps its size.`);
    }
    if (excess > 0) {
      this.erase(drive, sectors, excess);
    }
    this.#save({ number: drive, sectors, type: 0, fill: 0, soleWriter: null });
  }

  floppyIn(drive: number): Floppy | undefined {
    const isFormatted = FLOPPY_DRIVES.includes(drive) && this.sectorsOf(drive) > 0;
    return isFormatted ? this.#rows.get(drive) : undefined;
  }

  setFloppy(drive: number, floppy: Floppy): void {
    this.#save({ ...floppy, number: drive });
  }

  /** Leaves an unformatted floppy in the drive. */
  wipeFloppy(drive: number): void {
    if (this.sectorsOf(drive) > 0) {
      this.erase(drive, 0, this.sectorsOf(drive));
    }
    this.setFloppy(drive, { sectors: 0, type: 0, fill: 0, soleWriter: null });
  }

  isWriteProtected(drive: number): boolean {
    return this.#rows.get(drive)?.writeProtected === 1;
  }

  /** Does nothing unless the drive holds a formatted floppy. */
  setWriteProtected(drive: number, isProtected: boolean): void {
    const floppy = this.floppyIn(drive);
    if (floppy) {
      this.#save({ ...floppy, number: drive, writeProtected: Number(isProtected) });
    }
  }

  /** The sectors that fail their checksums. */
  damagedSectors(drive: number, first: number, count: number): number[] {
    const pending = this.#pending.within({ drive, offset: first, sectors: count });
    return [...new Set([...this.#written(drive, first, count), ...pending])].filter((sector) => {
      const source = this.#pending.sourceOf(drive, sector);
      return !(source === undefined
        ? this.#readIfIntact(drive, sector)
        : this.#staged.read(source));
    });
  }

  sparesUsed(drive: number): number {
    return this.#substitutions.filter((entry) => entry.drive === drive).length;
  }

  read(drive: number, sector: number): Uint8Array {
    this.#checkRange(drive, sector, 1);
    return (
      this.#readPending(drive, sector) ?? this.#medium.read(drive, this.#physical(drive, sector))
    );
  }

  /** Quicker than `read` for a sector that is often read. The bytes are only lent, until the next call. */
  peek(drive: number, sector: number): Uint8Array {
    this.#checkRange(drive, sector, 1);
    return (
      this.#readPending(drive, sector) ?? this.#medium.peek(drive, this.#physical(drive, sector))
    );
  }

  /** A sector of which that snapshot has no copy. The floppy may be smaller by now, or gone. */
  readUnpreserved(drive: number, sector: number, snapshotId: number): Uint8Array {
    const isWrittenLater = (this.#pending.groupOf(drive, sector)?.era ?? 0) >= snapshotId;
    if (isWrittenLater) {
      return this.#medium.read(drive, this.#physical(drive, sector));
    }
    return sector < this.sectorsOf(drive) ? this.read(drive, sector) : UNWRITTEN_SECTOR.slice();
  }

  write(drive: number, sector: number, data: Uint8Array): void {
    this.#checkRange(drive, sector, 1);
    this.#checkUnprotected(drive);
    const source = this.staging?.sourceOf(data);
    if (source !== undefined && this.#mayDefer()) {
      this.#defer(drive, sector, source);
      return;
    }
    this.#settle(this.#pending.groupOf(drive, sector));
    this.#preserve(drive, sector, data);
    this.#record(drive, sector, data);
  }

  /** Returns the sectors to their unwritten state. */
  erase(drive: number, first: number, count: number): void {
    this.#checkRange(drive, first, count);
    this.#checkUnprotected(drive);
    const pending = this.#pending.within({ drive, offset: first, sectors: count });
    const written = this.#medium.written(drive, first, count, MOST_ERASED_AT_ONCE + 1);
    if (written.length + pending.length > MOST_ERASED_AT_ONCE && this.#mayDefer()) {
      for (let sector = first; sector < first + count; sector++) {
        this.#defer(drive, sector, filledWith(UNWRITTEN));
      }
      return;
    }
    pending.forEach((sector) => this.#settle(this.#pending.groupOf(drive, sector)));
    for (const sector of this.#written(drive, first, count)) {
      this.#preserve(drive, sector, UNWRITTEN_SECTOR);
      this.#unwrite(drive, sector);
    }
  }

  /** Puts some pending writes in their places. False if there were none. */
  settleSome(): boolean {
    const group = this.#pending.any();
    this.#settle(group);
    return group !== undefined;
  }

  /** A write that may need a spare is tried before it is answered. */
  #mayDefer(): boolean {
    return this.#medium.isSound && this.#database.inTransaction;
  }

  #defer(drive: number, sector: number, source: Source): void {
    if (this.#pending.sourceOf(drive, sector) === source) {
      return;
    }
    const era = this.#snapshots.newestId;
    const group = this.#pending.groupOf(drive, sector);
    if (group?.era !== era) {
      this.#settle(group);
      this.#startBacklog();
    }
    this.#pending.add(drive, sector, era, source);
  }

  #settle(group: PendingGroup | undefined): void {
    if (!group) {
      return;
    }
    const { drive, first, era, sources } = group;
    for (const [index, source] of sources.entries()) {
      if (source !== null) {
        this.#settleSector(drive, first + index, source, era);
      }
    }
    this.#pending.remove(group);
  }

  #settleSector(drive: number, sector: number, source: Source, era: number): void {
    const data = this.#staged.read(source);
    this.#preserve(drive, sector, data, era);
    if (source === filledWith(UNWRITTEN)) {
      this.#unwrite(drive, sector);
    } else if (data) {
      this.#record(drive, sector, data);
    } else {
      this.#medium.spoil(drive, this.#physical(drive, sector));
    }
  }

  #readPending(drive: number, sector: number): Uint8Array | undefined {
    const source = this.#pending.sourceOf(drive, sector);
    return source === undefined
      ? undefined
      : (this.#staged.read(source) ?? failAsDamaged(drive, sector));
  }

  #record(drive: number, sector: number, data: Uint8Array): void {
    let physical = this.#physical(drive, sector);
    while (!this.#medium.writeAndVerify(drive, physical, data)) {
      physical = this.#bringInSpare(drive, sector);
    }
  }

  #unwrite(drive: number, sector: number): void {
    this.#medium.erase(drive, this.#physical(drive, sector));
  }

  #save(row: DriveRow): void {
    this.#saveDrive.run({ writeProtected: 0, ...row });
    this.#rows.set(row.number, row);
  }

  #written(drive: number, first: number, count: number): number[] {
    const substituted = this.#substitutions
      .flatMap((entry) => (entry.drive === drive && entry.sector !== null ? [entry.sector] : []))
      .filter((sector) => sector >= first && sector < first + count);
    return [...new Set([...this.#medium.written(drive, first, count), ...substituted])];
  }

  #readIfIntact(drive: number, sector: number): Uint8Array | undefined {
    return this.#medium.readIfIntact(drive, this.#physical(drive, sector));
  }

  /** Keeps the sector for any snapshot that needs it, unless `data` is what it holds already. */
  #preserve(drive: number, sector: number, data: Uint8Array | undefined, newestId?: number): void {
    const era = this.#snapshots.eraAwaiting(drive, sector, newestId);
    if (era === undefined) {
      return;
    }
    const old = this.#readIfIntact(drive, sector);
    if (!old || !data || Buffer.compare(old, data) !== 0) {
      this.#snapshots.preserve(drive, sector, era, old);
    }
  }

  #checkUnprotected(drive: number): void {
    if (this.isWriteProtected(drive)) {
      throw new DiskError(DiskCode.writeProtected);
    }
  }

  #checkRange(drive: number, first: number, count: number): void {
    const sectors = this.sectorsOf(drive);
    if (sectors === 0) {
      throw new DiskError(DiskCode.notReady);
    }
    if (first < 0 || first + count > sectors) {
      throw new DiskError(DiskCode.fileError);
    }
  }

  /** The sector itself, or its spare. */
  #physical(drive: number, sector: number): number {
    const isItsOwn = (entry: Substitution): boolean =>
      entry.drive === drive && entry.sector === sector;
    return this.#substitutions.find(isItsOwn)?.spare ?? sector;
  }

  #bringInSpare(drive: number, sector: number): number {
    const used = this.sparesUsed(drive);
    if (!HARD_DRIVES.includes(drive) || used >= SPARE_SECTORS) {
      throw new DiskError(
        DiskCode.verify,
        `Sector ${sector} of drive ${drive} cannot be written, and no spare is left.`,
      );
    }
    const spare = this.sectorsOf(drive) + used;
    this.#database
      .prepare("UPDATE substitutions SET sector = NULL WHERE drive = ? AND sector = ?")
      .run(drive, sector);
    this.#database.prepare("INSERT INTO substitutions VALUES (?, ?, ?)").run(drive, spare, sector);
    this.reload();
    return spare;
  }
}
