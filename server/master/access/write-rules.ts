// Who may write where, at this moment. The disk tables say what a slave may reach; these rules keep
// the writers of one segment from harming each other, whether they are boards or transfers.
import { DiskError, RefusedError } from "#disk-store/formats/errors";
import type { Extent, Segment } from "#disk-store/formats/segment-file";
import { DiskCode } from "#protocol";
import type { Account } from "../../accounts/accounts.ts";
import type { Disks } from "../disks/disks.ts";
import type { DriveLocks } from "../locks/drive-locks.ts";
import { nameSlaves, type Slave } from "../slave.ts";
import type { Access, Assignment, DiskTables } from "./disk-tables.ts";

/** Only MicroDoZ can share a directory among writers (MDZ/OS manual §1.1). */
function hasOneWriter(segment: Segment | undefined): segment is Segment {
  return segment !== undefined && segment.kind !== "microdoz";
}

export class WriteRules {
  readonly #disks: Disks;
  readonly #tables: DiskTables;
  readonly #driveLocks: DriveLocks;

  constructor(disks: Disks, tables: DiskTables, driveLocks: DriveLocks) {
    this.#disks = disks;
    this.#tables = tables;
    this.#driveLocks = driveLocks;
  }

  /** The slave that alone may write there, if the segment is of a kind that has one. */
  soleWriterOf(segment: Segment | undefined): Slave | undefined {
    return hasOneWriter(segment) ? this.#writersOn(segment)[0]?.slave : undefined;
  }

  keepsToReading(slave: Slave, segment: Segment): boolean {
    return hasOneWriter(segment) && this.#writersOn(segment, slave).length > 0;
  }

  /** Throws `DiskError`, as do `write` and `claim`. */
  checkAssignment(access: Access): void {
    if (access.readOnly) {
      throw new DiskError(DiskCode.writeProtected);
    }
  }

  /** A slave's write to a sector of the drive. */
  write(access: Access, sector: number, data: Uint8Array): void {
    const { slave, busySectors } = access.assignment;
    this.checkAssignment(access);
    this.#disks.write(access.drive, sector, data, slave.account);
    // A MicroDoZ program that writes the directory has entered the file that it was filling, and
    // MULTIDOS has seen which files are gone. CP/M may have more blocks in hand.
    const isDirectory = sector < access.offset + access.directorySectors;
    if (isDirectory && (access.segment?.kind ?? "cpm") !== "cpm") {
      busySectors.clear();
    } else {
      busySectors.add(sector);
    }
  }

  /** Keeps transfers clear of a sector that the slave is going to write. */
  claim(access: Access, sector: number): void {
    this.checkAssignment(access);
    access.assignment.busySectors.add(sector);
  }

  /** Throws a refusal, as do the checks below. */
  checkTransfer(account: Account, segment: Segment): void {
    if (this.#tables.rightOfAccount(account, segment) !== "write") {
      const rule = account.onlyReadsShared ? "A guest may not" : "Only an operator may";
      throw new RefusedError("forbidden", `${rule} write to ${segment.name}.`);
    }
    this.checkUnprotected(segment.drive);
    this.checkUnlocked(segment.drive);
    const lock = this.#tables
      .assignmentsOn(segment)
      .find(({ entry, slave }) => entry.exclusive && slave.account.id !== account.id);
    if (lock) {
      throw new RefusedError("in-use", `${segment.name} is locked by ${nameSlaves([lock.slave])}.`);
    }
  }

  checkUnlocked(drive: number): void {
    if (this.#driveLocks.isLocked(drive)) {
      throw new RefusedError("in-use", `Drive ${drive} is locked.`);
    }
  }

  checkUnprotected(drive: number): void {
    if (this.#disks.store.drives.isWriteProtected(drive)) {
      throw new RefusedError("forbidden", `The floppy in drive ${drive} is write protected.`);
    }
  }

  /** What a transfer must keep clear of, from the segment's start. Undefined if no board has it. */
  busySectorsOf(segment: Segment): ReadonlySet<number> | undefined {
    if (this.#tables.assignmentsOn(segment).length === 0) {
      return undefined;
    }
    const busy = this.#writersOn(segment).flatMap(({ busySectors }) => [...busySectors]);
    return new Set(busy.map((sector) => sector - segment.offset));
  }

  /** A transfer has freed these sectors, but a program may have their file open and go on writing. */
  keepBusy(segment: Segment, freedSectors: readonly number[]): void {
    for (const { busySectors } of this.#writersOn(segment)) {
      freedSectors.forEach((sector) => busySectors.add(segment.offset + sector));
    }
  }

  #writersOn(extent: Extent, except?: Slave): Assignment[] {
    return this.#tables.assignmentsOn(extent, except).filter(({ entry }) => !entry.readOnly);
  }
}
