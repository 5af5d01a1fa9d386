// I/O by absolute device number (MDZ/OS manual §4.15). Each result is one of Command 14's codes.
import type { Task } from "../../disk-store/formats/task.ts";
import {
  ALL_DEVICES,
  Device,
  DEVICES_PER_SLAVE,
  dispatchIo,
  IoCode,
  IoOperation,
  isOutputDevice,
  MAX_UNANSWERED_FRAMES,
  printerRelease,
  type ValuesOf,
} from "../../protocol/index.ts";
import type { Machine } from "../board/machine.ts";
import { MAX_BACKLOG } from "../board/master-link.ts";

/** How long to leave a device at the master that is not ready before asking again. */
const RETRY_MS = 100;

/** A board has no printers of its own, so its ports lead to the master's. */
const PRINTER_ROUTES = new Map<number, number>([
  [Device.localPrinter, Device.masterPrinter],
  [Device.localParallelPrinter, Device.masterParallelPrinter],
]);

export interface Input {
  readonly code: number;
  /** Meaningful when the code is 0. */
  readonly byte: number;
}

function routeOf(device: number): number {
  return PRINTER_ROUTES.get(device) ?? device;
}

/** The code for a local device other than the keyboard, asked for input. */
function localInputCode(device: number): number {
  if (device === Device.localParallelInput) {
    return IoCode.wrongParallelMode;
  }
  return isOutputDevice(device) ? IoCode.illegalDevice : IoCode.notReady;
}

export class Devices {
  readonly #machine: Machine;

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  *inputStatus(device: number): Task<number> {
    if (device === Device.localKeyboard) {
      return this.#machine.keyboard.poll() ? IoCode.ok : IoCode.notReady;
    }
    if (device < DEVICES_PER_SLAVE) {
      return localInputCode(device);
    }
    return (yield* this.#dispatch(IoOperation.inputStatus, device)).code;
  }

  /** Takes a byte if one is there, and does not wait. */
  *tryInput(device: number): Task<Input> {
    const { keyboard } = this.#machine;
    if (device >= DEVICES_PER_SLAVE) {
      const { code, data } = yield* this.#dispatch(IoOperation.input, device);
      return { code, byte: data[0] ?? 0 };
    }
    const code = yield* this.inputStatus(device);
    return { code, byte: code === IoCode.ok ? (keyboard.take() ?? 0) : 0 };
  }

  *input(device: number): Task<Input> {
    if (device === Device.localKeyboard) {
      return { code: IoCode.ok, byte: yield* this.#machine.keyboard.read() };
    }
    for (;;) {
      const input = yield* this.tryInput(device);
      if (input.code !== IoCode.notReady) {
        return input;
      }
      yield* this.#machine.sleep(RETRY_MS);
    }
  }

  *outputStatus(device: number): Task<number> {
    if (device === Device.localScreen || device === Device.none) {
      return IoCode.ok;
    }
    return (yield* this.#dispatch(IoOperation.outputStatus, routeOf(device))).code;
  }

  /** Waits for a device that is not ready. */
  *output(device: number, byte: number): Task<number> {
    if (device === Device.localScreen) {
      this.#machine.screen.write(byte);
      return IoCode.ok;
    }
    if (device === Device.none) {
      return IoCode.ok;
    }
    for (;;) {
      const { code } = yield* this.#dispatch(IoOperation.output, routeOf(device), byte);
      if (code !== IoCode.notReady) {
        return code;
      }
      yield* this.#machine.sleep(RETRY_MS);
    }
  }

  /** Lets others have a shared device, or all of them. Nothing waits for the answer. */
  release(device: number = ALL_DEVICES): void {
    if (routeOf(device) >= DEVICES_PER_SLAVE && this.#machine.link.outstanding < MAX_BACKLOG / 2) {
      this.#machine.link.submit({ command: printerRelease.create({ device: routeOf(device) }) });
    }
  }

  /** What a printer port shows as "ready to send". */
  canPrint(): boolean {
    return this.#machine.link.outstanding < MAX_UNANSWERED_FRAMES;
  }

  /** For a program that writes to a printer port. As on a real one, overrunning it loses bytes. */
  printUnchecked(device: number, byte: number): void {
    if (this.#machine.link.outstanding < MAX_BACKLOG / 2) {
      this.#machine.link.submit({
        command: this.#command(IoOperation.output, routeOf(device), byte),
      });
    }
  }

  #command(operation: number, device: number, byte?: number): Uint8Array {
    const data = Uint8Array.from(byte === undefined ? [] : [byte]);
    return dispatchIo.create({
      operation,
      device,
      slave: this.#machine.link.slaveNumber,
      count: data.length,
      data,
    });
  }

  *#dispatch(operation: number, device: number, byte?: number): Task<ValuesOf<typeof dispatchIo>> {
    const answer = yield* this.#machine.link.exchange(this.#command(operation, device, byte));
    return dispatchIo.read(answer.command);
  }
}
