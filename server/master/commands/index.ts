import { bootMeHandler } from "./00-boot-me.ts";
import { diskAccessHandler } from "./01-disk-access.ts";
import { diskSizeHandler } from "./02-disk-size.ts";
import { fileLockingHandler } from "./03-file-locking.ts";
import { returnUserHandler } from "./04-return-user.ts";
import { fetchDiskTableHandler } from "./05-fetch-disk-table.ts";
import { storeDiskTableHandler } from "./06-store-disk-table.ts";
import { searchDiskTableHandler } from "./07-search-disk-table.ts";
import { deviceLocksHandler } from "./08-device-locks.ts";
import { driveLockHandler } from "./09-drive-lock.ts";
import { forceBootHandler } from "./10-force-boot.ts";
import { lockDiskTableHandler } from "./11-lock-disk-table.ts";
import { timeOfDayHandler } from "./12-time-of-day.ts";
import { formatFloppyHandler } from "./13-format-floppy.ts";
import { dispatchIoHandler } from "./14-dispatch-io.ts";
import { printerReleaseHandler } from "./15-printer-release.ts";
import { identifyUserHandler } from "./16-identify-user.ts";
import { driveStatusHandler } from "./17-drive-status.ts";
import { guardedWriteHandler } from "./18-guarded-write.ts";
import { hardDriveUpkeepHandler } from "./19-hard-drive-upkeep.ts";
import { blockOutputHandler } from "./24-block-output.ts";
import { fetchMessagesHandler } from "./25-fetch-messages.ts";
import { messageSettingHandler } from "./26-message-setting.ts";
import { sendMessageHandler } from "./27-send-message.ts";
import { listJobsHandler } from "./28-list-jobs.ts";
import { changeSpoolHandler } from "./29-change-spool.ts";
import { listPrintersHandler } from "./30-list-printers.ts";
import { chooseOptionHandler } from "./32-choose-option.ts";
import { markPasswordHandler } from "./33-mark-password.ts";
import { segmentUpkeepHandler } from "./34-segment-upkeep.ts";
import { hardDriveSizeHandler } from "./35-hard-drive-size.ts";
import { explainRefusalHandler } from "./36-explain-refusal.ts";
import { makeHomeHandler } from "./37-make-home.ts";
import { nameServantHandler } from "./40-name-servant.ts";
import { cmosRamHandler } from "./42-cmos-ram.ts";
import { shareDisksHandler } from "./44-share-disks.ts";
import { readFromPathHandler } from "./45-read-from-path.ts";
import { directoryPiecesHandler } from "./46-directory-pieces.ts";
import { leaseHandler } from "./47-lease.ts";
import { keepMyPlaceHandler } from "./50-keep-my-place.ts";
import { recallDrivesHandler } from "./51-recall-drives.ts";
import type { CommandHandler } from "./handler.ts";

const HANDLERS: readonly CommandHandler[] = [
  bootMeHandler,
  diskAccessHandler,
  diskSizeHandler,
  fileLockingHandler,
  returnUserHandler,
  fetchDiskTableHandler,
  storeDiskTableHandler,
  searchDiskTableHandler,
  deviceLocksHandler,
  driveLockHandler,
  forceBootHandler,
  lockDiskTableHandler,
  timeOfDayHandler,
  formatFloppyHandler,
  dispatchIoHandler,
  printerReleaseHandler,
  identifyUserHandler,
  driveStatusHandler,
  guardedWriteHandler,
  hardDriveUpkeepHandler,
  blockOutputHandler,
  fetchMessagesHandler,
  messageSettingHandler,
  sendMessageHandler,
  listJobsHandler,
  changeSpoolHandler,
  listPrintersHandler,
  chooseOptionHandler,
  markPasswordHandler,
  segmentUpkeepHandler,
  hardDriveSizeHandler,
  explainRefusalHandler,
  makeHomeHandler,
  nameServantHandler,
  cmosRamHandler,
  shareDisksHandler,
  readFromPathHandler,
  directoryPiecesHandler,
  leaseHandler,
  keepMyPlaceHandler,
  recallDrivesHandler,
];

const HANDLERS_BY_NUMBER = new Map(HANDLERS.map((handler) => [handler.number, handler]));

/** Undefined for an illegal command. */
export function handlerFor([number = 0]: Uint8Array): CommandHandler | undefined {
  return HANDLERS_BY_NUMBER.get(number);
}
