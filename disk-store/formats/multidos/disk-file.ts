// An open file. It finds its granules in the directory each time, so that one which has been killed
// or replaced meanwhile can never write to another file's.
import { DiskCode } from "#protocol";
import type { Task } from "#task";
import { DiskError } from "../errors.ts";
import type { StateCarrier } from "../state-carrier.ts";
import { chainPatches, chooseGranules, growthPatches, sectorsOfFile } from "./allocation.ts";
import type { Directory, FileEntry } from "./directory.ts";
import { DosCode, DosError, isDosError } from "./errors.ts";
import { DOS_SECTOR_SIZE, dosSectorsFor, granuleBytes, granulesFor } from "./geometry.ts";
import type { Medium, Need } from "./medium.ts";
import { MAX_FILE_BYTES, type Attributes } from "./record.ts";
import { SECTORS_PER_TRIP } from "./sector-buffers.ts";

/** A growing file takes granules ahead of need, and `close` gives back what it did not use. */
const FEWEST_GRANULES_AHEAD = 8;
const LARGEST_SHARE_AHEAD = 1 / 8;
const SECTORS_AFTER_A_SEEK = 8;

export class DiskFile {
  readonly slot: number;
  /** In bytes. The directory learns it at `close`. */
  size: number;

  readonly #medium: Medium;
  #generation: number;
  #entry: FileEntry;
  #resizings: number;
  #isClaimed = false;
  #isChanged = false;
  #nextSector = 0;

  constructor(medium: Medium, entry: FileEntry) {
    this.#medium = medium;
    this.#entry = entry;
    this.#generation = medium.generationOf(entry.slot);
    this.#resizings = medium.resizingsOf(entry.slot);
    this.slot = entry.slot;
    this.size = entry.size;
  }

  /** What the directory says of it, or last said. */
  get entry(): FileEntry {
    if (!this.isGone) {
      this.#entry = this.#medium.known?.fileAt(this.slot) ?? this.#entry;
    }
    return this.#entry;
  }

  get isGone(): boolean {
    return this.#medium.generationOf(this.slot) !== this.#generation;
  }

  /** Whatever the file's granules hold, whether or not `size` reaches that far. */
  readSectors(first: number, count: number): Task<Uint8Array> {
    return this.#medium.reading(() => this.#readSectors(first, count));
  }

  /**
   * Makes this board the file's one writer until `close`, as every write does. Says whether what was
   * read of it before may be out of date. It refuses a file whose end someone else has moved, since
   * closing it would undo their work, unless it is to take the file `asItIsNow`.
   */
  *claim({ asItIsNow = false } = {}): Task<boolean> {
    const medium = this.#medium;
    medium.checkWritable();
    const isNewLease = yield* medium.claim(this.#entryIn(yield* medium.directory()));
    const directory = yield* medium.directory();
    if (asItIsNow && this.#isResized) {
      this.#resizings = medium.resizingsOf(this.slot);
      this.size = this.entry.size;
    }
    try {
      this.#entryToWrite(directory);
    } catch (error) {
      if (isNewLease) {
        medium.release(this.slot);
      }
      throw error;
    }
    this.#isClaimed = true;
    return isNewLease;
  }

  carry(state: StateCarrier): void {
    this.size = state.value("size", this.size);
    this.#generation = state.value("generation", this.#generation);
    this.#entry = state.value("entry", this.#entry);
    this.#resizings = state.value("resizings", this.#resizings);
    this.#isClaimed = state.value("isClaimed", this.#isClaimed);
    this.#isChanged = state.value("isChanged", this.#isChanged);
    this.#nextSector = state.value("nextSector", this.#nextSector);
  }

  *#readSectors(first: number, count: number): Task<Uint8Array> {
    const { granules, size } = this.#entryIn(yield* this.#medium.directory());
    const sectorsFrom = (length: number): number[] =>
      sectorsOfFile(this.#medium.geometry, granules, first, length);
    const sectors = sectorsFrom(count);
    // Beyond the end that another writer has left, granules may still hold some other file's data.
    if (sectors.length < count || (this.#isResized && first + count > dosSectorsFor(size))) {
      throw new DosError(DosCode.noRecord);
    }
    const wanted = first === this.#nextSector ? SECTORS_PER_TRIP : SECTORS_AFTER_A_SEEK;
    const ahead = Math.min(wanted, dosSectorsFor(this.size) - first);
    this.#nextSector = first + count;
    if (ahead > count && !sectors.every((sector) => this.#medium.holds(sector))) {
      yield* this.#readAhead(sectorsFrom(ahead));
    }
    return yield* this.#medium.read(sectors);
  }

  /** `data` is whole sectors. It leaves `size` alone, for a caller that keeps its own. */
  *writeSectors(first: number, data: Uint8Array): Task<void> {
    this.#medium.checkWritable();
    yield* this.extend(first * DOS_SECTOR_SIZE + data.length);
    const count = data.length / DOS_SECTOR_SIZE;
    const sectors = sectorsOfFile(this.#medium.geometry, this.entry.granules, first, count);
    yield* this.#medium.write(sectors, data, this.slot);
    this.#isChanged = true;
  }

  /** Fewer bytes, or none, at the end of the file. */
  *read(position = 0, length = Infinity): Task<Uint8Array> {
    const end = Math.min(position + length, this.size);
    if (end <= position) {
      return new Uint8Array(0);
    }
    const first = Math.floor(position / DOS_SECTOR_SIZE);
    const bytes = yield* this.readSectors(first, dosSectorsFor(end) - first);
    return bytes.subarray(position - first * DOS_SECTOR_SIZE, end - first * DOS_SECTOR_SIZE);
  }

  /** A gap after the end of the file is filled with zeros. A full disk changes nothing. */
  *write(position: number, data: Uint8Array): Task<void> {
    this.#medium.checkWritable();
    if (data.length === 0) {
      return;
    }
    const end = position + data.length;
    yield* this.extend(end);
    const first = Math.floor(Math.min(position, this.size) / DOS_SECTOR_SIZE);
    const start = first * DOS_SECTOR_SIZE;
    const bytes = new Uint8Array(dosSectorsFor(end) * DOS_SECTOR_SIZE - start);
    bytes.set(yield* this.read(start, position - start));
    bytes.set(data, position - start);
    bytes.set(yield* this.read(end, start + bytes.length - end), end - start);
    yield* this.writeSectors(first, bytes);
    this.size = Math.max(this.size, end);
  }

  /** Makes sure of granules for this many bytes. `size` stays. */
  *extend(byteCount: number): Task<void> {
    const needed = granulesFor(this.#medium.geometry, byteCount);
    if (byteCount > MAX_FILE_BYTES) {
      throw new DosError(DosCode.diskFull);
    }
    yield* this.claim();
    const lacking = needed - this.entry.granules.length;
    if (lacking <= 0) {
      return;
    }
    const need: Need = {
      choose: (directory) => {
        const { granules } = this.#entryToWrite(directory);
        const free = directory.freeGranules();
        const share = Math.floor(free.length * LARGEST_SHARE_AHEAD);
        const ahead = Math.min(Math.max(FEWEST_GRANULES_AHEAD, granules.length), share);
        return chooseGranules(directory, free, Math.max(lacking, ahead), granules.at(-1));
      },
      fewest: lacking,
    };
    yield* this.#medium.change(
      (directory, { granules, slots }) => {
        const file = this.#entryToWrite(directory);
        if (file.granules.length >= needed) {
          return { patches: [] };
        }
        try {
          return { patches: growthPatches(directory, file, granules, slots) };
        } catch (error) {
          if (!isDosError(error, DosCode.cannotExtend)) {
            throw error;
          }
          return { patches: growthPatches(directory, file, granules.slice(0, lacking), slots) };
        }
      },
      { need },
    );
    this.#isChanged = true;
  }

  /** Takes effect on the disk at `close`. */
  truncate(size: number): void {
    this.#isChanged ||= size < this.size;
    this.size = Math.min(this.size, size);
  }

  /**
   * Makes the data durable, then enters the size and frees the granules beyond it. A file that
   * was only read is left alone, unless `always`. It may be used, and closed, again.
   */
  *close(changes: Partial<Attributes> = {}, { always = false } = {}): Task<void> {
    try {
      if (always || this.#isChanged) {
        yield* this.#enterSize(changes);
      }
    } finally {
      this.release();
    }
  }

  /** Lets other boards write the file, unless data is still held back for it. */
  release(): void {
    if (this.#isClaimed && !this.isGone) {
      this.#medium.release(this.slot);
    }
    this.#isClaimed = false;
  }

  get #isResized(): boolean {
    return this.#medium.resizingsOf(this.slot) !== this.#resizings;
  }

  *#enterSize(changes: Partial<Attributes>): Task<void> {
    const { geometry } = this.#medium;
    this.#medium.checkWritable(DosCode.directoryWrite);
    yield* this.claim();
    yield* this.#medium.change((directory) => {
      const file = this.#entryToWrite(directory);
      const record = directory.record(this.slot);
      record.attributes = { ...record.attributes, ...changes };
      record.size = Math.min(this.size, file.granules.length * granuleBytes(geometry));
      const granules = file.granules.slice(0, granulesFor(geometry, record.size));
      const slots = [file.slot, ...file.extendedSlots];
      // The size shrinks before the extents do.
      return { patches: chainPatches(geometry, record, granules, slots).reverse() };
    });
    this.#isChanged = false;
  }

  /** A bad sector further on is not this read's failure. */
  *#readAhead(sectors: readonly number[]): Task<void> {
    try {
      yield* this.#medium.read(sectors);
    } catch (error) {
      if (!isDosError(error, DosCode.parityOnRead, DosCode.recordNotFoundOnRead)) {
        throw error;
      }
    }
  }

  #entryToWrite(directory: Directory): FileEntry {
    const entry = this.#entryIn(directory);
    if (this.#isResized) {
      const reason = `Someone else has written ${entry.name} since it was opened.`;
      this.#medium.tell(reason);
      throw new DosError(DosCode.accessDenied, undefined, new DiskError(DiskCode.held, reason));
    }
    return entry;
  }

  #entryIn(directory: Directory): FileEntry {
    const entry = directory.fileAt(this.slot);
    if (!entry || this.isGone) {
      throw new DosError(DosCode.fileNotFound);
    }
    return entry;
  }
}
