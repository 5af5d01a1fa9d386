// Reads and writes on the segments that many slaves write at once.
import { DiskError } from "#disk-store/formats/errors";
import type { Segment } from "#disk-store/formats/segment-file";
import { formatOf } from "#disk-store/formats/segment-formats";
import { sameBytes, sectorOf } from "#disk-store/formats/volume";
import { DiskCode, SECTOR_SIZE, type Piece } from "#protocol";
import type { Disks } from "../../disks/disks.ts";
import type { Slave } from "../../slave.ts";
import type { DiskTables } from "../disk-tables.ts";
import { DirectoryChange, withPieces } from "./directory-changes.ts";
import { DirectoryHistory } from "./directory-history.ts";
import type { Sharers } from "./sharers.ts";
import { RECORDS_PER_SECTOR, Tenancy } from "./tenancy.ts";
import type { WriteObserver } from "./write-observer.ts";

/** More than 64 slaves have in use. Forgetting one only makes its slaves read the directory again. */
const MOST_HISTORIES = 160;
const RECORD_SIZE = SECTOR_SIZE / RECORDS_PER_SECTOR;

function shapeOf({ drive, offset, sectors, directorySectors, kind }: Segment): string {
  return `${drive}:${offset}:${sectors}:${directorySectors}:${kind}`;
}

export class SharedSegments {
  readonly #disks: Disks;
  readonly #tables: DiskTables;
  readonly #sharers: Sharers;
  readonly #lossWatch: WriteObserver;
  /** By shape, oldest first. */
  readonly #histories = new Map<string, DirectoryHistory>();

  constructor(disks: Disks, tables: DiskTables, sharers: Sharers, lossWatch: WriteObserver) {
    this.#lossWatch = lossWatch;
    this.#disks = disks;
    this.#tables = tables;
    this.#sharers = sharers;
  }

  /** Throws `DiskError`, as do the rest, for a kind that is not shared by leases. */
  historyOf(segment: Segment): DirectoryHistory {
    const known = this.knownHistoryOf(segment);
    if (known) {
      return known;
    }
    const format = formatOf(segment.kind);
    const mapFiles = format.mapFiles?.bind(format, segment);
    if (!mapFiles) {
      throw new DiskError(DiskCode.fileError);
    }
    const history = new DirectoryHistory(this.#disks, segment, mapFiles);
    const [oldest = ""] = this.#histories.set(shapeOf(segment), history).keys();
    if (this.#histories.size > MOST_HISTORIES) {
      this.#histories.delete(oldest);
    }
    return history;
  }

  /** Undefined if no sharer has used the segment lately. */
  knownHistoryOf(segment: Segment): DirectoryHistory | undefined {
    return this.#histories.get(shapeOf(segment));
  }

  /** For a change that was not made under a lease. */
  noteWritten(segment: Segment): void {
    try {
      this.knownHistoryOf(segment)?.catchUp();
    } catch (error) {
      if (!(error instanceof DiskError)) {
        throw error;
      }
      // A damaged directory must not keep anyone from mending it.
      this.#histories.delete(shapeOf(segment));
    }
  }

  /** The whole segment has been written anew. */
  noteRewritten(segment: Segment): void {
    const { drive, offset } = segment;
    // Even a directory that is just as it was needs a new version, which is later than every write.
    this.#disks.write(drive, offset, this.#disks.read(drive, offset));
    this.knownHistoryOf(segment)?.freeEverything();
  }

  tenancyOf(slave: Slave, segment: Segment): Tenancy {
    if (!this.#sharers.shares(slave, segment.kind)) {
      throw new DiskError(DiskCode.notLeased);
    }
    return new Tenancy(slave, segment, this.historyOf(segment), this.#sharers);
  }

  /** Whether no other slave has the segment, or holds anything on it. */
  isAlone(slave: Slave, segment: Segment): boolean {
    return (
      this.#tables.assignmentsOn(segment, slave).length === 0 &&
      this.#sharers.lesseesOn(segment, slave).length === 0
    );
  }

  /** For a reader that has that version of the directory. The bytes may not be a copy. */
  readAsOf(slave: Slave, segment: Segment, sector: number, version: number): Uint8Array {
    if (sector >= segment.directorySectors) {
      this.#checkRead(slave, segment, sector, version);
      return this.#disks.store.drives.peek(segment.drive, segment.offset + sector);
    }
    const bytes = this.historyOf(segment).sectorAsOf(sector, version);
    if (!bytes) {
      throw new DiskError(DiskCode.versionForgotten);
    }
    return bytes;
  }

  /** Refuses a sector that has gone to another file since the reader's version of the directory. */
  #checkRead(slave: Slave, segment: Segment, sector: number, version: number): void {
    const history = this.historyOf(segment);
    const unit = history.state.map.unitOf(sector);
    if (unit === undefined) {
      return;
    }
    if (!history.remembers(version)) {
      throw new DiskError(DiskCode.versionForgotten);
    }
    const isReused =
      history.isFreedSince(unit, version) &&
      this.#disks.isWrittenSince(segment.drive, segment.offset + sector, version);
    if (isReused || this.#sharers.holdingOf(slave, segment).lostUnits.has(unit)) {
      throw new DiskError(DiskCode.fileGone);
    }
  }

  /** A write within the slave's leases. Records that are `kept`, a bit for each, stay as they are. */
  writeLeased(tenancy: Tenancy, sector: number, data: Uint8Array, kept: number): void {
    const { drive, offset } = tenancy.segment;
    if (!tenancy.holds(sector)) {
      throw new DiskError(DiskCode.notLeased);
    }
    const merged = kept === 0 ? data.slice() : this.#disks.read(drive, offset + sector).slice();
    for (let record = 0; record < RECORDS_PER_SECTOR; record++) {
      if ((kept & (1 << record)) === 0) {
        const start = record * RECORD_SIZE;
        tenancy.clearRecord(sector, record);
        merged.set(data.subarray(start, start + RECORD_SIZE), start);
      }
    }
    this.#lossWatch.beforeWrite(tenancy.slave.account, tenancy.segment, sector, merged);
    this.#disks.write(drive, offset + sector, merged, tenancy.slave.account);
  }

  /** A plain Command 1 or 18 in company. Free room becomes the writer's. */
  writePlain(tenancy: Tenancy, sector: number, data: Uint8Array): void {
    const { state } = tenancy.history;
    if (sector < tenancy.segment.directorySectors) {
      const directory = state.bytes.slice();
      sectorOf(directory, sector).set(data);
      const change = new DirectoryChange(tenancy, directory);
      change.check({ takesFreeUnits: true });
      return this.#carryOut(tenancy, change, directory);
    }
    const unit = state.map.unitOf(sector);
    if (unit !== undefined && tenancy.isAvailable(unit)) {
      tenancy.takeUnit(unit);
    }
    const owner = state.ownerOf(unit);
    if (owner) {
      tenancy.checkFile(owner.key, tenancy.own.files.get(owner.key) ?? "write");
    }
    this.writeLeased(tenancy, sector, data, 0);
  }

  /** All of the pieces are written, or none. */
  changeDirectory(tenancy: Tenancy, version: number, pieces: readonly Piece[]): void {
    const { history } = tenancy;
    const pieced = withPieces(history.state, pieces);
    const directory = history.state.map.tidy?.(pieced) ?? pieced;
    const change = new DirectoryChange(tenancy, directory);
    change.checkPlannedOn(version, pieces);
    change.check({ takesFreeUnits: false });
    this.#disks.store.transaction(() => this.#carryOut(tenancy, change, directory));
  }

  #carryOut(tenancy: Tenancy, change: DirectoryChange, directory: Uint8Array): void {
    const { slave, segment, history } = tenancy;
    const present = history.state.bytes;
    this.#lossWatch.beforeDirectoryChange(slave.account, segment, change.outcome);
    for (let sector = 0; sector < segment.directorySectors; sector++) {
      const data = sectorOf(directory, sector);
      if (!sameBytes(data, sectorOf(present, sector))) {
        this.#disks.write(segment.drive, segment.offset + sector, data, slave.account);
      }
    }
    change.settleLeases();
    history.catchUp({
      mayHaveReaders: segment.access === "library" || !this.isAlone(slave, segment),
    });
  }
}
