// One sharer's leases on one segment, beside everyone else's. Every refusal is a `DiskError`.
import { DiskError } from "#disk-store/formats/errors";
import type { MappedFile } from "#disk-store/formats/file-map";
import type { FileMode } from "#disk-store/formats/leased-volume";
import type { Segment } from "#disk-store/formats/segment-file";
import { DiskCode, UNITS_PER_FRAME } from "#protocol";
import { nameSlaves, type Slave } from "../../slave.ts";
import type { DirectoryHistory } from "./directory-history.ts";
import type { Holding } from "./holding.ts";
import { isFirm, type Lessee, type Sharers } from "./sharers.ts";

/** For each slave on each segment. */
export const MOST_LEASED_FILES = 256;
export const MOST_LOCKED_RECORDS = 256;
/** A grant ahead of need leaves the rest of the free room to others. */
const LARGEST_SHARE_GRANTED = 1 / 4;

export const RECORDS_PER_SECTOR = 4;

export class Tenancy {
  readonly slave: Slave;
  readonly segment: Segment;
  readonly history: DirectoryHistory;
  readonly own: Holding;
  readonly others: readonly Lessee[];

  constructor(slave: Slave, segment: Segment, history: DirectoryHistory, sharers: Sharers) {
    this.slave = slave;
    this.segment = segment;
    this.history = history;
    this.own = sharers.holdingOf(slave, segment);
    this.others = sharers.lesseesOn(segment, slave);
  }

  /** The file need not exist yet. */
  takeFile(key: string, mode: FileMode): void {
    const { own } = this;
    if (!own.files.has(key) && own.files.size + own.lostFiles.size >= MOST_LEASED_FILES) {
      throw new DiskError(DiskCode.tooManyLeases);
    }
    this.checkFile(key, mode);
    this.displaceFrom(key, mode);
    own.addFile(key, mode);
  }

  /** Refuses if someone else's lease on the file stands in the way of that use. */
  checkFile(key: string, mode: FileMode): void {
    const holders = this.#inTheWay(key, mode).filter(isFirm);
    if (holders.length > 0) {
      const name = this.history.state.map.files.get(key)?.name ?? "That file";
      const writers = nameSlaves(holders.map(({ slave }) => slave));
      const message = `${name} on ${this.segment.name} is being written by ${writers}.`;
      throw new DiskError(DiskCode.held, message);
    }
  }

  /** After `checkFile`, those that are left in the way are away, and lose their leases. */
  displaceFrom(key: string, mode: FileMode): void {
    this.#inTheWay(key, mode).forEach(({ holding }) => holding.loseFile(key));
  }

  /** Up to so many free units; none if the disk is full. Those `wished` if nobody else wants any. */
  grant(wanted: number, wished: readonly number[] = []): number[] {
    const { state, cooling } = this.history;
    const free = new Set(state.map.units.filter((unit) => this.isAvailable(unit)));
    const wantedBack = this.others.flatMap(({ holding }) => [...holding.units]);
    const isUntroubled = (unit: number): boolean => !cooling.has(unit) && !this.#holderOf(unit);
    if (wished.length > 0 && wished.every((unit) => free.has(unit) && isUntroubled(unit))) {
      return this.takeUnits(wished.slice(0, wanted));
    }
    const untroubled = [...free].filter(isUntroubled);
    const cooled = [...cooling].filter((unit) => free.has(unit) && !this.#holderOf(unit));
    const choices = [untroubled, cooled, wantedBack.filter((unit) => free.has(unit))];
    const best = choices.find((units) => units.length > 0) ?? [];
    const share = Math.ceil(free.size * LARGEST_SHARE_GRANTED);
    const granted = best.slice(0, Math.min(wanted, share, UNITS_PER_FRAME));
    granted.forEach((unit) => this.takeUnit(unit));
    return granted;
  }

  /** Gives those of them that were available. */
  takeUnits(units: readonly number[]): number[] {
    const usable = new Set(this.history.state.map.units);
    const taken = [...new Set(units)].filter((unit) => usable.has(unit) && this.isAvailable(unit));
    taken.forEach((unit) => this.takeUnit(unit));
    return taken;
  }

  /** Whether the unit is in no file, and could be granted to this slave. */
  isAvailable(unit: number): boolean {
    const holder = this.#holderOf(unit);
    const isKept = this.own.units.has(unit) || this.own.lostUnits.has(unit);
    return !isKept && !this.history.state.ownerOf(unit) && !(holder && isFirm(holder));
  }

  /** For one that is available. */
  takeUnit(unit: number): void {
    this.#holderOf(unit)?.holding.loseUnit(unit);
    this.history.cooling.delete(unit);
    this.own.addUnit(unit);
  }

  /** Whether the sector is in a unit that the slave has been granted, or in a file that it has leased. */
  holds(sector: number): boolean {
    const unit = this.history.state.map.unitOf(sector);
    const owner = this.history.state.ownerOf(unit);
    return owner ? this.own.files.has(owner.key) : unit !== undefined && this.own.units.has(unit);
  }

  lockRecord(sector: number, record: number): void {
    const file = this.#leasedFileAt(sector);
    const number = sector * RECORDS_PER_SECTOR + record;
    if (!this.own.records.has(number) && this.own.records.size >= MOST_LOCKED_RECORDS) {
      throw new DiskError(DiskCode.tooManyLeases);
    }
    this.clearRecord(sector, record);
    this.own.lockRecord(number, file.key);
  }

  unlockRecord(sector: number, record: number): void {
    this.own.unlockRecord(sector * RECORDS_PER_SECTOR + record);
  }

  /** Refuses if another has locked the record, unless that slave is away and so loses the file. */
  clearRecord(sector: number, record: number): void {
    const number = sector * RECORDS_PER_SECTOR + record;
    const holder = this.others.find(({ holding }) => holding.records.has(number));
    if (holder && isFirm(holder)) {
      throw new DiskError(DiskCode.held, `That record is locked by ${nameSlaves([holder.slave])}.`);
    }
    holder?.holding.loseFile(holder.holding.records.get(number) ?? "");
  }

  #leasedFileAt(sector: number): MappedFile {
    const { state } = this.history;
    const file = state.ownerOf(state.map.unitOf(sector));
    if (!file || !this.own.files.has(file.key)) {
      throw new DiskError(DiskCode.notLeased);
    }
    return file;
  }

  #inTheWay(key: string, mode: FileMode): Lessee[] {
    return this.others.filter(({ holding }) => {
      const theirs = holding.files.get(key);
      return theirs !== undefined && (theirs === "write" || mode === "write");
    });
  }

  #holderOf(unit: number): Lessee | undefined {
    return this.others.find(({ holding }) => holding.units.has(unit));
  }
}
