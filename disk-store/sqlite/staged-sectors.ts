// Data that is put in the file ahead of the change that needs it, before its place is known.
import { crc32 } from "node:zlib";
import type { Database, Statement } from "better-sqlite3";
import { SECTOR_SIZE } from "#protocol";
import { sectorOf } from "../formats/volume.ts";
import { compact } from "./stored-sectors.ts";

const SECTORS_PER_CHUNK = 64;

/** A sector's contents: from 0 up a staged sector's number, and below that a byte that fills it. */
export type Source = number;

export function filledWith(value: number): Source {
  return -1 - value;
}

/** One request's data, as far as it has been staged. */
export class Staging {
  readonly bytes: Uint8Array;
  readonly chunks = new Set<number>();
  /** For each whole sector of `bytes`. */
  readonly #sources: Source[] = [];
  readonly #indexesByChecksum = new Map<number, number>();
  #lastFound = -1;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  /** Stages one more chunk, whose number `store` gives. Says whether any is left. */
  advance(store: (chunk: Uint8Array) => number): boolean {
    const total = Math.floor(this.bytes.length / SECTOR_SIZE);
    const first = this.#sources.length;
    const end = Math.min(first + SECTORS_PER_CHUNK, total);
    let chunk: number | undefined;
    for (let index = first; index < end; index++) {
      const sector = sectorOf(this.bytes, index);
      this.#indexesByChecksum.set(crc32(sector), index);
      if (compact(sector).length === 1) {
        this.#sources.push(filledWith(sector[0] ?? 0));
      } else {
        chunk ??= store(this.bytes.subarray(first * SECTOR_SIZE, end * SECTOR_SIZE));
        this.chunks.add(chunk);
        this.#sources.push(chunk * SECTORS_PER_CHUNK + index - first);
      }
    }
    return end < total;
  }

  /** Undefined if no staged sector holds this. */
  sourceOf(data: Uint8Array): Source | undefined {
    const index = this.#indexWithin(data) ?? this.#indexByContents(data);
    this.#lastFound = index ?? this.#lastFound;
    return index === undefined ? undefined : this.#sources[index];
  }

  #indexWithin({ buffer, byteOffset }: Uint8Array): number | undefined {
    const index = (byteOffset - this.bytes.byteOffset) / SECTOR_SIZE;
    return buffer === this.bytes.buffer && Number.isInteger(index) ? index : undefined;
  }

  /** A file is written from start to end, so the next sector is nearly always the one. */
  #indexByContents(data: Uint8Array): number | undefined {
    const holdsIt = (index: number): boolean =>
      Buffer.compare(sectorOf(this.bytes, index), data) === 0;
    if (holdsIt(this.#lastFound + 1)) {
      return this.#lastFound + 1;
    }
    const index = this.#indexesByChecksum.get(crc32(data));
    return index !== undefined && holdsIt(index) ? index : undefined;
  }
}

export class StagedSectors {
  /** Those whose requests are still under way. */
  readonly open = new Set<Staging>();
  readonly #insert: Statement<[number, Uint8Array]>;
  readonly #select: Statement<[number], { checksum: number; data: Uint8Array }>;
  readonly #ids: Statement<[], number>;
  readonly #delete: Statement<[number]>;
  #lastRead: { chunk: number; data: Uint8Array | undefined } | undefined;

  constructor(database: Database) {
    this.#insert = database.prepare("INSERT INTO staged_sectors (checksum, data) VALUES (?, ?)");
    this.#select = database.prepare("SELECT checksum, data FROM staged_sectors WHERE chunk = ?");
    this.#ids = database.prepare<[], number>("SELECT chunk FROM staged_sectors").pluck();
    this.#delete = database.prepare("DELETE FROM staged_sectors WHERE chunk = ?");
  }

  /** Says whether any of it is left to stage. */
  advance(staging: Staging): boolean {
    // The new chunk may have the number of one that is gone.
    this.#lastRead = undefined;
    return staging.advance((data) => Number(this.#insert.run(crc32(data), data).lastInsertRowid));
  }

  /** Undefined if it is damaged. */
  read(source: Source): Uint8Array | undefined {
    if (source < 0) {
      return new Uint8Array(SECTOR_SIZE).fill(-1 - source);
    }
    const chunk = Math.floor(source / SECTORS_PER_CHUNK);
    if (this.#lastRead?.chunk !== chunk) {
      const row = this.#select.get(chunk);
      this.#lastRead = {
        chunk,
        data: row && crc32(row.data) === row.checksum ? row.data : undefined,
      };
    }
    const { data } = this.#lastRead;
    return data && new Uint8Array(sectorOf(data, source % SECTORS_PER_CHUNK));
  }

  /** Call only when no sector is pending. Drops a chunk that no request needs, if there is one. */
  dropOne(): boolean {
    const stagings = [...this.open];
    let unused: number | undefined;
    for (const chunk of this.#ids.iterate()) {
      if (!stagings.some(({ chunks }) => chunks.has(chunk))) {
        unused = chunk;
        break;
      }
    }
    return unused !== undefined && this.#delete.run(unused).changes > 0;
  }
}
