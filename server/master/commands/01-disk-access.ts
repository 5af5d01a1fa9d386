import { DiskError } from "#disk-store/formats/errors";
import { overlaps, SYSTEM_SEGMENT } from "#disk-store/formats/segment-file";
import { SEGMENT_FORMATS } from "#disk-store/formats/segment-formats";
import { UNWRITTEN } from "#disk-store/sqlite/stored-sectors";
import {
  CARRY,
  diskAccess,
  diskAccessFields as fields,
  DiskCode,
  DiskOperation,
  SECTOR_SIZE,
} from "#protocol";
import type { Access } from "../access/disk-tables.ts";
import { REBOOT, type CommandHandler, type Outcome, type Request } from "./handler.ts";

export function answerDiskError(command: Uint8Array, error: number): void {
  diskAccess.write(command, { error, flags: CARRY });
}

/** Throws `DiskError` if the slave cannot reach the drive. */
export function reachDrive({ master, slave }: Request, logicalDrive: number): Access {
  const access = master.diskTables.accessTo(slave, logicalDrive);
  if (master.driveLocks.excludes(slave, access.drive)) {
    throw new DiskError(DiskCode.notReady);
  }
  master.writeRules.checkCurrent(access);
  return access;
}

/** Runs `work`, and hands the code of a disk error to `answer`. */
export function catchDiskError(
  request: Request,
  work: () => Outcome,
  answer: (code: number, reason: string) => Outcome,
): Outcome {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof DiskError)) {
      throw error;
    }
    if (error.code === DiskCode.checksum || error.code === DiskCode.verify) {
      request.master.log.error({ slave: request.slave.number }, error.message);
    }
    return answer(error.code, error.message);
  }
}

function physicalSector(access: Access, command: Uint8Array): number {
  const diskAddress = fields.diskAddress.get(command);
  if (diskAddress >= access.sectors) {
    throw new DiskError(DiskCode.fileError);
  }
  return access.offset + diskAddress;
}

function answerMoved(command: Uint8Array): void {
  fields.count.set(command, Math.max(fields.count.get(command) - 1, 0));
  fields.diskAddress.set(command, fields.diskAddress.get(command) + 1);
  fields.error.set(command, 0);
  fields.flags.set(command, 0);
}

function readSector({ master, command }: Request, access: Access): Uint8Array {
  const data = master.writeRules.read(access, physicalSector(access, command), command);
  answerMoved(command);
  return data;
}

export function writeSector({ master, command, data }: Request, access: Access): void {
  master.writeRules.write(access, physicalSector(access, command), data, command);
  answerMoved(command);
}

export function claimSector({ master, command }: Request, access: Access): void {
  master.writeRules.claim(access, physicalSector(access, command));
  answerMoved(command);
}

function initialise({ master, slave, command }: Request, access: Access): void {
  master.writeRules.clearForInitialising(access);
  // The record of every other segment would go with it.
  if (overlaps(access, SYSTEM_SEGMENT)) {
    throw new DiskError(DiskCode.fileError);
  }
  const blank = SEGMENT_FORMATS[access.segment?.kind ?? "microdoz"]?.blank ?? UNWRITTEN;
  const directorySectors = Math.min(access.directorySectors, access.sectors);
  master.snapshots.before(access, `before slave ${slave.number} initialised it`);
  master.disks.initialise({ ...access, directorySectors }, blank, slave.account);
  diskAccess.write(command, { count: 0, error: 0, flags: 0 });
}

const OPERATIONS = new Map<number, (request: Request, access: Access) => Outcome>([
  [DiskOperation.read, readSector],
  [DiskOperation.write, writeSector],
  [DiskOperation.initialiseSingle, initialise],
  [DiskOperation.initialiseDouble, initialise],
]);

export const diskAccessHandler: CommandHandler = {
  number: diskAccess.number,
  handle(request) {
    const { command, data } = request;
    const operation = fields.operation.get(command);
    const logicalDrive = fields.logicalDrive.get(command);
    if (operation === DiskOperation.write && data.length !== SECTOR_SIZE) {
      return REBOOT;
    }
    const perform = OPERATIONS.get(operation);
    if (!perform) {
      return answerDiskError(command, DiskCode.fileError);
    }
    return catchDiskError(
      request,
      () => perform(request, reachDrive(request, logicalDrive)),
      (code) => answerDiskError(command, code),
    );
  },
  onlyReads: (command) => fields.operation.get(command) === DiskOperation.read,
  fail: (command) => answerDiskError(command, DiskCode.verify),
};
