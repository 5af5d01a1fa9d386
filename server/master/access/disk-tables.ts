// Every slave's disk table (MDZ/OS manual §6.2), as it stands in JOEMAST's memory. The entries are
// kept decoded here as well, with what only the host knows of them, and access is checked against these.
import { DiskError } from "#disk-store/formats/errors";
import {
  overlaps,
  SYSTEM_SEGMENT,
  type Extent,
  type Segment,
} from "#disk-store/formats/segment-file";
import {
  decodeDiskTable,
  DISK_TABLE_SIZE,
  DiskCode,
  DOUBLE_DENSITY,
  encodeDiskTable,
  FLOPPY_DRIVES,
  LOGICAL_DRIVES,
  SYSTEM_DRIVE,
  UNASSIGNED,
  type DiskTableEntry,
} from "#protocol";
import type { Account } from "../../accounts/accounts.ts";
import { isOperator } from "../../accounts/roles.ts";
import type { Catalogue } from "../disks/catalogue.ts";
import type { Disks } from "../disks/disks.ts";
import type { Processor } from "../processor/processor.ts";
import { MAX_SLAVES, TableView } from "../processor/table-view.ts";
import type { Holding, Slave, SlaveFinder } from "../slave.ts";
import { BusySectors, type Run } from "./busy-sectors.ts";
import type { Grant, Grants } from "./grants.ts";
import { rightTo, rightToShared, type Right } from "./rights.ts";

export interface Assignment {
  readonly slave: Slave;
  readonly entry: DiskTableEntry;
  /**
   * Physical sectors written through this assignment. CP/M records a file's blocks only when it
   * closes the file, so a transfer must keep clear of these.
   */
  readonly busySectors: BusySectors;
}

/** What a logical drive gives access to at this moment. */
export interface Access extends DiskTableEntry {
  readonly assignment: Assignment;
  /** Undefined only for an operator's entry outside any segment. */
  readonly segment: Segment | undefined;
}

/** What the rules on writing have to say about a table. */
export interface TableRules {
  /** Whether the slave's table is out of date in a way that it does not know of. */
  isBehind(slave: Slave): boolean;
  /** Whether another writer keeps the slave from writing to the segment. */
  keepsToReading(slave: Slave, segment: Segment): boolean;
  noteStored(slave: Slave): void;
}

type Table = readonly (Assignment | undefined)[];

interface SavedTable {
  readonly slave: number;
  readonly drives: ({ entry: DiskTableEntry; busy: Run[] } | null)[];
}

/** Whatever size its entry gives, a floppy is assigned whole (§4.3). */
function reachOf(entry: Extent): Extent {
  return FLOPPY_DRIVES.includes(entry.drive)
    ? { drive: entry.drive, offset: 0, sectors: 0xffff }
    : entry;
}

function startOf(slave: Slave): number {
  return (slave.number - 1) * DISK_TABLE_SIZE;
}

export class DiskTables extends TableView<SavedTable[]> implements Holding {
  readonly #disks: Disks;
  readonly #catalogue: Catalogue;
  readonly #grants: Grants;
  readonly #rules: () => TableRules;
  readonly #tables = new Map<Slave, Table>();

  constructor(
    processor: Processor,
    disks: Disks,
    catalogue: Catalogue,
    grants: Grants,
    rules: () => TableRules,
  ) {
    super(processor, "disk_tables", MAX_SLAVES * DISK_TABLE_SIZE);
    this.#rules = rules;
    this.#disks = disks;
    this.#catalogue = catalogue;
    this.#grants = grants;
  }

  /** The table of a slave that has just booted: SYSTEM and nothing else. */
  startAfresh(slave: Slave): void {
    const entry = { ...UNASSIGNED, ...SYSTEM_SEGMENT, readOnly: !isOperator(slave) };
    const system = { slave, entry, busySectors: this.#busySectors() };
    this.#set(
      slave,
      LOGICAL_DRIVES.map((drive) => (drive === SYSTEM_DRIVE ? system : undefined)),
    );
  }

  save(): SavedTable[] {
    return [...this.#tables].map(([slave, table]) => ({
      slave: slave.number,
      drives: table.map((held) =>
        held ? { entry: held.entry, busy: held.busySectors.runs } : null,
      ),
    }));
  }

  restore(saved: SavedTable[], findSlave: SlaveFinder): void {
    [...this.#tables.keys()].forEach((slave) => this.releaseAll(slave));
    for (const { slave: number, drives } of saved) {
      const slave = findSlave(number);
      const table = drives.map((held) =>
        held ? { slave, entry: held.entry, busySectors: this.#busySectors(held.busy) } : undefined,
      );
      this.#set(slave, table);
    }
  }

  releaseAll(slave: Slave): void {
    this.#set(slave, []);
    this.#tables.delete(slave);
  }

  entriesOf(slave: Slave): (DiskTableEntry | undefined)[] {
    return (this.#tables.get(slave) ?? []).map((assignment) => assignment?.entry);
  }

  /** Stores the table that JOEMAST has just put in its memory, if it is permitted. */
  mount(slave: Slave): boolean {
    return this.store(slave, decodeDiskTable(this.live.subarray(startOf(slave))));
  }

  /** Stores the whole table, or nothing if any entry is not permitted. */
  store(slave: Slave, asked: readonly DiskTableEntry[]): boolean {
    const entries = asked.map((entry) => this.#withOptionLock(slave, entry));
    const isAssigned = (entry: DiskTableEntry): boolean => entry.drive !== 0;
    const isPermitted = entries.filter(isAssigned).every((entry) => this.permits(slave, entry));
    if (!isPermitted || this.#rules().isBehind(slave)) {
      return false;
    }
    this.#set(
      slave,
      entries.map((entry) => (isAssigned(entry) ? this.#assign(slave, entry) : undefined)),
    );
    this.#rules().noteStored(slave);
    return true;
  }

  /** Makes every entry for the whole of a segment lead to it in its new place and size. */
  relocate(segment: Extent, { drive, offset, sectors, directorySectors }: Segment): void {
    const place = { drive, offset, sectors, directorySectors };
    for (const [slave, table] of this.#tables) {
      const moved = table.map((held) =>
        held && overlaps(held.entry, segment)
          ? { slave, entry: { ...held.entry, ...place }, busySectors: this.#busySectors() }
          : held,
      );
      this.#set(slave, moved);
    }
  }

  /** Takes a right away from each of the slave's entries for that place. */
  weaken(slave: Slave, place: Extent, loss: { exclusive: false } | { readOnly: true }): void {
    const table = (this.#tables.get(slave) ?? []).map((held) =>
      held && overlaps(reachOf(held.entry), reachOf(place))
        ? { ...held, entry: { ...held.entry, ...loss } }
        : held,
    );
    this.#set(slave, table);
  }

  /** Every slave's assignments that reach into the extent, but for those of `except`. */
  assignmentsOn(extent: Extent, except?: Slave): Assignment[] {
    return [...this.#tables.values()]
      .flat()
      .filter((assignment) => assignment !== undefined)
      .filter(({ slave, entry }) => slave !== except && overlaps(reachOf(entry), reachOf(extent)));
  }

  /** Rights are judged afresh, since the SEGMENT file may have changed. Throws `DiskError`. */
  accessTo(slave: Slave, logicalDrive: number): Access {
    const assignment = this.#tables.get(slave)?.[(logicalDrive & ~DOUBLE_DENSITY) - 1];
    if (!assignment) {
      throw new DiskError(DiskCode.fileError);
    }
    const { entry } = assignment;
    const segment = this.#catalogue.findContaining(entry);
    const right = this.#rightOf(slave, entry, segment);
    if (right === "none") {
      throw new DiskError(DiskCode.fileError);
    }
    const readOnly = entry.readOnly || right === "read";
    if (!FLOPPY_DRIVES.includes(entry.drive)) {
      // A spread here would take a fifth of the time of every read.
      const { drive, offset, sectors, directorySectors, exclusive } = entry;
      return { drive, offset, sectors, directorySectors, exclusive, readOnly, assignment, segment };
    }
    if (!segment) {
      throw new DiskError(DiskCode.notReady);
    }
    const isProtected = this.#disks.store.drives.isWriteProtected(entry.drive);
    return { ...entry, ...segment, readOnly: readOnly || isProtected, assignment, segment };
  }

  /** The account's own right, or what the slave's menu option adds to it. */
  rightOfSlave(slave: Slave, segment: Segment): Right {
    const isGranted = this.#grantsOn(slave, segment).length > 0;
    return isGranted ? rightToShared(slave.account) : rightTo(slave.account, segment);
  }

  /** For requests that come beside a terminal: the best right of any of the account's slaves. */
  rightOfAccount(account: Account, segment: Segment): Right {
    const isGranted = this.#grants
      .holders()
      .some(
        (slave) => slave.account.id === account.id && this.#grantsOn(slave, segment).length > 0,
      );
    return isGranted ? rightToShared(account) : rightTo(account, segment);
  }

  /** No change stands that has not been through `mount`. */
  protected allows(): boolean {
    return false;
  }

  #set(slave: Slave, table: Table): void {
    this.#tables.set(slave, table);
    this.put(startOf(slave), encodeDiskTable(this.entriesOf(slave)));
  }

  /** A grant outlasts a renaming while the segment is in use, and never passes to a successor. */
  #grantsOn(slave: Slave, segment: Segment): Grant[] {
    if (segment.access !== "menu") {
      return [];
    }
    const isInUse = this.entriesOf(slave).some((entry) => entry && overlaps(entry, segment));
    return this.#grants
      .of(slave)
      .filter(({ drive, offset }) => drive === segment.drive && offset === segment.offset)
      .filter(({ name }) => isInUse || name === segment.name);
  }

  /** A slave cannot shed its option's lock by storing its table again. */
  #withOptionLock(slave: Slave, entry: DiskTableEntry): DiskTableEntry {
    const segment = this.#catalogue.findContaining(entry);
    const mustLock = segment && this.#grantsOn(slave, segment).some(({ lock }) => lock);
    return mustLock ? { ...entry, exclusive: true } : entry;
  }

  #rightOf(slave: Slave, entry: Extent, segment: Segment | undefined): Right {
    if (FLOPPY_DRIVES.includes(entry.drive)) {
      return rightToShared(slave.account);
    }
    const driveSectors = this.#disks.store.drives.sectorsOf(entry.drive);
    if (entry.sectors === 0 || entry.offset + entry.sectors > driveSectors) {
      return "none";
    }
    if (segment) {
      return this.rightOfSlave(slave, segment);
    }
    return isOperator(slave) ? "write" : "none";
  }

  permits(slave: Slave, entry: DiskTableEntry): boolean {
    const segment = this.#catalogue.findContaining(entry);
    const right = this.#rightOf(slave, entry, segment);
    if (right === "none") {
      return false;
    }
    const others = this.assignmentsOn(entry, slave);
    if (entry.exclusive) {
      return (
        right === "write" && others.every((other) => this.#heldExclusively(slave, other.entry))
      );
    }
    // Nobody could boot if a lock kept them from the system's own segments.
    return segment?.access === "system" || !others.some((other) => other.entry.exclusive);
  }

  /** Whether the slave locked this extent before the others came, as they may to SYSTEM. */
  #heldExclusively(slave: Slave, extent: Extent): boolean {
    return this.entriesOf(slave).some((entry) => entry?.exclusive && overlaps(entry, extent));
  }

  #busySectors(runs: Run[] = []): BusySectors {
    return new BusySectors(runs, () => this.markChanged());
  }

  #assign(slave: Slave, entry: DiskTableEntry): Assignment {
    const segment = this.#catalogue.findContaining(entry);
    const isTaken = segment !== undefined && this.#rules().keepsToReading(slave, segment);
    const readOnly = isTaken || this.#rightOf(slave, entry, segment) === "read";
    return { slave, entry: { ...entry, readOnly }, busySectors: this.#busySectors() };
  }
}
