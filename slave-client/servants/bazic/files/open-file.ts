// An open data file's sectors, shared by every channel that has it open. Only sectors that the
// program has changed are written back, and only while the directory still gives them to this file.
import { bytesPerSector, sizeOf } from "#disk-store/formats/microdoz/density";
import { listEntries, type Entry } from "#disk-store/formats/microdoz/directory";
import { sectorOf, type Volume } from "#disk-store/formats/volume";
import { together, type Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import { fail } from "../errors.ts";
import type { Host, HostDisk, HostLock } from "../host.ts";

/** As many as go to the master in one round trip. */
const MAX_HELD_SECTORS = 64;
const SECTORS_AFTER_A_SEEK = 2;
const SECTORS_IN_SEQUENCE = 32;

export class OpenFile {
  readonly disk: HostDisk;
  readonly entry: Entry;
  isLocked = false;

  readonly #sectors = new Map<number, Uint8Array>();
  readonly #changed = new Map<number, Uint8Array>();
  readonly #sectorSize: number;
  #directoryVersion: number;
  #endOfLastRead = -1;
  #lock: HostLock | undefined;

  constructor(disk: HostDisk, entry: Entry, directoryVersion: number, contents?: Uint8Array) {
    this.disk = disk;
    this.entry = entry;
    this.#sectorSize = bytesPerSector(entry.doubleDensity);
    this.#directoryVersion = directoryVersion;
    for (let index = 0; contents && index < entry.sectors; index++) {
      this.#sectors.set(index, sectorOf(contents, index));
    }
  }

  static carry(host: Host, state: Carrier, existing: OpenFile | undefined): OpenFile {
    const place = state.given("place", existing?.disk.place);
    const entry = state.given("entry", existing?.entry);
    const file = existing ?? new OpenFile(host.diskAt(place), entry, 0);
    const handle = state.value("lock", file.#lock?.handle);
    state.fields(file, "isLocked");
    state.contents("sectors", file.#sectors);
    state.contents("changed", file.#changed);
    file.#directoryVersion = state.value("directoryVersion", file.#directoryVersion);
    file.#endOfLastRead = state.value("endOfLastRead", file.#endOfLastRead);
    file.#lock ??= handle === undefined ? undefined : file.disk.lockOf(handle);
    return file;
  }

  get size(): number {
    return sizeOf(this.entry);
  }

  *read(position: number, length: number): Task<Uint8Array> {
    this.#requireInside(position + length);
    const bytes = new Uint8Array(length);
    for (let done = 0; done < length;) {
      const offset = (position + done) % this.#sectorSize;
      const sector = yield* this.#sector(Math.floor((position + done) / this.#sectorSize));
      const part = sector.subarray(offset, Math.min(this.#sectorSize, offset + length - done));
      bytes.set(part, done);
      done += part.length;
    }
    return bytes;
  }

  *write(position: number, bytes: Uint8Array): Task<void> {
    this.#requireInside(position + bytes.length);
    if (this.entry.readOnly) {
      fail("FILE");
    }
    if (this.disk.isReadOnly()) {
      fail("HARD DISK");
    }
    for (let done = 0; done < bytes.length;) {
      const offset = (position + done) % this.#sectorSize;
      const index = Math.floor((position + done) / this.#sectorSize);
      const sector = yield* this.#sector(index);
      const part = bytes.subarray(done, done + this.#sectorSize - offset);
      sector.set(part, offset);
      this.#changed.set(index, sector);
      done += part.length;
    }
  }

  /** Writes what has changed, and forgets the rest. A failure is reported once. */
  *settle(): Task<void> {
    let unwritten = [...this.#changed];
    this.#changed.clear();
    this.#sectors.clear();
    while (unwritten.length > 0) {
      const volume = yield* this.disk.volume();
      const versions = yield* together(
        unwritten.map(([index, sector]) =>
          volume.writeGuarded(this.entry.address + index, sector, this.#directoryVersion),
        ),
      );
      unwritten = unwritten.filter((_, place) => versions[place] === undefined);
      if (unwritten.length > 0) {
        yield* this.#confirmPlace(volume);
      }
    }
  }

  /** False if another slave has the lock. */
  *tryLock(): Task<boolean> {
    this.#lock ??= yield* this.disk.openLock(this.entry.address);
    this.isLocked = yield* this.#lock.take();
    return this.isLocked;
  }

  releaseLock(): void {
    if (this.isLocked) {
      this.#lock?.release();
      this.isLocked = false;
    }
  }

  closeLock(): void {
    this.#lock?.close();
    this.#lock = undefined;
    this.isLocked = false;
  }

  #requireInside(end: number): void {
    if (end > this.size) {
      fail("OUT OF BOUNDS");
    }
  }

  *#confirmPlace(volume: Volume): Task<void> {
    const { bytes, version } = yield* volume.readDirectory();
    const { name, address, sectors } = this.entry;
    const isStillThere = listEntries(bytes).some(
      (entry) => entry.name === name && entry.address === address && entry.sectors >= sectors,
    );
    if (!isStillThere) {
      fail("FILE");
    }
    this.#directoryVersion = version;
  }

  *#sector(index: number): Task<Uint8Array> {
    const held = this.#sectors.get(index);
    if (held) {
      return held;
    }
    const wanted = index === this.#endOfLastRead ? SECTORS_IN_SEQUENCE : SECTORS_AFTER_A_SEEK;
    const count = Math.min(wanted, this.entry.sectors - index);
    if (this.#sectors.size + count > MAX_HELD_SECTORS) {
      yield* this.settle();
    }
    const volume = yield* this.disk.volume();
    const bytes = yield* volume.read(this.entry.address + index, count);
    for (let place = 0; place < count; place++) {
      if (!this.#sectors.has(index + place)) {
        this.#sectors.set(index + place, sectorOf(bytes, place));
      }
    }
    this.#endOfLastRead = index + count;
    return yield* this.#sector(index);
  }
}
