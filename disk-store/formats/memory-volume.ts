import { DiskCode, SECTOR_SIZE } from "#protocol";
import type { Task } from "#task";
import { DiskError } from "./errors.ts";
import type { StateCarrier } from "./state-carrier.ts";
import type { DirectoryImage, Volume } from "./volume.ts";

const SPACE = 0x20;

/** A volume over bytes in memory, such as a disk image. */
export class MemoryVolume implements Volume {
  readonly bytes: Uint8Array;
  readonly sectors: number;
  readonly directorySectors: number;
  #version = 0;

  constructor(bytes: Uint8Array, directorySectors: number) {
    this.bytes = bytes;
    this.sectors = Math.floor(bytes.length / SECTOR_SIZE);
    this.directorySectors = directorySectors;
  }

  /** An empty segment, as a drive has it: a directory of `blank` bytes, and then spaces. */
  static initialised(sectors: number, directorySectors: number, blank: number): MemoryVolume {
    const bytes = new Uint8Array(sectors * SECTOR_SIZE).fill(SPACE);
    return new MemoryVolume(bytes.fill(blank, 0, directorySectors * SECTOR_SIZE), directorySectors);
  }

  *read(address: number, count: number): Task<Uint8Array> {
    return new Uint8Array(this.#range(address, count));
  }

  *write(address: number, data: Uint8Array): Task<void> {
    this.#range(address, data.length / SECTOR_SIZE).set(data);
    if (address < this.directorySectors) {
      this.#version++;
    }
  }

  *readDirectory(known?: DirectoryImage): Task<DirectoryImage> {
    if (known?.version === this.#version) {
      return known;
    }
    return { version: this.#version, bytes: yield* this.read(0, this.directorySectors) };
  }

  *writeGuarded(address: number, sector: Uint8Array, version: number): Task<number | undefined> {
    if (version !== this.#version) {
      return undefined;
    }
    yield* this.write(address, sector);
    return this.#version;
  }

  carry(state: StateCarrier): void {
    state.contents("bytes", this.bytes);
    this.#version = state.value("version", this.#version);
  }

  #range(address: number, count: number): Uint8Array {
    if (address < 0 || address + count > this.sectors) {
      throw new DiskError(DiskCode.fileError);
    }
    return this.bytes.subarray(address * SECTOR_SIZE, (address + count) * SECTOR_SIZE);
  }
}
