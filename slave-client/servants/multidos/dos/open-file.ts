// An open file, for the firmware's own programs: bytes at a position, a stream, or records.
import {
  Level,
  requireLevel,
  type Disk,
  type DiskFile,
  type FileDate,
  type FileEntry,
} from "#disk-store/formats/multidos/index";
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";

/** A file that a filespec has led to. */
export interface Found {
  readonly drive: number;
  readonly disk: Disk;
  readonly entry: FileEntry;
}

export interface Granted extends Found {
  /** What the password allows: a `Level`. */
  readonly level: number;
}

export class OpenFile {
  readonly drive: number;
  readonly disk: Disk;
  readonly level: number;
  /** Whether opening it created it. */
  readonly isNew: boolean;
  /** Where the stream and the records have got to, in bytes. */
  position = 0;

  readonly #file: DiskFile;
  readonly #today: () => FileDate;

  constructor({ drive, disk, entry, level }: Granted, today: () => FileDate, isNew = false) {
    this.drive = drive;
    this.disk = disk;
    this.level = level;
    this.isNew = isNew;
    this.#file = disk.openEntry(entry);
    this.#today = today;
  }

  get entry(): FileEntry {
    return this.#file.entry;
  }

  /** The same for the same file, however it was named. */
  get identity(): string {
    return `${this.entry.name}:${this.drive}`;
  }

  get size(): number {
    return this.#file.size;
  }

  get recordLength(): number {
    return this.entry.recordLength;
  }

  /** Fewer bytes, or none, at the end of the file. */
  *read(position: number, length: number): Task<Uint8Array> {
    requireLevel(this.level, Level.read);
    return yield* this.#file.read(position, length);
  }

  *write(position: number, data: Uint8Array): Task<void> {
    requireLevel(this.level, Level.write);
    yield* this.#file.write(position, data);
  }

  /** From `position`, which moves on. By default, one record. */
  *take(length = this.recordLength): Task<Uint8Array> {
    const data = yield* this.read(this.position, length);
    this.position += data.length;
    return data;
  }

  /** At `position`, which moves on. */
  *put(data: Uint8Array): Task<void> {
    yield* this.write(this.position, data);
    this.position += data.length;
  }

  /** Keeps other boards from writing it until `close`, and learns the size that they have left. */
  *claim(): Task<void> {
    requireLevel(this.level, Level.write);
    yield* this.#file.claim({ asItIsNow: true });
  }

  /** The directory keeps the old size until `close`. */
  *empty(): Task<void> {
    yield* this.claim();
    this.#file.truncate(0);
    this.position = 0;
  }

  /** Dates a file that has changed. It may be used, and closed, again. */
  close(): Task<void> {
    return this.#file.close({ date: this.#today() });
  }

  carry(state: Carrier): void {
    state.fields(this, "position");
    state.parts({ file: this.#file });
  }
}
