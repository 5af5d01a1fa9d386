import { identifyUserHandler } from "./16-identify-user.ts";
import { driveStatusHandler } from "./17-drive-status.ts";
import { guardedWriteHandler } from "./18-guarded-write.ts";
import { hardDriveUpkeepHandler } from "./19-hard-drive-upkeep.ts";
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
import { listLostFilesHandler } from "./48-list-lost-files.ts";
import { undeleteFilesHandler } from "./49-undelete-files.ts";
import { keepMyPlaceHandler } from "./50-keep-my-place.ts";
import { recallDrivesHandler } from "./51-recall-drives.ts";
import { savePieceHandler } from "./52-save-piece.ts";
import { forgetBoardHandler } from "./53-forget-board.ts";
import { reviewOptionHandler } from "./58-review-option.ts";
import { findSegmentUsesHandler } from "./59-find-segment-uses.ts";
import type { CommandHandler, CommandTraits } from "./handler.ts";
import { JOEMAST_COMMANDS } from "./joemast-commands.ts";

/** The host's services, which JOEMAST passes on. */
const HANDLERS: readonly CommandHandler[] = [
  identifyUserHandler,
  driveStatusHandler,
  guardedWriteHandler,
  hardDriveUpkeepHandler,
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
  reviewOptionHandler,
  findSegmentUsesHandler,
  nameServantHandler,
  cmosRamHandler,
  shareDisksHandler,
  readFromPathHandler,
  directoryPiecesHandler,
  leaseHandler,
  listLostFilesHandler,
  undeleteFilesHandler,
  keepMyPlaceHandler,
  recallDrivesHandler,
  savePieceHandler,
  forgetBoardHandler,
];

const HANDLERS_BY_NUMBER = new Map(HANDLERS.map((handler) => [handler.number, handler]));
const TRAITS_BY_NUMBER = new Map(
  [...JOEMAST_COMMANDS, ...HANDLERS].map((traits) => [traits.number, traits]),
);

/** Undefined for an illegal command. */
export function traitsOf([number = 0]: Uint8Array): CommandTraits | undefined {
  return TRAITS_BY_NUMBER.get(number);
}

/** Undefined unless the host carries the command out. */
export function handlerFor([number = 0]: Uint8Array): CommandHandler | undefined {
  return HANDLERS_BY_NUMBER.get(number);
}
