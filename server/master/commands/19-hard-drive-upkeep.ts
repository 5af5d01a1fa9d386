import { DiskError } from "#disk-store/formats/errors";
import { readWholeFile } from "#disk-store/formats/microdoz/files";
import {
  decodeSegmentFile,
  SEGMENT_FILE_NAME,
  SYSTEM_SEGMENT,
} from "#disk-store/formats/segment-file";
import { SECTORS_PER_SET, SPARE_SECTORS } from "#disk-store/sqlite/physical-drives";
import { UNWRITTEN } from "#disk-store/sqlite/stored-sectors";
import { HARD_DRIVES, hardDriveUpkeep, UpkeepCode, UpkeepOperation } from "#protocol";
import { runNow } from "#task";
import { isOperator } from "../../accounts/roles.ts";
import type { Disks } from "../disks/disks.ts";
import { catchDiskError } from "./drive-access.ts";
import type { CommandHandler, Request } from "./handler.ts";

function isDamaged(disks: Disks, drive: number, sector: number): boolean {
  try {
    disks.read(drive, sector);
    return false;
  } catch (error) {
    if (error instanceof DiskError) {
      return true;
    }
    throw error;
  }
}

/** One set a command, so that other slaves are served in between. */
function check({ master, command }: Request): number {
  const { drive, set, sets } = hardDriveUpkeep.read(command);
  if (set >= sets) {
    return UpkeepCode.badArgument;
  }
  const sectors = Array.from(
    { length: SECTORS_PER_SET },
    (_, index) => set * SECTORS_PER_SET + index,
  );
  const damaged = sectors.filter((sector) => isDamaged(master.disks, drive, sector));
  hardDriveUpkeep.write(command, { damagedSectors: damaged.length, firstDamaged: damaged[0] ?? 0 });
  return UpkeepCode.ok;
}

function format({ master, command }: Request): number {
  const { drive, sets } = hardDriveUpkeep.read(command);
  const extent = { drive, offset: 0, sectors: sets * SECTORS_PER_SET, directorySectors: 0 };
  if (drive === SYSTEM_SEGMENT.drive) {
    return UpkeepCode.holdsSystem;
  }
  if (master.diskTables.assignmentsOn(extent).length > 0 || master.driveLocks.isLocked(drive)) {
    return UpkeepCode.inUse;
  }
  // Writing the file anew would drop any record that cannot be read.
  const file = runNow(readWholeFile(master.disks.volume(SYSTEM_SEGMENT), SEGMENT_FILE_NAME));
  if (!file || decodeSegmentFile(file.data).badRecords.length > 0) {
    return UpkeepCode.diskError;
  }
  master.snapshots.before(extent, `before drive ${drive} was formatted`);
  for (const segment of master.catalogue.list().filter((known) => known.drive === drive)) {
    master.snapshots.outlive(segment);
  }
  master.catalogue.save(master.catalogue.list().filter((segment) => segment.drive !== drive));
  master.disks.initialise(extent, UNWRITTEN);
  return UpkeepCode.ok;
}

const OPERATIONS = new Map<number, (request: Request) => number>([
  [UpkeepOperation.report, () => UpkeepCode.ok],
  [UpkeepOperation.check, check],
  [UpkeepOperation.format, format],
]);

function perform(request: Request): number {
  const { master, slave, command } = request;
  const { drives } = master.disks.store;
  const { operation, drive } = hardDriveUpkeep.read(command);
  if (!isOperator(slave)) {
    return UpkeepCode.notOperator;
  }
  if (!HARD_DRIVES.includes(drive) || drives.sectorsOf(drive) === 0) {
    return UpkeepCode.noDrive;
  }
  const sparesUsed = drives.sparesUsed(drive);
  hardDriveUpkeep.write(command, {
    sets: drives.sectorsOf(drive) / SECTORS_PER_SET,
    sparesUsed,
    sparesLeft: SPARE_SECTORS - sparesUsed,
  });
  return OPERATIONS.get(operation)?.(request) ?? UpkeepCode.badArgument;
}

function fail(command: Uint8Array): void {
  hardDriveUpkeep.write(command, { code: UpkeepCode.diskError });
}

export const hardDriveUpkeepHandler: CommandHandler = {
  number: hardDriveUpkeep.number,
  handle: (request) =>
    catchDiskError(
      request,
      () => hardDriveUpkeep.write(request.command, { code: perform(request) }),
      () => fail(request.command),
    ),
  fail,
};
