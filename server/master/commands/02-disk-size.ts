import { DiskError } from "#disk-store/formats/errors";
import {
  CARRY,
  DiskCode,
  diskSize,
  diskTableEntry,
  DOUBLE_DENSITY,
  FLOPPY_DRIVES,
} from "#protocol";
import type { DirectoryExtent } from "../disks/disks.ts";
import { catchDiskError, reachDrive } from "./01-disk-access.ts";
import type { CommandHandler, Request } from "./handler.ts";

/** A floppy's size is no secret, so a slave may ask before it has stored its table. */
function measure(request: Request): DirectoryExtent {
  const { master, slave, command } = request;
  const { logicalDrive, entry } = diskSize.read(command);
  const { drive } = diskTableEntry.read(entry);
  if (!FLOPPY_DRIVES.includes(drive)) {
    return reachDrive(request, logicalDrive);
  }
  const floppy = master.catalogue.floppy(drive);
  if (!floppy || master.driveLocks.excludes(slave, drive)) {
    throw new DiskError(DiskCode.notReady);
  }
  return floppy;
}

function answerSize(request: Request): void {
  const { drive, sectors, directorySectors } = measure(request);
  diskSize.write(request.command, {
    driveCode: drive | DOUBLE_DENSITY,
    flags: 0,
    accumulator: Math.min(Math.floor(sectors / 10), 0xff),
    sectors,
    directorySectors,
    floppyType: request.master.disks.store.drives.floppyIn(drive)?.type ?? 0,
  });
}

export const diskSizeHandler: CommandHandler = {
  number: diskSize.number,
  onlyReads: () => true,
  handle: (request) =>
    catchDiskError(
      request,
      () => answerSize(request),
      (code) => diskSize.write(request.command, { flags: CARRY, accumulator: code }),
    ),
};
