// The drive lock table (MDZ/OS manual §4.10).
import type { PhysicalDrives } from "#disk-store/sqlite/physical-drives";
import { DRIVE_LOCK_COUNT, LOCKED_FOR_FORMATTING, SLAVE_COUNT } from "#protocol";
import { isOperator } from "../../accounts/roles.ts";
import { Lasting } from "../lasting/lasting.ts";
import type { Holding, Slave, SlaveFinder } from "../slave.ts";

interface DriveLock {
  /** A slave's number, or the mark for formatting. */
  readonly value: number;
  readonly setBy: Slave;
}

type SavedLock = { drive: number; value: number; setBy: number };

/** Locking or formatting a drive that holds others' data needs an operator. */
export function mayTakeDrive(drives: PhysicalDrives, slave: Slave, drive: number): boolean {
  if (slave.account.onlyReadsShared) {
    return false;
  }
  const isEmpty = drives.sectorsOf(drive) === 0;
  return isOperator(slave) || isEmpty || drives.floppyIn(drive)?.soleWriter === slave.account.id;
}

export class DriveLocks extends Lasting<SavedLock[]> implements Holding {
  readonly #drives: PhysicalDrives;
  readonly #locks = new Map<number, DriveLock>();

  constructor(drives: PhysicalDrives) {
    super();
    this.#drives = drives;
  }

  /** A byte for each drive, from drive 1. */
  table(): Uint8Array {
    return new Uint8Array(DRIVE_LOCK_COUNT).map((_, index) => this.#valueOf(index + 1));
  }

  /** Stores the whole table, or nothing if any change is not the slave's to make. */
  store(slave: Slave, table: Uint8Array): boolean {
    const changes = [...table]
      .map((value, index) => ({ drive: index + 1, value }))
      .filter(({ drive, value }) => value !== this.#valueOf(drive));
    if (!changes.every(({ drive, value }) => this.#permits(slave, drive, value))) {
      return false;
    }
    for (const { drive, value } of changes) {
      this.set(slave, drive, value);
    }
    return true;
  }

  set(slave: Slave, drive: number, value: number): void {
    if (value === 0) {
      this.#locks.delete(drive);
    } else {
      this.#locks.set(drive, { value, setBy: slave });
    }
    this.markChanged();
  }

  isLocked(drive: number): boolean {
    return this.#locks.has(drive);
  }

  excludes(slave: Slave, drive: number): boolean {
    const lock = this.#locks.get(drive);
    if (lock?.value === LOCKED_FOR_FORMATTING) {
      return lock.setBy !== slave;
    }
    return lock !== undefined && lock.value !== slave.number;
  }

  save(): SavedLock[] {
    return [...this.#locks].map(([drive, { value, setBy }]) => ({
      drive,
      value,
      setBy: setBy.number,
    }));
  }

  restore(saved: SavedLock[], findSlave: SlaveFinder): void {
    this.#locks.clear();
    for (const { drive, value, setBy } of saved) {
      this.set(findSlave(setBy), drive, value);
    }
  }

  releaseAll(slave: Slave): void {
    for (const [drive, lock] of this.#locks) {
      if (lock.setBy === slave || lock.value === slave.number) {
        this.set(slave, drive, 0);
      }
    }
  }

  #valueOf(drive: number): number {
    return this.#locks.get(drive)?.value ?? 0;
  }

  #permits(slave: Slave, drive: number, value: number): boolean {
    if (isOperator(slave)) {
      return value <= SLAVE_COUNT || value === LOCKED_FOR_FORMATTING;
    }
    if (this.excludes(slave, drive)) {
      return false;
    }
    const isOwnLock = value === slave.number || value === LOCKED_FOR_FORMATTING;
    return value === 0 || (isOwnLock && mayTakeDrive(this.#drives, slave, drive));
  }
}
