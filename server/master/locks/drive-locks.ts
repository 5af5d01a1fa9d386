// The drive lock table (MDZ/OS manual §4.10), which config/joemast/09-drive-lock.asm changes. Each
// drive has a byte: 0, a slave's number, or the mark for formatting. Then come the slaves that set them.
import type { PhysicalDrives } from "#disk-store/sqlite/physical-drives";
import { DRIVE_LOCK_COUNT, LOCKED_FOR_FORMATTING } from "#protocol";
import { isOperator } from "../../accounts/roles.ts";
import type { Processor } from "../processor/processor.ts";
import { TableView } from "../processor/table-view.ts";
import type { Holding, Slave, SlaveFinder } from "../slave.ts";

type SavedLock = { drive: number; value: number; setBy: number };

/** Locking or formatting a drive that holds others' data needs an operator. */
export function mayTakeDrive(drives: PhysicalDrives, slave: Slave, drive: number): boolean {
  if (slave.account.onlyReadsShared) {
    return false;
  }
  const isEmpty = drives.sectorsOf(drive) === 0;
  return isOperator(slave) || isEmpty || drives.floppyIn(drive)?.soleWriter === slave.account.id;
}

function valueIndex(drive: number): number {
  return drive - 1;
}

function setterIndex(drive: number): number {
  return DRIVE_LOCK_COUNT + drive - 1;
}

export class DriveLocks extends TableView<SavedLock[]> implements Holding {
  readonly #drives: PhysicalDrives;

  constructor(processor: Processor, drives: PhysicalDrives) {
    super(processor, "drive_locks", 2 * DRIVE_LOCK_COUNT);
    this.#drives = drives;
  }

  /** A byte for each drive, from drive 1. */
  table(): Uint8Array {
    return this.bytes.slice(0, DRIVE_LOCK_COUNT);
  }

  set(slave: Slave, drive: number, value: number): void {
    this.put(valueIndex(drive), [value]);
    this.put(setterIndex(drive), [slave.number]);
  }

  isLocked(drive: number): boolean {
    return this.byte(valueIndex(drive)) !== 0;
  }

  excludes(slave: Slave, drive: number): boolean {
    const value = this.byte(valueIndex(drive));
    const holder = value === LOCKED_FOR_FORMATTING ? this.byte(setterIndex(drive)) : value;
    return value !== 0 && holder !== slave.number;
  }

  save(): SavedLock[] {
    return [...this.table()]
      .map((value, index) => ({
        drive: index + 1,
        value,
        setBy: this.byte(setterIndex(index + 1)),
      }))
      .filter(({ value }) => value !== 0);
  }

  restore(saved: SavedLock[], findSlave: SlaveFinder): void {
    this.put(0, new Uint8Array(this.bytes.length));
    for (const { drive, value, setBy } of saved) {
      this.set(findSlave(setBy), drive, value);
    }
  }

  releaseAll(slave: Slave): void {
    for (const { drive, value, setBy } of this.save()) {
      if (setBy === slave.number || value === slave.number) {
        this.set(slave, drive, 0);
      }
    }
  }

  protected allows(slave: Slave, offset: number): boolean {
    const drive = (offset % DRIVE_LOCK_COUNT) + 1;
    const isFreed = this.live[valueIndex(drive)] === 0;
    const mayChange =
      isOperator(slave) ||
      (!this.excludes(slave, drive) && (isFreed || mayTakeDrive(this.#drives, slave, drive)));
    return mayChange && this.live[setterIndex(drive)] === slave.number;
  }
}
