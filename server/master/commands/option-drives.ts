// From the drives that a menu option names to a slave's disk table (MDZ/OS manual §5.1).
import { RefusedError } from "#disk-store/formats/errors";
import { HOME_NAMES, type MenuOption, type OptionDrive } from "#disk-store/formats/menu-file";
import { SYSTEM_SEGMENT, type Segment } from "#disk-store/formats/segment-file";
import {
  FLOPPY_DRIVES,
  LOGICAL_DRIVES,
  SEGMENT_KINDS,
  SYSTEM_DRIVE,
  UNASSIGNED,
  type DiskTableEntry,
} from "#protocol";
import { MENU_DRIVE, usualSegments } from "#slave-client/executive/boot";
import type { Grant } from "../access/grants.ts";
import { rightTo } from "../access/rights.ts";
import { menuSegment } from "../menus/system-files.ts";
import { tryToGiveHome } from "../segments/making.ts";
import type { Slave } from "../slave.ts";
import { makeWayForEntry } from "../sleep/right-of-way.ts";
import type { MasterState } from "../state.ts";

/** The master takes a floppy whole, whatever size its entry gives. */
const ANY_FLOPPY_SECTORS = 0xffff;

interface Placed {
  readonly name: string;
  readonly entry: DiskTableEntry;
  /** Undefined for a floppy. */
  readonly segment?: Segment;
}

type Table = (Placed | undefined)[];

function place(segment: Segment, exclusive = false): Placed {
  const { name, drive, offset, sectors, directorySectors } = segment;
  const entry = { ...UNASSIGNED, drive, offset, sectors, directorySectors, exclusive };
  return { name, entry, segment };
}

/** Undefined for a home that the account does not have. */
function resolve(master: MasterState, { account }: Slave, wanted: OptionDrive): Placed | undefined {
  const { segment: name, physicalDrive, lock } = wanted;
  const floppy = FLOPPY_DRIVES.find(
    (drive) => drive === physicalDrive || name === `FLOPPY${drive}`,
  );
  if (floppy) {
    const entry = { ...UNASSIGNED, drive: floppy, sectors: ANY_FLOPPY_SECTORS, exclusive: lock };
    return { name: `FLOPPY${floppy}`, entry };
  }
  const homeKind = SEGMENT_KINDS.find((kind) => HOME_NAMES[kind] === name);
  if (homeKind) {
    const home = tryToGiveHome(master, account, homeKind);
    return home && place(home, lock);
  }
  const segment = master.catalogue.findByName(name);
  if (!segment) {
    throw new RefusedError("missing", `There is no segment named ${name}.`);
  }
  if (segment.access === "private" && rightTo(account, segment) === "none") {
    throw new RefusedError("forbidden", `${name} is someone's private segment.`);
  }
  return place(segment, lock);
}

function mayHave(master: MasterState, slave: Slave, { entry }: Placed): boolean {
  makeWayForEntry(master, slave, entry);
  return master.diskTables.permits(slave, entry);
}

/** Less any that another slave has locked, so that the menus themselves are never barred. */
function usualTable(master: MasterState, slave: Slave): Table {
  return usualSegments(master.catalogue.list(), slave.account.id, "microdoz")
    .map((segment) => place(segment))
    .map((placed) => (mayHave(master, slave, placed) ? placed : undefined));
}

function logicalDriveOf(table: Table, { name }: Segment): number | undefined {
  return LOGICAL_DRIVES.find((drive) => table[drive - 1]?.name === name);
}

/** SYSTEM1 goes on drive 4 if that is free. SYSTEM goes on 5, or else on the last free drive. */
function addSystemSegments(master: MasterState, table: Table): number {
  const isFree = (drive: number): boolean => !table[drive - 1];
  const systemDrive =
    logicalDriveOf(table, SYSTEM_SEGMENT) ??
    [SYSTEM_DRIVE, ...LOGICAL_DRIVES.toReversed()].find(isFree);
  if (systemDrive === undefined) {
    throw new RefusedError("invalid", "This option leaves no drive for SYSTEM.");
  }
  table[systemDrive - 1] ??= place(SYSTEM_SEGMENT);
  table[MENU_DRIVE - 1] ??= place(menuSegment(master));
  return systemDrive;
}

function explainLock(master: MasterState, slave: Slave, { name, entry }: Placed): RefusedError {
  const [other] = master.diskTables.assignmentsOn(entry, slave);
  if (!other) {
    return new RefusedError("forbidden", `${name} cannot be assigned as this option asks.`);
  }
  const state = other.entry.exclusive ? "locked" : "in use";
  const holder = `${other.slave.account.name} at slave ${other.slave.number}`;
  return new RefusedError("in-use", `${name} is ${state} by ${holder}.`);
}

function grantsFor(table: Table): Grant[] {
  return table.flatMap((placed) => {
    if (placed?.segment?.access !== "menu") {
      return [];
    }
    const { drive, offset, exclusive } = placed.entry;
    return [{ name: placed.name, drive, offset, lock: exclusive }];
  });
}

/** Replaces the slave's drives and grants, or refuses and leaves both. Gives SYSTEM's drive. */
export function assignOptionDrives(master: MasterState, slave: Slave, option: MenuOption): number {
  const { diskTables, grants } = master;
  const table = option.drives.some((wanted) => wanted !== null)
    ? option.drives.map((wanted) => (wanted ? resolve(master, slave, wanted) : undefined))
    : usualTable(master, slave);
  const systemDrive = addSystemSegments(master, table);

  const earlier = grants.of(slave);
  grants.replace(slave, grantsFor(table));
  const barred = table.find((placed) => placed && !mayHave(master, slave, placed));
  if (barred) {
    grants.replace(slave, earlier);
    throw explainLock(master, slave, barred);
  }
  diskTables.store(
    slave,
    LOGICAL_DRIVES.map((drive) => table[drive - 1]?.entry ?? UNASSIGNED),
  );
  return systemDrive;
}
