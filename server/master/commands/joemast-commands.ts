// The commands that JOEMAST carries out: see config/joemast. The host knows only what it must know
// to commit them, and how to answer one that has been undone.
import {
  blockOutput,
  bootMe,
  CARRY,
  deviceLocks,
  diskAccess,
  diskAccessFields,
  DiskCode,
  DiskOperation,
  diskSize,
  dispatchIo,
  driveLock,
  fetchDiskTable,
  fileLocking,
  forceBoot,
  FormatCode,
  formatFloppy,
  IoCode,
  lockDiskTable,
  printerRelease,
  ReleaseCode,
  returnUser,
  searchDiskTable,
  storeDiskTable,
  timeOfDay,
} from "#protocol";
import { answerDiskError } from "./drive-access.ts";
import type { CommandTraits } from "./handler.ts";

export const JOEMAST_COMMANDS: readonly CommandTraits[] = [
  { number: bootMe.number },
  {
    number: diskAccess.number,
    onlyReads: (command) => diskAccessFields.operation.get(command) === DiskOperation.read,
    fail: (command) => answerDiskError(command, DiskCode.verify),
  },
  {
    number: diskSize.number,
    onlyReads: () => true,
    fail: (command) => diskSize.write(command, { flags: CARRY, accumulator: DiskCode.notReady }),
  },
  { number: fileLocking.number },
  { number: returnUser.number, onlyReads: () => true },
  { number: fetchDiskTable.number },
  { number: storeDiskTable.number },
  { number: searchDiskTable.number, onlyReads: () => true },
  { number: deviceLocks.number },
  { number: driveLock.number },
  { number: forceBoot.number },
  { number: lockDiskTable.number },
  { number: timeOfDay.number, onlyReads: (command) => !timeOfDay.read(command).set },
  {
    number: formatFloppy.number,
    fail: (command) => formatFloppy.write(command, { code: FormatCode.diskError }),
  },
  {
    number: dispatchIo.number,
    fail: (command) => dispatchIo.write(command, { code: IoCode.notReady }),
  },
  {
    number: printerRelease.number,
    fail: (command) => printerRelease.write(command, { code: ReleaseCode.lockError }),
  },
  {
    number: blockOutput.number,
    fail: (command) => blockOutput.write(command, { code: IoCode.notReady }),
  },
];
