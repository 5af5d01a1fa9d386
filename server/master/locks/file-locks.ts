// The file lock table (MDZ/OS manual §4.4), which config/joemast/open-files.asm keeps. A file is
// known by where it starts on its drive. Each slave has eight entries, and the last handle follows.
//
//   1-2                 3       4-5       6
//   handle, 0 if free   drive   address   locked by this slave
import { overlaps, type Extent } from "#disk-store/formats/segment-file";
import { byte, defineLayout, flag, word } from "#protocol";
import { Processor } from "../processor/processor.ts";
import { MAX_SLAVES, TableView } from "../processor/table-view.ts";
import type { Holding, Slave, SlaveFinder } from "../slave.ts";

export const FILES_PER_SLAVE = 8;

const handleField = word(1);
const entryLayout = defineLayout(8, {
  handle: handleField,
  drive: byte(3),
  address: word(4),
  isLocked: flag(6),
});
const ROW_SIZE = FILES_PER_SLAVE * entryLayout.size;
const LAST_HANDLE = MAX_SLAVES * ROW_SIZE;
const TABLE_SIZE = LAST_HANDLE + 2;

export interface OpenFile<Opener = Slave> {
  readonly handle: number;
  readonly drive: number;
  readonly address: number;
  /** A slave is here once for each time that it has opened the file. */
  readonly openers: Opener[];
  lockedBy?: Opener | undefined;
}

interface SavedLocks {
  readonly lastHandle: number;
  readonly files: OpenFile<number>[];
}

function rowOf(slaveNumber: number): number {
  return (slaveNumber - 1) * ROW_SIZE;
}

export class FileLocks extends TableView<SavedLocks> implements Holding {
  readonly #processor: Processor;
  readonly #slaves: ReadonlyMap<number, Slave>;

  constructor(processor = new Processor(), slaves: ReadonlyMap<number, Slave> = new Map()) {
    super(processor, "open_files", TABLE_SIZE);
    this.#processor = processor;
    this.#slaves = slaves;
  }

  /** Returns the handle, or undefined if the slave has all the files open that it may. */
  open(slave: Slave, drive: number, address: number): number | undefined {
    return this.#processor.call("open_file", slave, { bc: drive, de: address }).bc || undefined;
  }

  /** Gives Command 3's code, as do `unlock` and `close`. */
  lock(slave: Slave, handle: number): number {
    return this.#processor.call("lock_file", slave, { bc: handle }).a;
  }

  unlock(slave: Slave, handle: number): number {
    return this.#processor.call("unlock_file", slave, { bc: handle }).a;
  }

  close(slave: Slave, handle: number): number {
    return this.#processor.call("close_file", slave, { bc: handle }).a;
  }

  /** The slaves that have this file open. */
  openersOf(drive: number, address: number): readonly Slave[] {
    return this.#find(drive, address)?.openers ?? [];
  }

  /** The slaves that have any file open there. */
  openersWithin(extent: Extent): Slave[] {
    return this.#files()
      .filter(({ drive, address }) => overlaps(extent, { drive, offset: address, sectors: 1 }))
      .flatMap(({ openers }) => openers);
  }

  /** Who has locked the file that starts there. */
  holderOf(drive: number, address: number): Slave | undefined {
    return this.#find(drive, address)?.lockedBy;
  }

  lockedBy(slave: Slave): Readonly<OpenFile>[] {
    return this.#files().filter((file) => file.lockedBy === slave);
  }

  save(): SavedLocks {
    const files = new Map<number, OpenFile<number>>();
    for (let offset = 0; offset < LAST_HANDLE; offset += entryLayout.size) {
      if (this.byte(offset) === 0 && this.byte(offset + 1) === 0) {
        continue;
      }
      const { isLocked, ...place } = entryLayout.read(this.bytes.subarray(offset));
      const opener = Math.floor(offset / ROW_SIZE) + 1;
      const file: OpenFile<number> = files.get(place.handle) ?? { ...place, openers: [] };
      files.set(file.handle, file);
      file.openers.push(opener);
      if (isLocked) {
        file.lockedBy = opener;
      }
    }
    const lastHandle = handleField.get(this.bytes.subarray(LAST_HANDLE));
    return { lastHandle, files: [...files.values()] };
  }

  restore({ lastHandle, files }: SavedLocks, findSlave: SlaveFinder): void {
    const table = new Uint8Array(TABLE_SIZE);
    for (const { openers, lockedBy, ...place } of files) {
      openers.forEach((opener, index) => {
        let offset = rowOf(findSlave(opener).number);
        while (handleField.get(table.subarray(offset)) !== 0) {
          offset += entryLayout.size;
        }
        const isLocked = opener === lockedBy && openers.indexOf(opener) === index;
        entryLayout.write(table.subarray(offset), { ...place, isLocked });
      });
    }
    handleField.set(table.subarray(LAST_HANDLE), lastHandle);
    this.put(0, table);
  }

  releaseAll(slave: Slave): void {
    this.put(rowOf(slave.number), new Uint8Array(ROW_SIZE));
  }

  protected allows(slave: Slave, offset: number): boolean {
    return offset >= LAST_HANDLE || offset - (offset % ROW_SIZE) === rowOf(slave.number);
  }

  #files(): OpenFile[] {
    return this.save().files.map(({ openers, lockedBy = 0, ...place }) => ({
      ...place,
      openers: openers.flatMap((number) => this.#slaves.get(number) ?? []),
      lockedBy: this.#slaves.get(lockedBy),
    }));
  }

  #find(drive: number, address: number): OpenFile | undefined {
    return this.#files().find((file) => file.drive === drive && file.address === address);
  }
}
