// Bytes to and from the five devices, through whatever driver each one's DCB names.
import { bytesOf, Device } from "#protocol";
import type { Task } from "#task";
import type { Executive } from "../../../executive/executive.ts";
import {
  Dcb,
  type Computer,
  type KeyboardDriver,
  type Resident,
  type VideoDriver,
} from "../../trs80/index.ts";
import { dcbOf, DEVICE_NAMES, type DeviceName } from "./device-names.ts";
import type { DoFiles } from "./do-files.ts";
import { linesOfFailure } from "./errors.ts";
import { hasFlag } from "./flags.ts";
import { Printer } from "./printer.ts";
import { keepingRegisters } from "./registers.ts";
import { Routing } from "./routing.ts";

export { DEVICE_NAMES, type DeviceName };

/** The shared spooler, and the user's own paper tray. */
export const PARALLEL_PORT = Device.masterPrinter;
export const SERIAL_PORT = Device.localPrinter;

/** The resident routine that is the driver of a device which is routed to a file. */
export const FILE_DRIVER = "toFile";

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
  readonly doFiles: DoFiles;
}

/** A TRS-80's printer feeds a line at each carriage return, and the spooler's does not. */
export function withLineFeed(byte: number): number[] {
  return byte === CARRIAGE_RETURN ? [byte, LINE_FEED] : [byte];
}

export class Devices {
  /** Each is the resident routine of the device's name. */
  readonly drivers: Readonly<Record<DeviceName, Driver>>;
  readonly printer: Printer;
  readonly routing: Routing;
  readonly #computer: Computer;
  readonly #parts: DeviceParts;
  readonly #byDcb: ReadonlyMap<number | undefined, DeviceName>;
  readonly #byDriver: ReadonlyMap<number, DeviceName>;

  constructor(computer: Computer, parts: DeviceParts) {
    const { resident } = parts;
    const printer = new Printer(computer, {
      put: (byte) => this.#putOnPaper(byte),
      endLine: () => this.#endPaperLine(),
    });
    this.#computer = computer;
    this.#parts = parts;
    this.#byDcb = new Map(DEVICE_NAMES.map((name) => [this.dcbOf(name), name]));
    this.#byDriver = new Map(DEVICE_NAMES.map((name) => [resident.addressOf(name), name]));
    this.printer = printer;
    this.routing = new Routing(computer, resident.addressOf(FILE_DRIVER));
    this.drivers = {
      KI: () => parts.keyboard.scan(),
      *DO(byte) {
        if (!parts.doFiles.isDisplayDark) {
          parts.video.put(byte);
        }
        yield* computer.machine.spend(DRIVER_T_STATES);
        return byte;
      },
      *PR(byte) {
        yield* printer.put(byte);
        return byte;
      },
      *SI() {
        return 0;
      },
      SO: (byte) => this.#putOnSerialPort(byte),
    };
  }

  /** Undefined on a model that lacks the device. */
  dcbOf(device: DeviceName): number | undefined {
    return dcbOf(this.#computer, device);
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

  *getFrom(dcb: number): Task<number> {
    const { doFiles } = this.#parts;
    const isFromFile = dcb === this.#computer.at.KBDCB && doFiles.isActive;
    const key = isFromFile ? yield* doFiles.nextKey() : undefined;
    return key ?? (yield* this.#drive(dcb, Request.input, 0));
  }

  *putTo(dcb: number, byte: number): Task<void> {
    yield* this.#drive(dcb, Request.output, byte);
    const device = this.#byDcb.get(dcb);
    for (const listener of device ? this.routing.listenersOf(device) : []) {
      const listenerDcb = this.dcbOf(listener);
      if (listenerDcb !== undefined) {
        yield* this.#drive(listenerDcb, Request.output, byte);
      }
    }
  }

  /** To the file that the DCB's device is routed to. */
  *putInFile(dcb: number, byte: number): Task<number> {
    const device = this.#byDcb.get(dcb);
    const file = device && this.routing.fileOf(device);
    if (file) {
      yield* this.#unroutingOnFailure(file.put(byte));
    }
    // Nothing else here counts time, and a long listing must let the host have its turns.
    yield* this.#computer.machine.spend(DRIVER_T_STATES);
    return byte;
  }

  /** Brings the files that devices are routed to up to date. */
  *saveRoutedFiles(): Task<void> {
    for (const file of this.routing.files) {
      yield* this.#unroutingOnFailure(file.flush());
    }
  }

  /** Ends the print job, so that the spooler lets it out. */
  endPrinting(): void {
    this.#parts.executive.devices.release();
  }

  #drive(dcb: number, request: number, byte: number): Task<number> {
    const { machine, memory } = this.#computer;
    const address = memory.readWord(dcb + Dcb.driver);
    const own = this.#byDriver.get(address);
    if (own) {
      return this.drivers[own](byte);
    }
    if (address === this.#parts.resident.addressOf(FILE_DRIVER)) {
      return this.putInFile(dcb, byte);
    }
    return keepingRegisters(machine, function* () {
      Object.assign(machine.registers, { ix: dcb, a: byte, b: request, c: byte });
      machine.setFlag("carry", request === Request.input);
      machine.setFlag("zero", request === Request.output);
      yield* machine.call(address);
      return machine.registers.a;
    });
  }

  /** The program that is printing cannot be told, so the user is. */
  *#unroutingOnFailure(writing: Task<void>): Task<void> {
    try {
      yield* writing;
    } catch (error) {
      const message = ["", ...linesOfFailure(error), "ROUTE is ended.", ""].join("\r");
      this.routing.unrouteAll();
      bytesOf(message).forEach((code) => this.#parts.video.put(code));
    }
  }

  *#putOnPaper(byte: number): Task<void> {
    const serialDcb = this.dcbOf("SO");
    if (!hasFlag(this.#computer, "printsToSerial")) {
      yield* this.#parts.executive.devices.output(PARALLEL_PORT, byte);
    } else if (serialDcb === undefined || this.#isSerialRoutedToPrinter) {
      yield* this.#putOnSerialPort(byte);
    } else {
      yield* this.#drive(serialDcb, Request.output, byte);
    }
  }

  get #isSerialRoutedToPrinter(): boolean {
    return this.#byDriver.get(this.routing.driverOf("SO")) === "PR";
  }

  *#endPaperLine(): Task<void> {
    yield* this.#putOnPaper(CARRIAGE_RETURN);
    if (!hasFlag(this.#computer, "printsToSerial") || hasFlag(this.#computer, "addsLineFeed")) {
      yield* this.#putOnPaper(LINE_FEED);
    }
  }

  *#putOnSerialPort(byte: number): Task<number> {
    const hasOwnLineFeeds =
      hasFlag(this.#computer, "printsToSerial") && hasFlag(this.#computer, "addsLineFeed");
    for (const sent of hasOwnLineFeeds ? [byte] : withLineFeed(byte)) {
      yield* this.#parts.executive.devices.output(SERIAL_PORT, sent);
    }
    return byte;
  }
}
