// The file lock table (MDZ/OS manual §4.4). A file is known by where it starts on its drive.
import { overlaps, type Extent } from "#disk-store/formats/segment-file";
import { FileLockCode } from "#protocol";
import { Lasting } from "../lasting/lasting.ts";
import type { Holding, Slave, SlaveFinder } from "../slave.ts";

export const FILES_PER_SLAVE = 8;

const MAX_HANDLE = 0xffff;

export interface OpenFile {
  readonly handle: number;
  readonly drive: number;
  readonly address: number;
  /** A slave is here once for each time that it has opened the file. */
  openers: Slave[];
  lockedBy: Slave | undefined;
}

interface SavedLocks {
  readonly lastHandle: number;
  readonly files: (Omit<OpenFile, "openers" | "lockedBy"> & {
    openers: number[];
    lockedBy?: number;
  })[];
}

export class FileLocks extends Lasting<SavedLocks> implements Holding {
  readonly #files = new Map<number, OpenFile>();
  #lastHandle = 0;

  /** Returns the handle, or undefined if the slave has all the files open that it may. */
  open(slave: Slave, drive: number, address: number): number | undefined {
    const files = [...this.#files.values()];
    const opened = files.flatMap((file) => file.openers).filter((opener) => opener === slave);
    if (opened.length >= FILES_PER_SLAVE) {
      return undefined;
    }
    const file = this.#find(drive, address) ?? this.#add(drive, address);
    file.openers.push(slave);
    this.markChanged();
    return file.handle;
  }

  /** The slaves that have this file open. */
  openersOf(drive: number, address: number): readonly Slave[] {
    return this.#find(drive, address)?.openers ?? [];
  }

  /** The slaves that have any file open there. */
  openersWithin(extent: Extent): Slave[] {
    return [...this.#files.values()]
      .filter(({ drive, address }) => overlaps(extent, { drive, offset: address, sectors: 1 }))
      .flatMap(({ openers }) => openers);
  }

  /** Who has locked the file that starts there. */
  holderOf(drive: number, address: number): Slave | undefined {
    return this.#find(drive, address)?.lockedBy;
  }

  lock(slave: Slave, handle: number): number {
    return this.#setLock(slave, handle, slave);
  }

  unlock(slave: Slave, handle: number): number {
    return this.#setLock(slave, handle, undefined);
  }

  close(slave: Slave, handle: number): number {
    const file = this.#openedBy(slave, handle);
    if (!file) {
      return FileLockCode.badAddress;
    }
    file.openers.splice(file.openers.indexOf(slave), 1);
    this.#tidy(file);
    return FileLockCode.ok;
  }

  save(): SavedLocks {
    const files = [...this.#files.values()].map((file) => ({
      ...file,
      openers: file.openers.map(({ number }) => number),
      lockedBy: file.lockedBy?.number,
    }));
    return { lastHandle: this.#lastHandle, files };
  }

  restore({ lastHandle, files }: SavedLocks, findSlave: SlaveFinder): void {
    this.#lastHandle = lastHandle;
    this.#files.clear();
    for (const file of files) {
      this.#files.set(file.handle, {
        ...file,
        openers: file.openers.map(findSlave),
        lockedBy: file.lockedBy === undefined ? undefined : findSlave(file.lockedBy),
      });
    }
  }

  lockedBy(slave: Slave): Readonly<OpenFile>[] {
    return [...this.#files.values()].filter((file) => file.lockedBy === slave);
  }

  releaseAll(slave: Slave): void {
    for (const file of this.#files.values()) {
      file.openers = file.openers.filter((opener) => opener !== slave);
      this.#tidy(file);
    }
  }

  #find(drive: number, address: number): OpenFile | undefined {
    return [...this.#files.values()].find(
      (file) => file.drive === drive && file.address === address,
    );
  }

  #add(drive: number, address: number): OpenFile {
    // Handles go round, so that a stale one does not name the next file.
    do {
      this.#lastHandle = (this.#lastHandle % MAX_HANDLE) + 1;
    } while (this.#files.has(this.#lastHandle));
    const file = { handle: this.#lastHandle, drive, address, openers: [], lockedBy: undefined };
    this.#files.set(file.handle, file);
    return file;
  }

  #openedBy(slave: Slave, handle: number): OpenFile | undefined {
    const file = this.#files.get(handle);
    return file?.openers.includes(slave) ? file : undefined;
  }

  #setLock(slave: Slave, handle: number, holder: Slave | undefined): number {
    const file = this.#openedBy(slave, handle);
    if (!file) {
      return FileLockCode.badAddress;
    }
    if (file.lockedBy && file.lockedBy !== slave) {
      return FileLockCode.locked;
    }
    file.lockedBy = holder;
    this.markChanged();
    return FileLockCode.ok;
  }

  #tidy(file: OpenFile): void {
    this.markChanged();
    if (file.lockedBy && !file.openers.includes(file.lockedBy)) {
      file.lockedBy = undefined;
    }
    if (file.openers.length === 0) {
      this.#files.delete(file.handle);
    }
  }
}
