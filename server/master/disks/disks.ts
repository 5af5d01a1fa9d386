// Every write to a drive passes here, so that directory versions miss none.
import { DiskError } from "#disk-store/formats/errors";
import type { Extent } from "#disk-store/formats/segment-file";
import { sectorOf, type DirectoryImage, type Volume } from "#disk-store/formats/volume";
import type { DiskStore } from "#disk-store/sqlite/disk-store";
import { DiskCode, SECTOR_SIZE } from "#protocol";
import type { Task } from "#task";
import type { Account } from "../../accounts/accounts.ts";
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
    const { drive, offset, sectors, directorySectors } = extent;
    this.store.drives.erase(drive, offset + directorySectors, sectors - directorySectors);
    this.fill({ drive, offset, sectors: directorySectors }, blank, writer);
  }

  /** Makes the extent hold these bytes, and writes only the sectors that differ. */
  overwrite({ drive, offset, sectors }: Extent, bytes: Uint8Array): void {
    // Comparing would take longer than recording a staged sector does.
    const isStaged = this.store.drives.staging?.bytes === bytes;
    const damaged = new Set(
      isStaged ? [] : this.store.drives.damagedSectors(drive, offset, sectors),
    );
    for (let index = 0; index < sectors; index++) {
      const sector = offset + index;
      const data = sectorOf(bytes, index);
      if (isStaged || damaged.has(sector) || Buffer.compare(this.read(drive, sector), data) !== 0) {
        this.write(drive, sector, data);
      }
    }
  }

  /** Changes whenever any of these sectors is written. */
  versionOf(extent: Extent): number {
    return this.#writes.versionOf(extent);
  }

  isWrittenSince(drive: number, sector: number, version: number): boolean {
    return this.#writes.isWrittenSince(drive, sector, version);
  }

  directoryVersion(extent: DirectoryExtent): number {
    return this.versionOf({ ...extent, sectors: extent.directorySectors });
  }

  /** The master's own way to a segment's files. It never waits. */
  volume(extent: DirectoryExtent, writer?: Account): Volume {
    return new MasterVolume(extent, {
      read: (sector) => this.read(extent.drive, sector),
      write: (sector, data) => this.write(extent.drive, sector, data, writer),
      directoryVersion: () => this.directoryVersion(extent),
    });
  }

  /** A volume that cannot be written, whose sectors come from `read`. */
  view(extent: DirectoryExtent, read: (sector: number) => Uint8Array): Volume {
    const write = (): never => {
      throw new DiskError(DiskCode.writeProtected);
    };
    return new MasterVolume(extent, { read, write, directoryVersion: () => 0 });
  }
}

/** Sectors by their number on the drive. */
interface Surface {
  read(sector: number): Uint8Array;
  write(sector: number, data: Uint8Array): void;
  directoryVersion(): number;
}

class MasterVolume implements Volume {
  readonly sectors: number;
  readonly directorySectors: number;
  readonly #offset: number;
  readonly #surface: Surface;

  constructor(extent: DirectoryExtent, surface: Surface) {
    this.sectors = extent.sectors;
    this.directorySectors = extent.directorySectors;
    this.#offset = extent.offset;
    this.#surface = surface;
  }

  *read(address: number, count: number): Task<Uint8Array> {
    const start = this.#locate(address, count);
    const data = new Uint8Array(count * SECTOR_SIZE);
    for (let index = 0; index < count; index++) {
      sectorOf(data, index).set(this.#surface.read(start + index));
    }
    return data;
  }

  *write(address: number, data: Uint8Array): Task<void> {
    const count = data.length / SECTOR_SIZE;
    const start = this.#locate(address, count);
    for (let index = 0; index < count; index++) {
      this.#surface.write(start + index, sectorOf(data, index));
    }
  }

  *readDirectory(known?: DirectoryImage): Task<DirectoryImage> {
    const version = this.#surface.directoryVersion();
    if (known?.version === version) {
      return known;
    }
    return { version, bytes: yield* this.read(0, this.directorySectors) };
  }

  *writeGuarded(address: number, sector: Uint8Array, version: number): Task<number | undefined> {
    if (version !== this.#surface.directoryVersion()) {
      return undefined;
    }
    yield* this.write(address, sector);
    return this.#surface.directoryVersion();
  }

  #locate(address: number, count: number): number {
    if (address < 0 || address + count > this.sectors) {
      throw new DiskError(DiskCode.fileError);
    }
    return this.#offset + address;
  }
}
