import { forceBoot } from "../../../protocol/index.ts";
import { REBOOT, type CommandHandler } from "./handler.ts";

export const forceBootHandler: CommandHandler = {
  number: forceBoot.number,
  handle: () => REBOOT,
};
