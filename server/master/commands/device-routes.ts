// Where an absolute device number leads (MDZ/OS manual §4.15), for Commands 14 and 24.
import {
  Device,
  DEVICES_PER_SLAVE,
  IoCode,
  isOutputDevice,
  isSlaveScreen,
  PARALLEL_INPUTS,
  slaveOfDevice,
} from "#protocol";
import { printInto, type Written } from "../devices/devices.ts";
import type { Slave } from "../slave.ts";
import type { MasterState } from "../state.ts";

export interface OutputRoute {
  status(): number;
  write(bytes: Uint8Array): Written;
}

const ready = (): number => IoCode.ok;

function slaveOutput(
  master: MasterState,
  from: Slave,
  to: Slave,
  device: number,
): OutputRoute | number {
  const { messages, spooler } = master;
  if (messages.refuses(to, from)) {
    return IoCode.notShared;
  }
  if (isSlaveScreen(device)) {
    return {
      status: () => messages.status(from, to),
      write: (bytes) => messages.write(from, to, bytes),
    };
  }
  return { status: ready, write: (bytes) => printInto(spooler, from, device, to.account, bytes) };
}

function masterOutput(master: MasterState, slave: Slave, device: number): OutputRoute | number {
  const { devices, tableLocks } = master;
  const code = devices.admit(slave, device);
  const target = devices.output(device);
  if (code !== IoCode.ok || !target) {
    return code || IoCode.illegalDevice;
  }
  const needsLock = target.sharing === "locks-on-use" && !devices.holds(slave, device);
  if (needsLock && tableLocks.devices.excludes(slave)) {
    return IoCode.lockTableLocked;
  }
  return {
    status: ready,
    write(bytes) {
      if (needsLock) {
        devices.lock(slave, device);
      }
      return target.write(slave, bytes);
    },
  };
}

/** The way to the device, or the code with which the slave is turned away. */
export function routeOutput(
  master: MasterState,
  slave: Slave,
  device: number,
): OutputRoute | number {
  const destination = slaveOfDevice(device);
  if (destination === undefined) {
    return masterOutput(master, slave, device);
  }
  const to = master.slaves.get(destination);
  if (!to) {
    return IoCode.badSlave;
  }
  return isOutputDevice(device) ? slaveOutput(master, slave, to, device) : IoCode.illegalDevice;
}

/** No input ever comes through the master: nobody types at its ports, and keyboards are private. */
export function inputCode(master: MasterState, slave: Slave, device: number): number {
  const destination = slaveOfDevice(device);
  if (destination !== undefined && !master.slaves.has(destination)) {
    return IoCode.badSlave;
  }
  if (isOutputDevice(device)) {
    return IoCode.illegalDevice;
  }
  if (destination === undefined) {
    const isParallel = PARALLEL_INPUTS.includes(device) && master.devices.output(device + 1);
    return isParallel
      ? IoCode.wrongParallelMode
      : master.devices.admit(slave, device) || IoCode.notReady;
  }
  if (device % DEVICES_PER_SLAVE === Device.localParallelInput) {
    return IoCode.wrongParallelMode;
  }
  return destination === slave.number ? IoCode.notReady : IoCode.notShared;
}
