// Every write to a drive passes here, so that directory versions miss none.
import { DiskError } from "../../disk-store/formats/errors.ts";
import type { Extent } from "../../disk-store/formats/segment-file.ts";
import type { Task } from "../../disk-store/formats/task.ts";
import { sectorOf, type DirectoryImage, type Volume } from "../../disk-store/formats/volume.ts";
import type { DiskStore } from "../../disk-store/sqlite/disk-store.ts";
import { DiskCode, SECTOR_SIZE } from "../../protocol/index.ts";
import type { Account } from "../accounts/accounts.ts";
import { WriteStamps } from "./write-stamps.ts";

export interface DirectoryExtent extends Extent {
  readonly directorySectors: number;
}

export class Disks {
  readonly store: DiskStore;
  readonly #writes: WriteStamps;

  constructor(store: DiskStore) {
    this.store = store;
    this.#writes = new WriteStamps(store);
  }

  read(drive: number, sector: number): Uint8Array {
    return this.store.drives.read(drive, sector);
  }

  write(drive: number, sector: number, data: Uint8Array, writer?: Account): void {
    this.#writes.add(drive, sector);
    this.store.drives.write(drive, sector, data);
    const floppy = this.store.drives.floppyIn(drive);
    if (floppy && floppy.soleWriter !== null && floppy.soleWriter !== writer?.id) {
      this.store.drives.setFloppy(drive, { ...floppy, soleWriter: null });
    }
  }

  fill({ drive, offset, sectors }: Extent, value: number, writer?: Account): void {
    const data = new Uint8Array(SECTOR_SIZE).fill(value);
    for (let sector = offset; sector < offset + sectors; sector++) {
      this.write(drive, sector, data, writer);
    }
  }

  /** Leaves nothing of what was there, and an empty directory of `blank` bytes. */
  initialise(extent: DirectoryExtent, blank: number, writer?: Account): void {
    this.store.drives.erase(extent.drive, extent.offset, extent.sectors);
    this.fill({ ...extent, sectors: extent.directorySectors }, blank, writer);
  }

  /** Changes whenever any of these sectors is written. */
  versionOf(extent: Extent): number {
    return this.#writes.versionOf(extent);
  }

  directoryVersion(extent: DirectoryExtent): number {
    return this.versionOf({ ...extent, sectors: extent.directorySectors });
  }

  /** The master's own way to a segment's files. It never waits. */
  volume(extent: DirectoryExtent, writer?: Account): Volume {
    return new MasterVolume(this, extent, writer);
  }
}

class MasterVolume implements Volume {
  readonly sectors: number;
  readonly directorySectors: number;
  readonly #disks: Disks;
  readonly #extent: DirectoryExtent;
  readonly #writer: Account | undefined;

  constructor(disks: Disks, extent: DirectoryExtent, writer?: Account) {
    this.sectors = extent.sectors;
    this.directorySectors = extent.directorySectors;
    this.#disks = disks;
    this.#extent = extent;
    this.#writer = writer;
  }

  *read(address: number, count: number): Task<Uint8Array> {
    const start = this.#locate(address, count);
    const data = new Uint8Array(count * SECTOR_SIZE);
    for (let index = 0; index < count; index++) {
      sectorOf(data, index).set(this.#disks.read(this.#extent.drive, start + index));
    }
    return data;
  }

  *write(address: number, data: Uint8Array): Task<void> {
    const count = data.length / SECTOR_SIZE;
    const start = this.#locate(address, count);
    for (let index = 0; index < count; index++) {
      this.#disks.write(this.#extent.drive, start + index, sectorOf(data, index), this.#writer);
    }
  }

  *readDirectory(known?: DirectoryImage): Task<DirectoryImage> {
    const version = this.#disks.directoryVersion(this.#extent);
    if (known?.version === version) {
      return known;
    }
    return { version, bytes: yield* this.read(0, this.directorySectors) };
  }

  *writeGuarded(address: number, sector: Uint8Array, version: number): Task<number | undefined> {
    if (version !== this.#disks.directoryVersion(this.#extent)) {
      return undefined;
    }
    yield* this.write(address, sector);
    return this.#disks.directoryVersion(this.#extent);
  }

  #locate(address: number, count: number): number {
    if (address < 0 || address + count > this.sectors) {
      throw new DiskError(DiskCode.fileError);
    }
    return this.#extent.offset + address;
  }
}
