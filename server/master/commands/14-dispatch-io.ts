import {
  BURST_SIZE,
  Device,
  dispatchIo,
  IoCode,
  IoOperation,
  isOutputDevice,
  slaveOfDevice,
} from "../../../protocol/index.ts";
import type { CommandHandler, Request } from "./handler.ts";

function output({ master, slave, command }: Request): number {
  const { device, count, data } = dispatchIo.read(command);
  const target = master.devices.output(device);
  if (!target) {
    return IoCode.illegalDevice;
  }
  if (target.locksOnUse) {
    master.devices.lock(slave, device);
  }
  const taken = target.write(slave, data.subarray(0, Math.min(count, BURST_SIZE)));
  if (taken === count) {
    return IoCode.ok;
  }
  // What is left is answered ready to send again.
  dispatchIo.write(command, { count: count - taken, data: data.subarray(taken) });
  return taken === 0 ? IoCode.notReady : IoCode.burstIncomplete;
}

function outputStatus({ master, command }: Request): number {
  return master.devices.output(dispatchIo.read(command).device) ? IoCode.ok : IoCode.illegalDevice;
}

/** Nobody types at the master's own ports. */
function input({ command }: Request): number {
  if (isOutputDevice(dispatchIo.read(command).device)) {
    return IoCode.illegalDevice;
  }
  dispatchIo.write(command, { count: 0 });
  return IoCode.notReady;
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
  const { operation, device, slave: origin } = dispatchIo.read(command);
  const perform = OPERATIONS.get(operation);
  if (!perform) {
    return IoCode.badOperation;
  }
  const destination = slaveOfDevice(device);
  if (origin !== slave.number || (destination !== undefined && !master.slaves.has(destination))) {
    return IoCode.badSlave;
  }
  if (master.tableLocks.devices.excludes(slave)) {
    return IoCode.lockTableLocked;
  }
  if (device === Device.masterParallelInput) {
    return IoCode.wrongParallelMode;
  }
  const code = master.devices.admit(slave, device);
  return code === IoCode.ok ? perform(request) : code;
}

export const dispatchIoHandler: CommandHandler = {
  number: dispatchIo.number,
  handle: (request) => dispatchIo.write(request.command, { code: dispatch(request) }),
};
