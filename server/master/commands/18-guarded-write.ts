import { DiskError } from "#disk-store/formats/errors";
import { DiskCode, guardedWrite, SECTOR_SIZE } from "#protocol";
import { answerDiskError, catchDiskError, reachDrive } from "./drive-access.ts";
import { REBOOT, type CommandHandler, type Request } from "./handler.ts";

/** With no data and a count of 0, the sector is claimed and not written. */
function isClaim({ command, data }: Request): boolean {
  return data.length === 0 && guardedWrite.read(command).count === 0;
}

function writeIfUnchanged(request: Request): void {
  const { master, command, data } = request;
  const { logicalDrive, diskAddress, count, directoryVersion } = guardedWrite.read(command);
  const access = reachDrive(request, logicalDrive);
  if (master.disks.directoryVersion(access) !== directoryVersion) {
    throw new DiskError(DiskCode.directoryChanged);
  }
  if (diskAddress >= access.sectors) {
    throw new DiskError(DiskCode.fileError);
  }
  if (isClaim(request)) {
    master.writeRules.claim(access, access.offset + diskAddress);
  } else {
    master.writeRules.write(access, access.offset + diskAddress, data, command);
  }
  guardedWrite.write(command, {
    count: Math.max(count - 1, 0),
    diskAddress: diskAddress + 1,
    error: 0,
    flags: 0,
    directoryVersion: master.disks.directoryVersion(access),
  });
}

export const guardedWriteHandler: CommandHandler = {
  number: guardedWrite.number,
  handle(request) {
    if (request.data.length !== SECTOR_SIZE && !isClaim(request)) {
      return REBOOT;
    }
    return catchDiskError(
      request,
      () => writeIfUnchanged(request),
      (code) => answerDiskError(request.command, code),
    );
  },
  fail: (command) => answerDiskError(command, DiskCode.verify),
};
