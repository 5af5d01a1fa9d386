import { blockOutput, IoCode, isSlaveScreen } from "#protocol";
import { routeOutput } from "./device-routes.ts";
import type { CommandHandler, Request } from "./handler.ts";

function output({ master, slave, command, data }: Request): number {
  const { device } = blockOutput.read(command);
  // A screen may take only part of what it is sent, which this command cannot say.
  if (isSlaveScreen(device)) {
    return IoCode.illegalDevice;
  }
  const route = routeOutput(master, slave, device);
  return typeof route === "number" ? route : route.write(data).code;
}

export const blockOutputHandler: CommandHandler = {
  number: blockOutput.number,
  handle: (request) => blockOutput.write(request.command, { code: output(request) }),
  fail: (command) => blockOutput.write(command, { code: IoCode.notReady }),
};
