// "Bdos Err On A: ...": the errors that CP/M reports itself.
import { DiskError } from "#disk-store/formats/errors";
import { DiskCode } from "#protocol";
import type { Task } from "#task";
import type { Executive, Routines } from "../../../executive/executive.ts";
import { DRIVE_COUNT, ignoringDiskErrors, logicalDriveOf } from "../bios/mounts.ts";
import { driveLabel, Key, NEW_LINE } from "../characters.ts";
import { BdosError, type Fault } from "../files/errors.ts";
import { Address } from "../memory-map.ts";
import type { Console } from "./console.ts";
import type { DiskSystem } from "./disk-system.ts";

/** In the order of their handlers' addresses in the BDOS. */
const FAULTS: readonly Fault[] = ["Bad Sector", "Select", "R/O", "File R/O"];
const ADDRESS_SIZE = 2;

/** Throws anything that is not one of CP/M's errors. */
export function faultOf(error: unknown): Fault {
  if (error instanceof DiskError) {
    return error.code === DiskCode.writeProtected ? "R/O" : "Bad Sector";
  }
  if (error instanceof BdosError) {
    return error.fault;
  }
  throw error;
}

export class Faults {
  readonly #executive: Executive;
  readonly #console: Console;
  readonly #disks: DiskSystem;

  constructor(executive: Executive, console: Console, disks: DiskSystem) {
    this.#executive = executive;
    this.#console = console;
    this.#disks = disks;
  }

  /** The handlers that stand until a program puts in its own. */
  get routines(): Routines {
    return {
      "cpm.bad-sector": () => this.#handle("Bad Sector"),
      "cpm.bad-drive": () => this.#handle("Select"),
      "cpm.read-only-disk": () => this.#handle("R/O"),
      "cpm.read-only-file": () => this.#handle("File R/O"),
    };
  }

  /** Returns only if the user or the program's own handler chooses to go on. */
  *raise(fault: Fault): Task<void> {
    const { machine } = this.#executive;
    const handler = Address.errorHandlers + FAULTS.indexOf(fault) * ADDRESS_SIZE;
    yield* machine.call(machine.memory.readWord(handler));
  }

  *show(fault: Fault): Task<void> {
    const drive = this.#disks.activeDrive;
    const cause = fault === "R/O" ? yield* this.#whyReadOnly(drive) : "";
    const label = driveLabel(drive % DRIVE_COUNT);
    yield* this.#console.print(`${NEW_LINE}Bdos Err On ${label} ${fault}${cause}`);
  }

  *#handle(fault: Fault): Task<void> {
    yield* this.show(fault);
    const key = yield* this.#console.read();
    if (fault !== "Bad Sector" || key === Key.controlC) {
      this.#console.reboot();
    }
  }

  *#whyReadOnly(drive: number): Task<string> {
    const { drives } = this.#executive;
    if (!drives.status(logicalDriveOf(drive))?.readOnly) {
      return "";
    }
    const status = yield* ignoringDiskErrors(drives.refresh(logicalDriveOf(drive)));
    if (!status?.writer) {
      return "";
    }
    const writer = yield* this.#executive.identify(status.writer);
    return ` (${writer.accountName} has ${status.segmentName} at slave ${writer.slave})`;
  }
}
