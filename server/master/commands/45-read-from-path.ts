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
  const data =
    terms === LEASED
      ? master.sharedSegments.readAsOf(slave, segment, diskAddress, directoryVersion)
      : master.disks.store.drives.peek(segment.drive, segment.offset + diskAddress);
  diskAccess.write(command, { error: 0, flags: 0 });
  return data;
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
