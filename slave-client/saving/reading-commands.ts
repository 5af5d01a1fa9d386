import {
  directoryPieces,
  diskAccess,
  DiskOperation,
  diskSize,
  driveStatus,
  explainRefusal,
  identifyUser,
  lease,
  listJobs,
  listPrinters,
  nameServant,
  readFromPath,
  returnUser,
  searchDiskTable,
  timeOfDay,
} from "#protocol";

const READING_COMMANDS = [
  diskSize,
  returnUser,
  searchDiskTable,
  identifyUser,
  driveStatus,
  listJobs,
  listPrinters,
  explainRefusal,
  nameServant,
  readFromPath,
].map(({ number }) => number);

/** Whether the command is sure to change nothing, so that no save need go ahead of it. */
export function onlyReads(command: Uint8Array): boolean {
  const [number = 0] = command;
  switch (number) {
    case diskAccess.number:
      return diskAccess.read(command).operation === DiskOperation.read;
    case timeOfDay.number:
      return !timeOfDay.read(command).set;
    case directoryPieces.number:
      return directoryPieces.read(command).total === 0;
    case lease.number:
      return lease.read(command).operation === "findOnPath";
    default:
      return READING_COMMANDS.includes(number);
  }
}
