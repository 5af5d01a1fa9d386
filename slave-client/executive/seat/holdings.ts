// What the program believes that it holds, as its frames show. After a new seat, this gate leads
// its old handles to the new ones, and refuses any write that relies on a lock that was lost.
import {
  CARRY,
  chooseOption,
  diskAccess,
  diskAccessFields,
  DiskCode,
  DiskOperation,
  DOUBLE_DENSITY,
  driveLock,
  FileLockCode,
  fileLocking,
  FileLockOperation,
  guardedWrite,
  LOCKED_FOR_FORMATTING,
  MenuCode,
  storeDiskTable,
  TableCode,
  TableOperation,
  type Frame,
} from "#protocol";
import type { Carrier } from "../../board/carrier.ts";
import type { LinkGate, MasterLink, Request } from "../../board/master-link.ts";
import type { LogicalDrives } from "../logical-drives.ts";

export interface OpenFile {
  readonly drive: number;
  readonly address: number;
  /** The handle that the program was given. */
  readonly knownAs: number;
  /** The handle that the master has for it now. */
  handle: number;
  isLocked: boolean;
  /** A lock may guard any file, so nothing is written until the program lets this one go. */
  isLockLost?: boolean;
}

function isWrite(command: Uint8Array): boolean {
  const isTransfer = command[0] === diskAccess.number || command[0] === guardedWrite.number;
  return isTransfer && diskAccessFields.operation.get(command) !== DiskOperation.read;
}

function logicalDriveOf(command: Uint8Array): number {
  return diskAccessFields.logicalDrive.get(command) & ~DOUBLE_DENSITY;
}

export class Holdings implements LinkGate {
  /** One for each opening, of which the master allows eight. */
  files: OpenFile[] = [];
  /** The physical drives that the program has locked. */
  lockedDrives: number[] = [];
  /** Those of them whose locks were lost. They take no write until it stores the locks again. */
  lostDrives: number[] = [];
  /** The logical drives that take no write until the program stores its disk table again. */
  readonly fencedDrives = new Set<number>();

  readonly #link: MasterLink;
  readonly #drives: LogicalDrives;

  constructor(link: MasterLink, drives: LogicalDrives) {
    this.#link = link;
    this.#drives = drives;
  }

  pass(request: Request): Request | Uint8Array {
    if (request.command[0] === fileLocking.number) {
      return this.#withPresentHandle(request);
    }
    if (!isWrite(request.command) || !this.#isFenced(request.command)) {
      return request;
    }
    const refusal = request.command.slice();
    diskAccess.write(refusal, { error: DiskCode.writeProtected, flags: CARRY });
    return refusal;
  }

  answered(request: Request, { command: answer }: Frame): void {
    const [number] = answer;
    const isNewTable =
      (number === storeDiskTable.number && storeDiskTable.read(answer).code === TableCode.ok) ||
      (number === chooseOption.number && chooseOption.read(answer).code === MenuCode.ok);
    if (isNewTable) {
      this.fencedDrives.clear();
    } else if (number === fileLocking.number) {
      this.#noteFileLock(request.command, answer);
    } else if (number === driveLock.number) {
      this.#noteDriveLocks(answer);
    }
  }

  carry(state: Carrier): void {
    state.fields(this as Holdings, "files", "lockedDrives", "lostDrives");
    state.contents("fencedDrives", this.fencedDrives);
  }

  #isFenced(command: Uint8Array): boolean {
    const logicalDrive = logicalDriveOf(command);
    return (
      this.fencedDrives.has(logicalDrive) ||
      this.lostDrives.includes(this.#drives.entry(logicalDrive)?.drive ?? 0) ||
      this.files.some((file) => file.isLockLost)
    );
  }

  #withPresentHandle(request: Request): Request {
    const { operation, handle } = fileLocking.read(request.command);
    const file = this.files.find(({ knownAs }) => knownAs === handle);
    if (operation === FileLockOperation.open || !file) {
      return request;
    }
    const command = request.command.slice();
    fileLocking.write(command, { handle: file.handle });
    return { command };
  }

  #noteFileLock(request: Uint8Array, answer: Uint8Array): void {
    const { operation, drive, address, handle: knownAs } = fileLocking.read(request);
    const { code, openedHandle: handle } = fileLocking.read(answer);
    const isDone = code === FileLockCode.ok;
    const openings = this.files.filter((file) => file.knownAs === knownAs);
    if (operation === FileLockOperation.open) {
      const file = { drive: drive & ~DOUBLE_DENSITY, address, knownAs: handle, handle };
      this.files.push(...(isDone ? [{ ...file, isLocked: false }] : []));
    } else if (operation === FileLockOperation.close) {
      this.files = this.files.filter((file) => file !== openings[0]);
    } else if (operation === FileLockOperation.unlock) {
      for (const file of openings) {
        file.isLocked = false;
        file.isLockLost = false;
      }
    } else if (isDone) {
      openings.forEach((file) => (file.isLocked = true));
    }
  }

  #noteDriveLocks(answer: Uint8Array): void {
    const { operation, code, locks } = driveLock.read(answer);
    if (operation === TableOperation.store && code === TableCode.ok) {
      const own = [this.#link.slaveNumber, LOCKED_FOR_FORMATTING];
      this.lockedDrives = [...locks].flatMap((lock, index) =>
        own.includes(lock) ? index + 1 : [],
      );
      this.lostDrives = [];
    }
  }
}
