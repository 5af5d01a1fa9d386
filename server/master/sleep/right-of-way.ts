// An overdue slave keeps all that it holds until it is in somebody's way. Each function here puts
// out those that would block one kind of request, and leaves the request to be judged as usual.
import { SYSTEM_SEGMENT, type Extent, type Segment } from "#disk-store/formats/segment-file";
import {
  blockOutput,
  decodeDiskTable,
  deviceLocks,
  directoryPieces,
  diskAccess,
  diskSize,
  dispatchIo,
  DOUBLE_DENSITY,
  driveLock,
  driveStatus,
  fileLocking,
  FileLockOperation,
  FLOPPY_DRIVES,
  formatFloppy,
  guardedWrite,
  hardDriveUpkeep,
  IoCode,
  isSlaveScreen,
  LockBuffer,
  searchDiskTable,
  slaveOfDevice,
  storeDiskTable,
  UNASSIGNED,
  UpkeepOperation,
  type DiskTableEntry,
  type Frame,
} from "#protocol";
import type { Account } from "../../accounts/accounts.ts";
import { isOperator } from "../../accounts/roles.ts";
import type { Slave } from "../slave.ts";
import type { MasterState } from "../state.ts";

function putOutIf(master: MasterState, isInTheWay: (other: Slave) => boolean): void {
  const overdue = [...master.slaves.values()].filter((other) => other.isOverdue);
  overdue.filter(isInTheWay).forEach((other) => master.putOut(other));
}

export function makeWayAmong(master: MasterState, slaves: readonly (Slave | undefined)[]): void {
  putOutIf(master, (other) => slaves.includes(other));
}

/** For whatever a drive's lock forbids. With no drive, for all of them. */
export function makeWayOnDrive(master: MasterState, wanted?: number): void {
  const holders = master.driveLocks
    .save()
    .filter(({ drive }) => drive === (wanted ?? drive))
    .map(({ value, setBy }) => master.slaves.get(value) ?? master.slaves.get(setBy));
  makeWayAmong(master, holders);
}

function lockersOf(master: MasterState, place: Extent): Slave[] {
  const locks = master.diskTables.assignmentsOn(place).filter(({ entry }) => entry.exclusive);
  return locks.map(({ slave }) => slave);
}

/** For having a place to oneself, or changing it as a whole. */
export function makeWayToOwn(master: MasterState, place: Extent): void {
  makeWayOnDrive(master, place.drive);
  makeWayAmong(
    master,
    master.diskTables.assignmentsOn(place).map(({ slave }) => slave),
  );
}

/** Nobody is put out of a segment for a slave that has no right to it. */
export function makeWayForEntry(master: MasterState, slave: Slave, entry: DiskTableEntry): void {
  const segment = master.catalogue.findContaining(entry);
  const isOpen = isOperator(slave) || FLOPPY_DRIVES.includes(entry.drive);
  const right = segment ? master.diskTables.rightOfSlave(slave, segment) : isOpen && "write";
  if (right === "write" && entry.exclusive) {
    makeWayToOwn(master, entry);
  } else if (right === "write" || right === "read") {
    makeWayOnDrive(master, entry.drive);
    // A lock keeps nobody from the system's own segments.
    const lockers = segment?.access === "system" ? [] : lockersOf(master, entry);
    makeWayAmong(master, [...lockers, master.writeRules.loneWriterOf(segment)]);
  }
}

/** The account's own slaves' locks on a segment do not keep its transfers out. */
export function makeWayForTransfer(master: MasterState, account: Account, segment: Segment): void {
  if (master.diskTables.rightOfAccount(account, segment) === "write") {
    makeWayOnDrive(master, segment.drive);
    const others = lockersOf(master, segment).filter((other) => other.account.id !== account.id);
    makeWayAmong(master, others);
  }
}

type WayMaker = (master: MasterState, slave: Slave, frame: Frame) => void;

function entryAt(master: MasterState, slave: Slave, drive: number): DiskTableEntry | undefined {
  return master.diskTables.entriesOf(slave)[(drive & ~DOUBLE_DENSITY) - 1];
}

function forAccess(layout: { read(command: Uint8Array): { logicalDrive: number } }): WayMaker {
  return (master, slave, { command }) => {
    const entry = entryAt(master, slave, layout.read(command).logicalDrive);
    return entry && makeWayOnDrive(master, entry.drive);
  };
}

/** A reader asks this to learn whether it could be the writer. */
const forStatus: WayMaker = (master, slave, { command }) => {
  const entry = entryAt(master, slave, driveStatus.read(command).logicalDrive);
  return entry && makeWayForEntry(master, slave, { ...entry, exclusive: false });
};

const forTable: WayMaker = (master, slave, { data }) => {
  for (const entry of decodeDiskTable(data).filter(({ drive }) => drive !== 0)) {
    makeWayForEntry(master, slave, entry);
  }
};

/** A program searches before it locks a segment, and gives up if anybody has it. */
const forSearch: WayMaker = (master, slave, { command }) => {
  const { drive, offset } = searchDiskTable.read(command);
  const place = { drive: drive & ~DOUBLE_DENSITY, offset, sectors: 1 };
  makeWayForEntry(master, slave, { ...UNASSIGNED, ...place, exclusive: true });
};

const forFileLock: WayMaker = (master, slave, { command }) => {
  const { operation, handle } = fileLocking.read(command);
  if (operation === FileLockOperation.lock) {
    putOutIf(master, (other) =>
      master.fileLocks
        .lockedBy(other)
        .some((file) => file.handle === handle && file.openers.includes(slave)),
    );
  }
};

const forDeviceTable: WayMaker = (master, _slave, { command }) => {
  if (deviceLocks.read(command).buffer === LockBuffer.devices) {
    putOutIf(master, (other) => master.devices.lockedBy(other).length > 0);
  }
};

/** A screen whose mailbox is full would hold its sender up for good. */
function forOutput(layout: { read(command: Uint8Array): { device: number } }): WayMaker {
  return (master, slave, { command }) => {
    const { device } = layout.read(command);
    putOutIf(master, (other) =>
      isSlaveScreen(device) && slaveOfDevice(device) === other.number
        ? master.messages.status(slave, other) !== IoCode.ok
        : master.devices.lockedBy(other).includes(device),
    );
  };
}

function wholeDrive(drive: number): Extent {
  return { drive, offset: 0, sectors: 0xffff };
}

const forFloppyFormat: WayMaker = (master, _slave, { command }) =>
  makeWayToOwn(master, wholeDrive((formatFloppy.read(command).unit % FLOPPY_DRIVES.length) + 1));

const forHardDriveFormat: WayMaker = (master, slave, { command }) => {
  const { operation, drive } = hardDriveUpkeep.read(command);
  if (operation === UpkeepOperation.format && isOperator(slave) && drive !== SYSTEM_SEGMENT.drive) {
    makeWayToOwn(master, wholeDrive(drive));
  }
};

const WAY_MAKERS = new Map<number, WayMaker>([
  [diskAccess.number, forAccess(diskAccess)],
  [diskSize.number, forAccess(diskSize)],
  [fileLocking.number, forFileLock],
  [storeDiskTable.number, forTable],
  [searchDiskTable.number, forSearch],
  [deviceLocks.number, forDeviceTable],
  [driveLock.number, (master) => makeWayOnDrive(master)],
  [formatFloppy.number, forFloppyFormat],
  [dispatchIo.number, forOutput(dispatchIo)],
  [driveStatus.number, forStatus],
  [guardedWrite.number, forAccess(guardedWrite)],
  [directoryPieces.number, forAccess(directoryPieces)],
  [hardDriveUpkeep.number, forHardDriveFormat],
  [blockOutput.number, forOutput(blockOutput)],
]);

/** For a frame that has just arrived. A table lock needs nothing, since it lapses by itself. */
export function makeWayForFrame(master: MasterState, slave: Slave, frame: Frame): void {
  WAY_MAKERS.get(frame.command[0] ?? 0)?.(master, slave, frame);
}
