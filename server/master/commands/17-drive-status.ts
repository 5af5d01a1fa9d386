import { driveStatus } from "#protocol";
import { catchDiskError, reachDrive } from "./drive-access.ts";
import type { CommandHandler, Request } from "./handler.ts";

function answerStatus(request: Request): void {
  const { master, slave, command } = request;
  const access = reachDrive(request, driveStatus.read(command).logicalDrive);
  const kind = access.segment?.kind ?? "microdoz";
  const assignments = master.diskTables.assignmentsOn(access);
  const otherSlaves = new Set(assignments.map((assignment) => assignment.slave));
  otherSlaves.delete(slave);
  driveStatus.write(command, {
    error: 0,
    kind,
    readOnly: master.writeRules.isReadOnly(access),
    writer: master.writeRules.loneWriterOf(access.segment)?.number ?? 0,
    otherSlaves: otherSlaves.size,
    directoryVersion: master.disks.directoryVersion(access),
    segmentName: access.segment?.name ?? "",
    sectors: access.sectors,
    directorySectors: access.directorySectors,
  });
}

export const driveStatusHandler: CommandHandler = {
  number: driveStatus.number,
  onlyReads: () => true,
  handle: (request) =>
    catchDiskError(
      request,
      () => answerStatus(request),
      (error) => driveStatus.write(request.command, { error }),
    ),
};
