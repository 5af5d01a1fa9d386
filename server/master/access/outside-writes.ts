// What may be written from outside, by a transfer or an operator, while slaves have the segment.
// Every refusal is a `RefusedError`.
import { RefusedError } from "#disk-store/formats/errors";
import type { Segment } from "#disk-store/formats/segment-file";
import type { FileName } from "#disk-store/formats/segment-format";
import type { Account } from "../../accounts/accounts.ts";
import type { DriveLocks } from "../locks/drive-locks.ts";
import { nameSlaves } from "../slave.ts";
import type { Assignment } from "./disk-tables.ts";
import { isFirm, type Lessee } from "./sharing/sharers.ts";
import type { WritingParts } from "./write-rules.ts";

/** Sectors from the segment's start. */
export interface SectorsInUse {
  /** A running program may be writing them, though the directory does not say so yet. */
  readonly busy: ReadonlySet<number>;
  /** A reader, or a slave that is away, may want them. They are taken only if nothing else is free. */
  readonly wanted: readonly number[];
}

export class OutsideWrites {
  readonly #master: WritingParts & { readonly driveLocks: DriveLocks };

  constructor(master: WritingParts & { readonly driveLocks: DriveLocks }) {
    this.#master = master;
  }

  checkTransfer(account: Account, segment: Segment): void {
    if (this.#master.diskTables.rightOfAccount(account, segment) !== "write") {
      const rule = account.onlyReadsShared ? "A guest may not" : "Only an operator may";
      throw new RefusedError("forbidden", `${rule} write to ${segment.name}.`);
    }
    this.checkUnprotected(segment.drive);
    this.checkUnlocked(segment.drive);
    const lock = this.#master.diskTables
      .assignmentsOn(segment)
      .find(({ entry, slave }) => entry.exclusive && slave.account.id !== account.id);
    if (lock) {
      throw new RefusedError("in-use", `${segment.name} is locked by ${nameSlaves([lock.slave])}.`);
    }
  }

  checkUnlocked(drive: number): void {
    if (this.#master.driveLocks.isLocked(drive)) {
      throw new RefusedError("in-use", `Drive ${drive} is locked.`);
    }
  }

  checkUnprotected(drive: number): void {
    if (this.#master.disks.store.drives.isWriteProtected(drive)) {
      throw new RefusedError("forbidden", `The floppy in drive ${drive} is write protected.`);
    }
  }

  /** Before a file is replaced or deleted. Slaves that are away lose their leases on it. */
  clearFile(segment: Segment, { name, user }: FileName): void {
    const lessees = this.#master.sharers.lesseesOn(segment);
    const files =
      lessees.length > 0
        ? this.#master.sharedSegments.historyOf(segment).state.map.files
        : undefined;
    const file = [...(files?.values() ?? [])].find(
      (candidate) => candidate.name === name && candidate.user === user,
    );
    const holders = lessees.filter(({ holding }) => file && holding.files.has(file.key));
    this.#checkAway(holders, name);
    holders.forEach(({ holding }) => holding.loseFile(file?.key ?? ""));
  }

  /** Before the whole segment is written anew. */
  clearSegment(segment: Segment): void {
    const lessees = this.#master.sharers.lesseesOn(segment);
    this.#checkAway(lessees, segment.name);
    lessees.forEach(({ holding }) => holding.loseEverything());
  }

  /** Undefined if no slave has the segment, or may come back to it. */
  sectorsInUse(segment: Segment): SectorsInUse | undefined {
    const { diskTables, sharers, sharedSegments } = this.#master;
    const lessees = sharers.lesseesOn(segment);
    const history =
      lessees.length > 0
        ? sharedSegments.historyOf(segment)
        : sharedSegments.knownHistoryOf(segment);
    if (!history && diskTables.assignmentsOn(segment).length === 0) {
      return undefined;
    }
    const map = history?.state.map;
    const sectorsOf = (units: Iterable<number>): number[] =>
      [...units].flatMap((unit) => map?.sectorsOf(unit) ?? []);
    const grantedTo = (some: readonly Lessee[]): number[] =>
      some.flatMap(({ holding }) => sectorsOf(holding.units));
    const written = this.#writersOn(segment).flatMap(({ busySectors }) => [...busySectors]);
    return {
      busy: new Set([
        ...written.map((sector) => sector - segment.offset),
        ...grantedTo(lessees.filter(isFirm)),
      ]),
      wanted: [...sectorsOf(history?.cooling ?? []), ...grantedTo(lessees)],
    };
  }

  /** After a transfer. A slave without leases may have the old file open, and go on writing to it. */
  noteTransfer(segment: Segment, freedSectors: readonly number[]): void {
    const { sharers, sharedSegments } = this.#master;
    for (const { slave, busySectors } of this.#writersOn(segment)) {
      if (!sharers.shares(slave, segment.kind)) {
        freedSectors.forEach((sector) => busySectors.add(segment.offset + sector));
      }
    }
    sharedSegments.noteWritten(segment);
    for (const { holding } of sharers.lesseesOn(segment)) {
      const { state } = sharedSegments.historyOf(segment);
      [...holding.units]
        .filter((unit) => state.ownerOf(unit))
        .forEach((unit) => holding.loseUnit(unit));
    }
  }

  #checkAway(lessees: readonly Lessee[], subject: string): void {
    const writers = lessees.filter(isFirm).map(({ slave }) => slave);
    if (writers.length > 0) {
      throw new RefusedError("in-use", `${subject} is being written by ${nameSlaves(writers)}.`);
    }
  }

  #writersOn(segment: Segment): Assignment[] {
    return this.#master.diskTables.assignmentsOn(segment).filter(({ entry }) => !entry.readOnly);
  }
}
