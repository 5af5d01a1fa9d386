import {
  DOUBLE_DENSITY,
  FileLockCode,
  fileLocking,
  FileLockOperation,
  FLOPPY_DRIVES,
  HARD_DRIVES,
} from "#protocol";
import type { CommandHandler, Request } from "./handler.ts";

/** Nobody can hold up the users of a segment that is closed to them. */
function mayLock({ master, slave }: Request, drive: number, address: number): boolean {
  const place = { drive, offset: address, sectors: 1 };
  const segment = master.catalogue.findContaining(place);
  if (!segment) {
    return FLOPPY_DRIVES.includes(drive) || HARD_DRIVES.includes(drive);
  }
  return master.diskTables.rightOfSlave(slave, segment) !== "none";
}

function open(request: Request): number {
  const { master, slave, command } = request;
  const { drive: driveByte, address } = fileLocking.read(command);
  const drive = driveByte & ~DOUBLE_DENSITY;
  if (!mayLock(request, drive, address)) {
    return FileLockCode.badAddress;
  }
  const openedHandle = master.fileLocks.open(slave, drive, address);
  fileLocking.write(command, { openedHandle: openedHandle ?? 0 });
  return openedHandle === undefined ? FileLockCode.noRoom : FileLockCode.ok;
}

function perform(request: Request): number {
  const { master, slave, command } = request;
  const { operation, handle } = fileLocking.read(command);
  switch (operation) {
    case FileLockOperation.open:
      return open(request);
    case FileLockOperation.lock:
      return master.fileLocks.lock(slave, handle);
    case FileLockOperation.unlock:
      return master.fileLocks.unlock(slave, handle);
    case FileLockOperation.close:
      return master.fileLocks.close(slave, handle);
    default:
      return FileLockCode.badOperation;
  }
}

export const fileLockingHandler: CommandHandler = {
  number: fileLocking.number,
  handle: (request) => fileLocking.write(request.command, { code: perform(request) }),
};
