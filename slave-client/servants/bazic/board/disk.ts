// A segment or floppy that baZic has a file on. It is known by its place, not by a logical drive,
// so that a change of the disk table can never lead an open file onto another segment.
import { DiskError } from "#disk-store/formats/errors";
import type { Volume } from "#disk-store/formats/volume";
import {
  DiskCode,
  FileLockCode,
  fileLocking,
  FileLockOperation,
  LOGICAL_DRIVES,
  type DiskTableEntry,
} from "#protocol";
import type { Task } from "#task";
import type { Executive } from "../../../executive/executive.ts";
import { fail } from "../errors.ts";
import type { HostDisk, HostLock } from "../host.ts";

function keyOf(entry: DiskTableEntry | undefined): string {
  return `${entry?.drive}:${entry?.offset}`;
}

export class BoardDisk implements HostDisk {
  readonly key: string;
  readonly place: DiskTableEntry;
  readonly #executive: Executive;

  constructor(executive: Executive, place: DiskTableEntry) {
    this.#executive = executive;
    this.place = place;
    this.key = keyOf(place);
  }

  volume(): Task<Volume> {
    return this.#executive.drives.open(this.#logicalDrive());
  }

  lastDirectory(): Uint8Array | undefined {
    return this.#executive.drives.lastDirectory(this.#logicalDrive());
  }

  isReadOnly(): boolean {
    return this.#executive.drives.entry(this.#logicalDrive())?.readOnly ?? true;
  }

  /** Command 3. Commands reach the master in order, so nothing waits for a release. */
  *openLock(address: number): Task<HostLock> {
    const { link } = this.#executive.machine;
    const { drive, offset } = this.place;
    const opened = yield* link.exchange(
      fileLocking.create({ operation: FileLockOperation.open, drive, address: offset + address }),
    );
    const { code, openedHandle: handle } = fileLocking.read(opened.command);
    if (code !== FileLockCode.ok) {
      fail("FILE");
    }
    return this.lockOf(handle);
  }

  lockOf(handle: number): HostLock {
    const { link } = this.#executive.machine;
    const command = (operation: number): Uint8Array => fileLocking.create({ operation, handle });
    return {
      handle,
      *take() {
        const answer = yield* link.exchange(command(FileLockOperation.lock));
        const { code: outcome } = fileLocking.read(answer.command);
        return outcome === FileLockCode.ok || (outcome !== FileLockCode.locked && fail("FILE"));
      },
      release: () => void link.submit({ command: command(FileLockOperation.unlock) }),
      close: () => void link.submit({ command: command(FileLockOperation.close) }),
    };
  }

  #logicalDrive(): number {
    const { drives } = this.#executive;
    const logicalDrive = LOGICAL_DRIVES.find((drive) => keyOf(drives.entry(drive)) === this.key);
    if (logicalDrive === undefined) {
      throw new DiskError(DiskCode.fileError);
    }
    return logicalDrive;
  }
}
