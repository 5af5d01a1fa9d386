// Which slave may write where, at this moment. The disk tables say what a slave may reach; these rules
// keep the writers of one segment from harming each other.
//
//   MicroDoZ segments      everyone writes, and programs lock files themselves (MDZ/OS manual §4.4)
//   a lone writer          the first to assign a CP/M or MULTIDOS segment writes, and the rest read
//   sharers (Command 44)   everyone writes, each within the leases that it holds
//
// A lone writer and sharers keep each other to reading. Every refusal is a `DiskError`.
import { DiskError } from "#disk-store/formats/errors";
import type { Segment } from "#disk-store/formats/segment-file";
import { DiskCode, LEASED, leasedAccessFields as terms } from "#protocol";
import type { Catalogue } from "../disks/catalogue.ts";
import type { Disks } from "../disks/disks.ts";
import type { Slave } from "../slave.ts";
import type { Access, DiskTables, TableRules } from "./disk-tables.ts";
import type { SharedSegments } from "./sharing/shared-segments.ts";
import { isFirm, type Sharers } from "./sharing/sharers.ts";
import type { WriteObserver } from "./sharing/write-observer.ts";

export interface WritingParts {
  readonly disks: Disks;
  readonly catalogue: Catalogue;
  readonly diskTables: DiskTables;
  readonly sharers: Sharers;
  readonly sharedSegments: SharedSegments;
  readonly lossWatch: WriteObserver;
}

export class WriteRules implements TableRules {
  readonly #master: WritingParts;

  constructor(master: WritingParts) {
    this.#master = master;
  }

  /** The slave that alone may write there, if there is one. */
  loneWriterOf(segment: Segment | undefined): Slave | undefined {
    return segment && this.#writersOf(segment).find((slave) => !this.#shares(slave, segment));
  }

  /** Whether any other slave's table lets it write there. */
  hasCompany(slave: Slave, segment: Segment): boolean {
    return this.#writersOf(segment).some((other) => other !== slave);
  }

  isReadOnly({ readOnly, segment, assignment: { slave } }: Access): boolean {
    return readOnly || (this.#shares(slave, segment) && this.loneWriterOf(segment) !== undefined);
  }

  isBehind(slave: Slave): boolean {
    return this.#master.sharers.isBehind(slave);
  }

  keepsToReading(slave: Slave, segment: Segment): boolean {
    const isExempt = this.#shares(slave, segment) || this.loneWriterOf(segment) === slave;
    return !isExempt && this.hasCompany(slave, segment);
  }

  noteStored(slave: Slave): void {
    const { diskTables, catalogue, sharers } = this.#master;
    const segments = diskTables
      .entriesOf(slave)
      .flatMap((entry) => (entry && catalogue.findContaining(entry)) ?? []);
    sharers.keepOnly(slave, segments);
  }

  /** For every use of a logical drive. */
  checkCurrent({ segment, assignment: { slave } }: Access): void {
    if (segment && this.#master.sharers.isBehind(slave, segment)) {
      throw new DiskError(DiskCode.segmentGrown);
    }
  }

  checkWritable(access: Access): void {
    if (this.isReadOnly(access)) {
      throw new DiskError(DiskCode.writeProtected);
    }
  }

  /** A slave's read of a sector of the drive. The bytes are not a copy. */
  read(access: Access, sector: number, command: Uint8Array): Uint8Array {
    const { segment, assignment } = access;
    if (terms.terms.get(command) === LEASED && segment && this.#shares(assignment.slave, segment)) {
      const version = terms.directoryVersion.get(command);
      return this.#master.sharedSegments.readAsOf(
        assignment.slave,
        segment,
        sector - segment.offset,
        version,
      );
    }
    return this.#master.disks.store.drives.peek(access.drive, sector);
  }

  write(access: Access, sector: number, data: Uint8Array, command: Uint8Array): void {
    const { sharedSegments } = this.#master;
    const { segment } = access;
    const { slave } = access.assignment;
    this.checkWritable(access);
    if (!segment || !this.#shares(slave, segment)) {
      this.#writeFreely(access, sector, data);
    } else if (terms.terms.get(command) === LEASED) {
      const tenancy = sharedSegments.tenancyOf(slave, segment);
      const kept = terms.keptRecords.get(command);
      sharedSegments.writeLeased(tenancy, sector - segment.offset, data, kept);
    } else if (sharedSegments.isAlone(slave, segment)) {
      // Nobody else can be harmed, so a disk editor may mend or spoil what it likes.
      this.#writeFreely(access, sector, data);
    } else {
      const tenancy = sharedSegments.tenancyOf(slave, segment);
      sharedSegments.writePlain(tenancy, sector - segment.offset, data);
    }
  }

  /** Keeps transfers clear of a sector that the slave is going to write. */
  claim(access: Access, sector: number): void {
    this.checkWritable(access);
    access.assignment.busySectors.add(sector);
  }

  /** Before a slave empties a whole segment. */
  clearForInitialising(access: Access): void {
    const { segment, assignment } = access;
    this.checkWritable(access);
    const lessees = segment ? this.#master.sharers.lesseesOn(segment, assignment.slave) : [];
    if (lessees.some(isFirm)) {
      throw new DiskError(DiskCode.held);
    }
    lessees.forEach(({ holding }) => holding.loseEverything());
  }

  #writeFreely(access: Access, sector: number, data: Uint8Array): void {
    const { disks, sharers, sharedSegments } = this.#master;
    const { segment } = access;
    const { slave, busySectors } = access.assignment;
    if (segment) {
      this.#master.lossWatch.beforeWrite(slave.account, segment, sector - segment.offset, data);
    }
    disks.write(access.drive, sector, data, slave.account);
    // A MicroDoZ program that writes the directory has entered the file that it was filling, and
    // MULTIDOS has seen which files are gone. CP/M may have more blocks in hand.
    const isDirectory = sector < access.offset + access.directorySectors;
    if (isDirectory && (segment?.kind ?? "cpm") !== "cpm") {
      busySectors.clear();
    } else {
      busySectors.add(sector);
    }
    if (segment && segment.kind !== "microdoz") {
      // Only slaves that have lost their slots can hold anything here.
      sharers.lesseesOn(segment, slave).forEach(({ holding }) => holding.loseEverything());
      sharedSegments.noteWritten(segment);
    }
  }

  #shares(slave: Slave, segment: Segment | undefined): boolean {
    return segment !== undefined && this.#master.sharers.shares(slave, segment.kind);
  }

  /** None for a MicroDoZ segment, whose writers need no keeping apart (MDZ/OS manual §1.1). */
  #writersOf(segment: Segment): Slave[] {
    const assignments =
      segment.kind === "microdoz" ? [] : this.#master.diskTables.assignmentsOn(segment);
    return assignments.filter(({ entry }) => !entry.readOnly).map(({ slave }) => slave);
  }
}
