// Drives as the BDOS reaches them once a program has patched the BIOS's disk calls, to watch them
// or to add a drive of its own.
import { RECORD_SIZE, RECORDS_PER_SECTOR } from "#disk-store/formats/cpm/geometry";
import { DiskError } from "#disk-store/formats/errors";
import { sameBytes, type DirectoryImage, type Volume } from "#disk-store/formats/volume";
import { DiskCode, SECTOR_SIZE } from "#protocol";
import type { Task } from "#task";
import type { Memory } from "../../../z80/index.ts";
import { Vector, type Bios } from "./bios.ts";
import { headerAt, parametersAt } from "./disk-parameters.ts";

/** In C at a write: a BIOS that gathers records must not hold this one back. */
const WRITE_AT_ONCE = 1;
/** In E at a select: the drive has been selected before. */
export const KNOWN_DRIVE = 1;

type Size = Pick<Volume, "sectors" | "directorySectors">;

/** A drive that is reached only through the jump table, and by nobody else. */
export class BiosVolume implements Volume {
  readonly sectors: number;
  readonly directorySectors: number;
  readonly #bios: Bios;
  readonly #memory: Memory;
  readonly #drive: number;

  constructor(bios: Bios, memory: Memory, drive: number, size: Size) {
    this.sectors = size.sectors;
    this.directorySectors = size.directorySectors;
    this.#bios = bios;
    this.#memory = memory;
    this.#drive = drive;
  }

  *read(address: number, count: number): Task<Uint8Array> {
    const data = new Uint8Array(count * SECTOR_SIZE);
    yield* this.#transfer(Vector.read, address, data);
    return data;
  }

  *write(address: number, data: Uint8Array): Task<void> {
    yield* this.#transfer(Vector.write, address, data);
  }

  *readDirectory(known?: DirectoryImage): Task<DirectoryImage> {
    const bytes = yield* this.read(0, this.directorySectors);
    return known && sameBytes(known.bytes, bytes) ? known : { version: 0, bytes };
  }

  *writeGuarded(address: number, sector: Uint8Array, version: number): Task<number | undefined> {
    yield* this.write(address, sector);
    return version;
  }

  *#transfer(vector: number, address: number, data: Uint8Array): Task<void> {
    const bios = this.#bios;
    const { dma } = bios.place;
    bios.isServingBdos = true;
    const header = yield* bios.callForWord(Vector.selectDisk, this.#drive, KNOWN_DRIVE);
    yield* bios.call(Vector.setDma, bios.map.directoryBuffer);
    let isSound = header !== 0;
    for (let index = 0; isSound && index * RECORD_SIZE < data.length; index++) {
      const record = data.subarray(index * RECORD_SIZE, (index + 1) * RECORD_SIZE);
      yield* this.#seek(header, address * RECORDS_PER_SECTOR + index);
      this.#memory.write(bios.map.directoryBuffer, record);
      isSound = (yield* bios.call(vector, WRITE_AT_ONCE)) === 0;
      if (vector === Vector.read) {
        record.set(this.#memory.read(bios.map.directoryBuffer, RECORD_SIZE));
      }
    }
    yield* bios.call(Vector.setDma, dma);
    bios.isServingBdos = false;
    if (!isSound) {
      throw new DiskError(DiskCode.checksum);
    }
  }

  *#seek(header: number, record: number): Task<void> {
    const { translation, parameters } = headerAt(this.#memory, header);
    const { recordsPerTrack, reservedTracks } = parametersAt(this.#memory, parameters);
    yield* this.#bios.call(Vector.setTrack, reservedTracks + Math.floor(record / recordsPerTrack));
    const sector = record % recordsPerTrack;
    const translated = yield* this.#bios.callForWord(Vector.translate, sector, translation);
    yield* this.#bios.call(Vector.setSector, translated);
  }
}
