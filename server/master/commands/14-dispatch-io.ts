import { BURST_SIZE, dispatchIo, IoCode, IoOperation } from "#protocol";
import { inputCode, routeOutput } from "./device-routes.ts";
import type { CommandHandler, Request } from "./handler.ts";

function output({ master, slave, command }: Request): number {
  const { device, count, data } = dispatchIo.read(command);
  const route = routeOutput(master, slave, device);
  if (typeof route === "number") {
    return route;
  }
  const { taken } = route.write(data.subarray(0, Math.min(count, BURST_SIZE)));
  if (taken === count) {
    return IoCode.ok;
  }
  // What is left is answered ready to send again.
  dispatchIo.write(command, { count: count - taken, data: data.subarray(taken) });
  return taken === 0 ? IoCode.notReady : IoCode.burstIncomplete;
}

function outputStatus({ master, slave, command }: Request): number {
  const route = routeOutput(master, slave, dispatchIo.read(command).device);
  return typeof route === "number" ? route : route.status();
}

function input({ master, slave, command }: Request): number {
  dispatchIo.write(command, { count: 0 });
  return inputCode(master, slave, dispatchIo.read(command).device);
}

const OPERATIONS = new Map<number, (request: Request) => number>([
  [IoOperation.output, output],
  [IoOperation.input, input],
  [IoOperation.panic, input],
  [IoOperation.inputStatus, input],
  [IoOperation.outputStatus, outputStatus],
]);

function dispatch(request: Request): number {
  const { master, slave, command } = request;
  const { operation, slave: origin } = dispatchIo.read(command);
  const perform = OPERATIONS.get(operation);
  if (!perform) {
    return IoCode.badOperation;
  }
  if (origin !== slave.number) {
    return IoCode.badSlave;
  }
  return master.tableLocks.devices.excludes(slave) ? IoCode.lockTableLocked : perform(request);
}

export const dispatchIoHandler: CommandHandler = {
  number: dispatchIo.number,
  handle: (request) => dispatchIo.write(request.command, { code: dispatch(request) }),
  fail: (command) => dispatchIo.write(command, { code: IoCode.notReady }),
};
