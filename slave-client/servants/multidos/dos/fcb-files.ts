// Reading and writing through an FCB and its program's buffer.
import {
  DOS_SECTOR_SIZE,
  DosCode,
  DosError,
  dosSectorsFor,
  Level,
  MAX_FILE_BYTES,
  requireLevel,
  type Disk,
  type DiskFile,
  type FileDate,
} from "#disk-store/formats/multidos/index";
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import type { Memory } from "../../../z80/index.ts";
import { Fcb, FcbAt, State } from "./fcb.ts";
import type { NumberedDrives } from "./numbered-drives.ts";
import type { Granted } from "./open-file.ts";
import { carryDisk, makeSystemDisk } from "./own-disks.ts";

/** A program that opens a growing file again and again must not make the list endless. */
const MOST_SIZES_KEPT = 16;

/** What an FCB has no room for. There is at most one for each slot of each drive. */
interface Handle {
  readonly disk: Disk;
  readonly file: DiskFile;
  /** The sizes that FCBs were opened with. One that has any other has been told to change it. */
  sizes: number[];
  /** Which buffer was last filled, and with which sector, since a program may move NRN itself. */
  buffered?: { readonly buffer: number; readonly sector: number };
}

/** One call's work on an FCB that is open. */
export class FcbFile {
  readonly fcb: Fcb;
  readonly #handle: Handle;
  readonly #memory: Memory;

  constructor(fcb: Fcb, handle: Handle, memory: Memory) {
    this.fcb = fcb;
    this.#handle = handle;
    this.#memory = memory;
    handle.file.size = fcb.size;
  }

  *readSector(): Task<void> {
    const { fcb } = this;
    requireLevel(fcb.level, Level.read);
    requireBeforeEnd(fcb.sector, fcb.wordAt(FcbAt.endRecord));
    yield* this.#flush();
    this.#memory.write(fcb.buffer, yield* this.#handle.file.readSectors(fcb.sector, 1));
    this.#leaveSector();
  }

  *writeSector(): Task<void> {
    const { fcb } = this;
    requireLevel(fcb.level, Level.write);
    yield* this.#store();
    this.#leaveSector();
    if (!fcb.keepsEnd || fcb.sector > dosSectorsFor(fcb.size)) {
      fcb.size = fcb.position;
    }
  }

  *getByte(): Task<number> {
    const { fcb } = this;
    requireLevel(fcb.level, Level.read);
    requireBeforeEnd(fcb.position, fcb.size);
    yield* this.#fill();
    const byte = this.#memory.readByte(fcb.buffer + fcb.byteAt(FcbAt.nextByte));
    yield* this.moveTo(fcb.position + 1);
    return byte;
  }

  /** All of them, or on a full disk none. */
  *putBytes(bytes: Uint8Array): Task<void> {
    const { fcb } = this;
    requireLevel(fcb.level, Level.write);
    if (yield* this.#handle.file.claim()) {
      // Another board may have changed the sector that is in the buffer.
      this.#handle.buffered = undefined;
    }
    yield* this.#handle.file.extend(fcb.position + bytes.length);
    for (const byte of bytes) {
      yield* this.#fill();
      this.#memory.writeByte(fcb.buffer + fcb.byteAt(FcbAt.nextByte), byte);
      fcb.set(State.bufferIsChanged | State.written, true);
      yield* this.moveTo(fcb.position + 1);
    }
    fcb.size = fcb.keepsEnd ? Math.max(fcb.size, fcb.position) : fcb.position;
  }

  *moveTo(position: number): Task<void> {
    const { fcb } = this;
    if (position < 0 || position > MAX_FILE_BYTES) {
      throw new DosError(DosCode.noRecord);
    }
    if (Math.floor(position / DOS_SECTOR_SIZE) !== fcb.sector) {
      yield* this.#flush();
      fcb.set(State.bufferIsStale, true);
    }
    fcb.position = position;
  }

  /** The FCB gets its filespec back, so that it can be opened again. */
  *close(today: FileDate): Task<void> {
    const { fcb } = this;
    const { file, sizes } = this.#handle;
    yield* this.#flush();
    const isResized = !sizes.includes(fcb.size) && fcb.level <= Level.write;
    if (fcb.has(State.written) || isResized) {
      yield* file.extend(fcb.size);
      yield* file.close({ date: today }, { always: true });
    }
    fcb.text = `${file.entry.name}:${fcb.byteAt(FcbAt.drive)}`;
  }

  *kill(): Task<void> {
    const { disk, file } = this.#handle;
    requireLevel(this.fcb.level, Level.kill);
    yield* disk.refresh();
    if (file.isGone) {
      throw new DosError(DosCode.fileNotFound);
    }
    yield* disk.kill(file.entry.name);
    this.fcb.text = "";
  }

  #leaveSector(): void {
    this.fcb.position = (this.fcb.sector + 1) * DOS_SECTOR_SIZE;
    this.fcb.set(State.bufferIsStale, true);
  }

  *#fill(): Task<void> {
    const { fcb } = this;
    const { buffer, sector } = fcb;
    const { buffered, file } = this.#handle;
    const isKnown = buffered?.buffer === buffer && buffered.sector === sector;
    if (fcb.has(State.bufferIsChanged) || (isKnown && !fcb.has(State.bufferIsStale))) {
      return;
    }
    const isInFile = sector * DOS_SECTOR_SIZE < fcb.size;
    this.#memory.write(
      buffer,
      isInFile ? yield* file.readSectors(sector, 1) : new Uint8Array(DOS_SECTOR_SIZE),
    );
    this.#handle.buffered = { buffer, sector };
    fcb.set(State.bufferIsStale, false);
  }

  *#flush(): Task<void> {
    if (this.fcb.has(State.bufferIsChanged)) {
      yield* this.#store();
    }
  }

  *#store(): Task<void> {
    const { fcb } = this;
    const { file } = this.#handle;
    yield* file.writeSectors(fcb.sector, this.#memory.read(fcb.buffer, DOS_SECTOR_SIZE));
    fcb.set(State.bufferIsChanged, false);
    fcb.set(State.written, true);
    fcb.showExtents(file.entry);
  }
}

function requireBeforeEnd(position: number, end: number): void {
  if (position >= end) {
    throw new DosError(position === end ? DosCode.endOfFile : DosCode.noRecord);
  }
}

export class FcbFiles {
  readonly #memory: Memory;
  readonly #drives: NumberedDrives;
  readonly #handles = new Map<string, Handle>();

  constructor(memory: Memory, drives: NumberedDrives) {
    this.#memory = memory;
    this.#drives = drives;
  }

  open(fcb: Fcb, granted: Granted, buffer: number): void {
    const { disk, entry } = granted;
    fcb.open(granted, buffer);
    const earlier = this.#handles.get(keyOf(fcb));
    const others = earlier?.disk === disk && !earlier.file.isGone ? earlier.sizes : [];
    const sizes = [...new Set([entry.size, ...others])].slice(0, MOST_SIZES_KEPT);
    this.#handles.set(keyOf(fcb), { disk, file: disk.openEntry(entry), sizes });
  }

  /** The file of the open FCB at that address. */
  *at(address: number): Task<FcbFile> {
    const fcb = new Fcb(this.#memory, address);
    const handle = fcb.has(State.open) ? this.#handles.get(keyOf(fcb)) : undefined;
    if (!handle) {
      throw new DosError(DosCode.fileNotOpen);
    }
    if ((yield* this.#drives.disk(fcb.byteAt(FcbAt.drive))) !== handle.disk) {
      throw new DosError(DosCode.driveNotAvailable);
    }
    if (handle.file.isGone || !fcb.isOf(handle.file.entry)) {
      throw new DosError(DosCode.fileNotFound);
    }
    return new FcbFile(fcb, handle, this.#memory);
  }

  /** After the drives. Any disk can stand for one that has left them, since `at` refuses it. */
  carry(state: Carrier): void {
    state.objectsIn("handles", this.#handles, (own, existing) => {
      const disk = carryDisk(own, "disk", existing?.disk, () => makeSystemDisk("GONE", [])) as Disk;
      const entry = own.given("opened", existing?.file.entry);
      const handle: Handle = existing ?? { disk, file: disk.openEntry(entry), sizes: [] };
      own.parts({ file: handle.file });
      own.fields(handle, "sizes", "buffered");
      return handle;
    });
  }
}

function keyOf(fcb: Fcb): string {
  return `${fcb.byteAt(FcbAt.drive)}/${fcb.byteAt(FcbAt.slot)}`;
}
