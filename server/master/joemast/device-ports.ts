// The printer ports, and the way to every other output that has a number (MDZ/OS manual §4.15).
// JOEMAST sees to the I/O lock table. Whose paper it is, and who takes messages, is judged here.
import {
  ALL_DEVICES,
  Device,
  IoCode,
  isOutputDevice,
  isSlaveScreen,
  PARALLEL_INPUTS,
  slaveOfDevice,
} from "#protocol";
import { printInto, type Written } from "../devices/devices.ts";
import { readPortSettings } from "../menus/port-settings.ts";
import type { Processor } from "../processor/processor.ts";
import { dmaBytes } from "./dma.ts";
import type { Latch, Task } from "./task.ts";

const Port = { device: 0x50, taken: 0x51, order: 0x52 } as const;

const Status = { present: 1, refusing: 2, full: 4, lockedByUse: 8, outputOnly: 16 } as const;

function senseOwn({ master: { devices } }: Task, device: number): number {
  const output = devices.output(device);
  if (output) {
    return Status.present | (output.sharing === "locks-on-use" ? Status.lockedByUse : 0);
  }
  return PARALLEL_INPUTS.includes(device) && devices.output(device + 1) ? Status.outputOnly : 0;
}

function sense(task: Task, device: number): number {
  const { master, slave } = task;
  const destination = slaveOfDevice(device);
  if (destination === undefined) {
    return senseOwn(task, device);
  }
  const to = master.slaves.get(destination);
  if (!to) {
    return 0;
  }
  const isFull = isSlaveScreen(device) && master.messages.status(slave, to) !== IoCode.ok;
  const isRefusing = master.messages.refuses(to, slave);
  return Status.present | (isRefusing ? Status.refusing : 0) | (isFull ? Status.full : 0);
}

/** A serial line of fewer than 8 bits loses the top ones. */
function asSent({ master }: Task, device: number, bytes: Uint8Array): Uint8Array {
  const bits = device === Device.masterPrinter ? readPortSettings(master).printer.dataBits : 8;
  return bytes.map((byte) => byte % 2 ** bits);
}

function write({ master, slave }: Task, device: number, bytes: Uint8Array): Written {
  const { devices, messages, slaves, spooler } = master;
  const to = slaves.get(slaveOfDevice(device) ?? 0);
  if (!to || !isOutputDevice(device)) {
    return devices.output(device)?.write(slave, bytes) ?? { taken: 0, code: IoCode.illegalDevice };
  }
  if (messages.refuses(to, slave)) {
    return { taken: 0, code: IoCode.notShared };
  }
  return isSlaveScreen(device)
    ? messages.write(slave, to, bytes)
    : printInto(spooler, slave, device, to.account, bytes);
}

export function connectDevices(processor: Processor, latch: Latch): void {
  const { ports } = processor;
  const device = (): number => ports.byte(Port.device);
  const deviceOrAll = (): number | undefined => (device() === ALL_DEVICES ? undefined : device());

  function send(bytes: Uint8Array): number {
    const task = latch.changing();
    const { taken, code } = write(task, device(), asSent(task, device(), bytes));
    ports.registers[Port.taken] = taken;
    return code;
  }

  function endJob(): void {
    const { master, slave } = latch.changing();
    master.spooler.intake.release(slave, deviceOrAll());
    master.messages.endLinesOf(slave);
  }

  function flush(): void {
    const { master, slave } = latch.changing();
    master.devices.flush(slave, deviceOrAll());
  }

  ports.onOrder(Port.order, [
    () => sense(latch.task, device()),
    () => send(dmaBytes(processor)),
    () => send(latch.task.data),
    endJob,
    flush,
  ]);
}
