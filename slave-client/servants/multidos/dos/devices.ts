// Bytes to and from the five devices, through whatever driver each one's DCB names.
import type { Task } from "../../../../disk-store/formats/task.ts";
import { Device } from "../../../../protocol/index.ts";
import type { Executive } from "../../../executive/executive.ts";
import type { Computer } from "../machine/computer.ts";
import { Dcb } from "../machine/control-blocks.ts";
import type { KeyboardDriver } from "../machine/keyboard-driver.ts";
import type { Resident } from "../machine/resident.ts";
import type { VideoDriver } from "../machine/video-driver.ts";
import { keepingRegisters } from "./registers.ts";

export const DCB_LABELS = {
  KI: "KBDCB",
  DO: "VODCB",
  PR: "PRDCB",
  SI: "SIDCB",
  SO: "SODCB",
} as const;
export type DeviceName = keyof typeof DCB_LABELS;
export const DEVICE_NAMES = Object.keys(DCB_LABELS) as DeviceName[];

/** The shared spooler, and the user's own paper tray. */
export const PARALLEL_PORT = Device.masterPrinter;
export const SERIAL_PORT = Device.localPrinter;

/** What a driver finds in B. */
const Request = { input: 1, output: 2 } as const;
/** About what the ROM takes to show a character. */
const DRIVER_T_STATES = 600;

const CARRIAGE_RETURN = 0x0d;
const LINE_FEED = 0x0a;

/** An input driver ignores the byte, and gives one or zero. An output driver gives it back. */
type Driver = (byte: number) => Task<number>;

export interface DeviceParts {
  readonly executive: Executive;
  readonly resident: Resident;
  readonly keyboard: KeyboardDriver;
  readonly video: VideoDriver;
}

/** A TRS-80's printer feeds a line at each carriage return, and the spooler's does not. */
export function withLineFeed(byte: number): number[] {
  return byte === CARRIAGE_RETURN ? [byte, LINE_FEED] : [byte];
}

export class Devices {
  /** Each is the resident routine of the device's name. */
  readonly drivers: Readonly<Record<DeviceName, Driver>>;
  readonly #computer: Computer;
  readonly #parts: DeviceParts;

  constructor(computer: Computer, parts: DeviceParts) {
    this.#computer = computer;
    this.#parts = parts;
    this.drivers = {
      KI: () => parts.keyboard.scan(),
      *DO(byte) {
        parts.video.put(byte);
        yield* computer.machine.spend(DRIVER_T_STATES);
        return byte;
      },
      PR: (byte) => this.#print(PARALLEL_PORT, byte),
      *SI() {
        return 0;
      },
      SO: (byte) => this.#print(SERIAL_PORT, byte),
    };
  }

  /** Undefined on a model that lacks the device. */
  dcbOf(device: DeviceName): number | undefined {
    return this.#computer.at[DCB_LABELS[device]];
  }

  *get(device: "KI" | "SI"): Task<number> {
    const dcb = this.dcbOf(device);
    return dcb === undefined ? 0 : yield* this.getFrom(dcb);
  }

  *put(device: "DO" | "PR" | "SO", byte: number): Task<void> {
    const dcb = this.dcbOf(device);
    if (dcb !== undefined) {
      yield* this.putTo(dcb, byte);
    }
  }

  getFrom(dcb: number): Task<number> {
    return this.#drive(dcb, Request.input, 0);
  }

  *putTo(dcb: number, byte: number): Task<void> {
    yield* this.#drive(dcb, Request.output, byte);
  }

  /** Ends the print job, so that the spooler lets it out. */
  endPrinting(): void {
    this.#parts.executive.devices.release();
  }

  #drive(dcb: number, request: number, byte: number): Task<number> {
    const { machine, memory } = this.#computer;
    const address = memory.readWord(dcb + Dcb.driver);
    const own = DEVICE_NAMES.find((name) => this.#parts.resident.addressOf(name) === address);
    if (own) {
      return this.drivers[own](byte);
    }
    return keepingRegisters(machine, function* () {
      Object.assign(machine.registers, { ix: dcb, a: byte, b: request, c: byte });
      machine.setFlag("carry", request === Request.input);
      machine.setFlag("zero", request === Request.output);
      yield* machine.call(address);
      return machine.registers.a;
    });
  }

  *#print(port: number, byte: number): Task<number> {
    for (const sent of withLineFeed(byte)) {
      yield* this.#parts.executive.devices.output(port, sent);
    }
    return byte;
  }
}
