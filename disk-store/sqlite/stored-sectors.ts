// The recording surface: physical sectors with checksums. Sectors never written take no room.
import { crc32 } from "node:zlib";
import type { Database, Statement } from "better-sqlite3";
import { DiskCode, SECTOR_SIZE } from "#protocol";
import { DiskError } from "../formats/errors.ts";
import { RecentSectors } from "./recent-sectors.ts";

/** What MAPHD leaves on a hard disk (MDZ/OS manual §1.3.1). */
export const UNWRITTEN = 0x20;

const PLACES_PER_DRIVE = 0x10000;

/** Says which physical sectors garble what is written to them, to try the spares. */
export type FaultInjector = (drive: number, physicalSector: number) => boolean;

type SectorRow = [checksum: number, recorded: Uint8Array];

export function placeOf(drive: number, sector: number): number {
  return drive * PLACES_PER_DRIVE + sector;
}

/** A sector of one repeated byte is recorded as that byte. */
export function compact(data: Uint8Array): Uint8Array {
  let index = 1;
  while (index < data.length && data[index] === data[0]) {
    index++;
  }
  return index === data.length ? data.subarray(0, 1) : data;
}

/** A whole sector is not copied. */
export function expand(recorded: Uint8Array): Uint8Array {
  return recorded.length === SECTOR_SIZE
    ? new Uint8Array(recorded.buffer, recorded.byteOffset, SECTOR_SIZE)
    : new Uint8Array(SECTOR_SIZE).fill(recorded[0] ?? UNWRITTEN);
}

export function failAsDamaged(drive: number, sector: number): never {
  throw new DiskError(DiskCode.checksum, `Sector ${sector} of drive ${drive} is damaged.`);
}

export class StoredSectors {
  readonly #cache = new RecentSectors();
  readonly #isFaulty: FaultInjector | undefined;
  readonly #select: Statement<[number], SectorRow>;
  readonly #replace: Statement<[number, number, Uint8Array]>;
  readonly #places: Statement<[number, number, number], number>;
  readonly #delete: Statement<[number]>;

  constructor(database: Database, isFaulty?: FaultInjector) {
    this.#isFaulty = isFaulty;
    this.#select = database
      .prepare<[number], SectorRow>("SELECT checksum, data FROM sectors WHERE place = ?")
      .raw();
    this.#replace = database.prepare(
      `INSERT INTO sectors (place, checksum, data) VALUES (?, ?, ?)
       ON CONFLICT DO UPDATE SET checksum = excluded.checksum, data = excluded.data`,
    );
    this.#places = database
      .prepare<[number, number, number], number>(
        "SELECT place FROM sectors WHERE place >= ? AND place < ? LIMIT ?",
      )
      .pluck();
    this.#delete = database.prepare("DELETE FROM sectors WHERE place = ?");
  }

  /** Whether every write can be relied on to pass its read-back. */
  get isSound(): boolean {
    return this.#isFaulty === undefined;
  }

  read(drive: number, sector: number): Uint8Array {
    return this.#readIntact(placeOf(drive, sector)) ?? failAsDamaged(drive, sector);
  }

  /** Like `read`, from memory if it can be. The bytes are only lent, until the next call. */
  peek(drive: number, sector: number): Uint8Array {
    const place = placeOf(drive, sector);
    let data = this.#cache.find(place);
    if (!data) {
      data = this.read(drive, sector);
      this.#cache.add(place, data);
    }
    return data;
  }

  /** Is needed after a rollback. */
  forgetCache(): void {
    this.#cache.forgetAll();
  }

  /** Undefined for a damaged sector. */
  readIfIntact(drive: number, sector: number): Uint8Array | undefined {
    return this.#readIntact(placeOf(drive, sector));
  }

  /** Those of these sectors that have ever been written, or the first `most` of them. */
  written(drive: number, first: number, count: number, most = count): number[] {
    const places = this.#places.all(placeOf(drive, first), placeOf(drive, first + count), most);
    return places.map((place) => place % PLACES_PER_DRIVE);
  }

  /** Writes, reads back, and says whether the sector holds the data. */
  writeAndVerify(drive: number, sector: number, data: Uint8Array): boolean {
    const place = placeOf(drive, sector);
    let recorded = compact(data);
    // Seeding with the place also catches a good sector in the wrong place.
    const checksum = crc32(recorded, place);
    if (this.#isFaulty?.(drive, sector)) {
      recorded = recorded.map((value) => ~value);
    }
    this.#cache.forget(place);
    this.#replace.run(place, checksum, recorded);
    const readBack = this.#readIntact(place);
    return readBack !== undefined && Buffer.compare(readBack, data) === 0;
  }

  /** For a sector whose contents were lost on their way: it must not read as anything else. */
  spoil(drive: number, sector: number): void {
    const place = placeOf(drive, sector);
    const recorded = Uint8Array.of(UNWRITTEN);
    this.#cache.forget(place);
    this.#replace.run(place, crc32(recorded, place) ^ 1, recorded);
  }

  erase(drive: number, sector: number): void {
    const place = placeOf(drive, sector);
    this.#cache.forget(place);
    this.#delete.run(place);
  }

  #readIntact(place: number): Uint8Array | undefined {
    const row = this.#select.get(place);
    if (!row) {
      return new Uint8Array(SECTOR_SIZE).fill(UNWRITTEN);
    }
    const [checksum, recorded] = row;
    return crc32(recorded, place) === checksum ? expand(recorded) : undefined;
  }
}
