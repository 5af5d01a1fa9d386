// A disk's data, in 256-byte sectors by their place on the volume. Reads are kept and writes are
// held back, so that a file costs a few round trips and not one for each sector.
import { SECTOR_SIZE } from "#protocol";
import { together, type Task } from "#task";
import type { StateCarrier } from "../state-carrier.ts";
import type { Volume } from "../volume.ts";
import { runsOf } from "./allocation.ts";
import { transferring } from "./errors.ts";
import { DOS_SECTOR_SIZE, numbersFrom, SECTORS_PER_VOLUME_SECTOR } from "./geometry.ts";

/** 32K, which is one round trip. */
export const SECTORS_PER_TRIP = 128;
/** Copies are dropped when there are more than this many: 256K. */
const MAX_COPIES = 1024;

export type Sectors = ReadonlyMap<number, Uint8Array>;

export function dosSectorOf(bytes: Uint8Array, index: number): Uint8Array {
  return bytes.subarray(index * DOS_SECTOR_SIZE, (index + 1) * DOS_SECTOR_SIZE);
}

function addressesOf(places: Iterable<number>): number[] {
  const addresses = [...places].map((place) => Math.floor(place / SECTORS_PER_VOLUME_SECTOR));
  return [...new Set(addresses)].sort((one, other) => one - other);
}

function placesIn(addresses: readonly number[]): number[] {
  return addresses.flatMap((address) =>
    numbersFrom(address * SECTORS_PER_VOLUME_SECTOR, SECTORS_PER_VOLUME_SECTOR),
  );
}

function joined(places: readonly number[], sectors: Sectors): Uint8Array {
  const bytes = new Uint8Array(places.length * DOS_SECTOR_SIZE);
  places.forEach((place, index) => dosSectorOf(bytes, index).set(sectors.get(place) ?? []));
  return bytes;
}

function batchesOf(addresses: readonly number[]): number[][] {
  const size = SECTORS_PER_TRIP / SECTORS_PER_VOLUME_SECTOR;
  return numbersFrom(0, Math.ceil(addresses.length / size)).map((batch) =>
    addresses.slice(batch * size, (batch + 1) * size),
  );
}

type DataVolume = Pick<Volume, "read" | "write" | "writeGuarded">;

export class SectorBuffers {
  readonly #volume: DataVolume;
  readonly #copies = new Map<number, Uint8Array>();
  readonly #changes = new Map<number, Uint8Array>();

  constructor(volume: DataVolume) {
    this.#volume = volume;
  }

  get hasChanges(): boolean {
    return this.#changes.size > 0;
  }

  get isDueForFlush(): boolean {
    return this.#changes.size >= SECTORS_PER_TRIP;
  }

  holds(place: number): boolean {
    return this.#changes.has(place) || this.#copies.has(place);
  }

  forgetCopies(): void {
    this.#copies.clear();
  }

  dropChanges(places: Iterable<number> = this.#changes.keys()): void {
    [...places].forEach((place) => this.#changes.delete(place));
  }

  *read(places: readonly number[]): Task<Uint8Array> {
    return joined(places, yield* this.#gather(places));
  }

  write(places: readonly number[], data: Uint8Array): void {
    places.forEach((place, index) =>
      this.#changes.set(place, new Uint8Array(dosSectorOf(data, index))),
    );
  }

  /** If this fails the changes stay, and no directory is written until it has succeeded. */
  *flush(only?: ReadonlySet<number>): Task<void> {
    const changes = new Map([...this.#changes].filter(([place]) => only?.has(place) ?? true));
    const sectors = yield* this.#completed(changes);
    for (const batch of batchesOf(addressesOf(changes.keys()))) {
      const writes = runsOf(batch).map((run) =>
        this.#volume.write(run[0] ?? 0, joined(placesIn(run), sectors)),
      );
      yield* transferring("write", together(writes));
    }
    for (const [place, sector] of changes) {
      if (this.#changes.get(place) === sector) {
        this.#changes.delete(place);
      }
    }
    this.#keep(sectors);
  }

  /** Writes to free granules, which are ours only while the directory stays at `version`. */
  *writeGuarded(places: readonly number[], data: Uint8Array, version: number): Task<boolean> {
    const changes = new Map(places.map((place, index) => [place, dosSectorOf(data, index)]));
    const sectors = yield* this.#completed(changes);
    places.forEach((place) => this.#copies.delete(place));
    for (const batch of batchesOf(addressesOf(places))) {
      const writes = batch.map((address) =>
        this.#volume.writeGuarded(address, joined(placesIn([address]), sectors), version),
      );
      if ((yield* transferring("write", together(writes))).includes(undefined)) {
        return false;
      }
    }
    return true;
  }

  carry(state: StateCarrier): void {
    state.contents("copies", this.#copies);
    state.contents("changes", this.#changes);
  }

  /** With the other halves of the volume's sectors. */
  *#completed(changes: Sectors): Task<Sectors> {
    const halves = placesIn(addressesOf(changes.keys())).filter((place) => !changes.has(place));
    return new Map([...(yield* this.#gather(halves)), ...changes]);
  }

  *#gather(places: readonly number[]): Task<Sectors> {
    const found = new Map<number, Uint8Array>();
    for (const place of places) {
      const held = this.#changes.get(place) ?? this.#copies.get(place);
      if (held) {
        found.set(place, held);
      }
    }
    const fetched = new Map<number, Uint8Array>();
    for (const batch of batchesOf(addressesOf(places.filter((place) => !found.has(place))))) {
      const reads = runsOf(batch).map((run) => this.#fetch(run, fetched));
      yield* transferring("read", together(reads));
    }
    this.#keep(fetched);
    return new Map([...fetched, ...found]);
  }

  *#fetch(run: readonly number[], into: Map<number, Uint8Array>): Task<void> {
    const [first = 0] = run;
    const bytes = yield* this.#volume.read(first, run.length);
    for (let index = 0; index < (run.length * SECTOR_SIZE) / DOS_SECTOR_SIZE; index++) {
      into.set(first * SECTORS_PER_VOLUME_SECTOR + index, dosSectorOf(bytes, index));
    }
  }

  #keep(sectors: Sectors): void {
    if (this.#copies.size + sectors.size > MAX_COPIES) {
      this.#copies.clear();
    }
    if (sectors.size <= MAX_COPIES) {
      sectors.forEach((sector, place) => this.#copies.set(place, sector));
    }
  }
}
