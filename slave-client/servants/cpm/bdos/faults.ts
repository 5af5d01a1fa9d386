// "Bdos Err On A: ...": the errors that CP/M reports itself.
import { DiskError, isDiskError } from "#disk-store/formats/errors";
import { DiskCode } from "#protocol";
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import type { Executive, Routines } from "../../../executive/executive.ts";
import { DRIVE_COUNT, ignoringDiskErrors, logicalDriveOf } from "../bios/mounts.ts";
import { driveLabel, Key, NEW_LINE } from "../characters.ts";
import { BdosError, type Fault } from "../files/errors.ts";
import { Offset } from "../memory-map.ts";
import type { Console } from "./console.ts";
import type { DiskSystem } from "./disk-system.ts";
import { isLetter } from "./drive-user.ts";

/** In the order of their handlers' addresses in the BDOS. */
const FAULTS: readonly Fault[] = ["Bad Sector", "Select", "R/O", "File R/O"];
const ADDRESS_SIZE = 2;
const LETTERS = 26;

const PROTECTED_CHOICES = "R tries again, C lets the program go on, and any other key ends it.";
const UNWRITTEN_CHOICES = "R tries again, Control-C ends the program, and any other key goes on.";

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
  /** What the user is offered, where a write has failed for a cause that may pass. */
  #choices: string | undefined;
  #wantsRetry = false;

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

  /** Returns only if the user or the program's own handler goes on. Says whether to try the call again. */
  *raise(error: unknown): Task<boolean> {
    const fault = faultOf(error);
    this.#choices = this.#choicesFor(error, fault);
    this.#wantsRetry = false;
    const { machine } = this.#executive;
    const handlers = this.#disks.bios.map.bdos + Offset.bdosErrorHandlers;
    const handler = handlers + FAULTS.indexOf(fault) * ADDRESS_SIZE;
    yield* machine.call(machine.memory.readWord(handler));
    return this.#wantsRetry;
  }

  *show(fault: Fault): Task<void> {
    const drive = this.#disks.activeDrive;
    const cause = fault === "R/O" ? yield* this.#whyReadOnly(drive) : "";
    const label = driveLabel(drive < LETTERS ? drive : drive % DRIVE_COUNT);
    const message = `Bdos Err On ${label} ${fault}${cause}`;
    yield* this.#console.print(NEW_LINE + message);
    this.#executive.report({ type: "failed", message });
  }

  carry(state: Carrier): void {
    this.#choices = state.value("choices", this.#choices);
    this.#wantsRetry = state.value("wantsRetry", this.#wantsRetry);
  }

  *#handle(fault: Fault): Task<void> {
    yield* this.show(fault);
    const choices = this.#choices;
    yield* this.#console.print(choices ? NEW_LINE + choices : "");
    const key = yield* this.#console.read();
    this.#wantsRetry = choices !== undefined && isLetter(key, "R");
    const goesOn =
      fault === "Bad Sector" ? key !== Key.controlC : choices !== undefined && isLetter(key, "C");
    if (!this.#wantsRetry && !goesOn) {
      this.#console.reboot();
    }
  }

  #choicesFor(error: unknown, fault: Fault): string | undefined {
    if (isDiskError(error, DiskCode.verify, DiskCode.notReady)) {
      return UNWRITTEN_CHOICES;
    }
    const isOwnDoing = fault === "R/O" && this.#disks.isProtected(this.#disks.activeDrive);
    return fault.endsWith("R/O") && !isOwnDoing ? PROTECTED_CHOICES : undefined;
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
