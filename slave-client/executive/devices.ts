// I/O by absolute device number (MDZ/OS manual §4.15). Each result is one of Command 14's codes.
import {
  ALL_DEVICES,
  Device,
  deviceOfSlave,
  DEVICES_PER_SLAVE,
  dispatchIo,
  IoCode,
  IoOperation,
  isOutputDevice,
  isSlaveScreen,
  printerRelease,
  type ValuesOf,
} from "#protocol";
import type { Task } from "#task";
import type { Carrier } from "../board/carrier.ts";
import type { Machine } from "../board/machine.ts";
import { MAX_BACKLOG } from "../board/master-link.ts";
import { Inbox } from "./inbox.ts";
import { PrintStream } from "./print-stream.ts";

/** How long to leave a device at the master that is not ready before asking again. */
const RETRY_MS = 100;

const LOCAL_PRINTERS: readonly number[] = [Device.localPrinter, Device.localParallelPrinter];

export interface Input {
  readonly code: number;
  /** Meaningful when the code is 0. */
  readonly byte: number;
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
  readonly #inbox: Inbox;
  /** By the device number that the master knows. */
  readonly #streams = new Map<number, PrintStream>();

  constructor(machine: Machine) {
    this.#machine = machine;
    this.#inbox = new Inbox(machine);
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
    // WordStar asks before every character.
    if (this.#streams.get(this.#routeOf(device))?.isFlowing) {
      return IoCode.ok;
    }
    return (yield* this.#dispatch(IoOperation.outputStatus, this.#routeOf(device))).code;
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
    if (isOutputDevice(device) && !isSlaveScreen(device)) {
      return yield* this.#streamTo(device).write(byte);
    }
    for (;;) {
      const { code } = yield* this.#dispatch(IoOperation.output, device, byte);
      if (code !== IoCode.notReady) {
        return code;
      }
      yield* this.#machine.sleep(RETRY_MS);
    }
  }

  /** Whether the device is a printer in the midst of an escape sequence that the byte belongs to. */
  takesAsData(device: number, byte: number): boolean {
    return this.#streams.get(this.#routeOf(device))?.takesAsData(byte) ?? false;
  }

  /** Ends the job on a device, or on all of them, and lets others have it. Nothing waits. */
  release(device: number = ALL_DEVICES): void {
    const { link } = this.#machine;
    const route = this.#routeOf(device);
    if (device === ALL_DEVICES) {
      this.finishPrinting();
    } else {
      this.#streams.get(route)?.finish();
    }
    if (route >= DEVICES_PER_SLAVE && link.outstanding < MAX_BACKLOG / 2) {
      link.submit({ command: printerRelease.create({ device: route }) });
    }
  }

  /** Sends all that has been printed, so that it is ahead of the next command. */
  finishPrinting(): void {
    this.#streams.forEach((stream) => stream.finish());
  }

  /** For each of the board's pauses. */
  tend(): void {
    this.#streams.forEach((stream) => stream.trickle());
    this.#inbox.tend();
  }

  /** What a printer's port shows as "ready to send". */
  canPrint(device: number = Device.localPrinter): boolean {
    return this.#streamTo(device).hasRoom;
  }

  /** For a program that writes straight to a printer port. */
  printUnchecked(device: number, byte: number): void {
    this.#machine.noteProgress();
    this.#streamTo(device).add(byte);
  }

  carry(state: Carrier): void {
    state.parts({ inbox: this.#inbox });
    for (const route of state.value("routes", [...this.#streams.keys()])) {
      state.parts({ [route]: this.#streamTo(route) });
    }
  }

  /** The board's own printer ports lead to its user's paper tray, which the master keeps. */
  #routeOf(device: number): number {
    const { slaveNumber = 0 } = this.#machine.link;
    return LOCAL_PRINTERS.includes(device) ? deviceOfSlave(slaveNumber, device) : device;
  }

  #streamTo(device: number): PrintStream {
    const route = this.#routeOf(device);
    const stream =
      this.#streams.get(route) ?? new PrintStream(this.#machine, () => this.#routeOf(device));
    this.#streams.set(route, stream);
    return stream;
  }

  *#dispatch(operation: number, device: number, byte?: number): Task<ValuesOf<typeof dispatchIo>> {
    const { link } = this.#machine;
    const data = Uint8Array.from(byte === undefined ? [] : [byte]);
    const slave = link.slaveNumber;
    const answer = yield* link.exchange(
      dispatchIo.create({ operation, device, slave, count: data.length, data }),
    );
    return dispatchIo.read(answer.command);
  }
}
