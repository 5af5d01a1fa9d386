import { forceBoot } from "#protocol";
import { REBOOT, type CommandHandler } from "./handler.ts";

export const forceBootHandler: CommandHandler = {
  number: forceBoot.number,
  handle: () => REBOOT,
};
