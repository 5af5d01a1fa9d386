import { DiskError } from "#disk-store/formats/errors";
import { diskAccess, DiskCode, LEASED, readFromPath } from "#protocol";
import { answerDiskError, catchDiskError } from "./drive-access.ts";
import type { CommandHandler, Request } from "./handler.ts";
import { reachOnPath } from "./shared-drive.ts";

function read(request: Request): Uint8Array {
  const { master, slave, command } = request;
  const { segmentName, sectors, diskAddress, terms, directoryVersion } = readFromPath.read(command);
  const segment = reachOnPath(request, segmentName, sectors);
  if (diskAddress >= segment.sectors) {
    throw new DiskError(DiskCode.fileError);
  }
  if (terms === LEASED) {
    master.sharedSegments.checkRead(slave, segment, diskAddress, directoryVersion);
  }
  diskAccess.write(command, { error: 0, flags: 0 });
  return master.disks.store.drives.peek(segment.drive, segment.offset + diskAddress);
}

export const readFromPathHandler: CommandHandler = {
  number: readFromPath.number,
  onlyReads: () => true,
  handle: (request) =>
    catchDiskError(
      request,
      () => read(request),
      (code) => answerDiskError(request.command, code),
    ),
};
