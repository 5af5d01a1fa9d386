// Records of 128 bytes over sectors of 512, in few round trips: reads run ahead, and writes are
// held until `flush`.
import { RECORD_SIZE, RECORDS_PER_SECTOR } from "#disk-store/formats/cpm/geometry";
import { sectorOf, type Volume } from "#disk-store/formats/volume";
import { MAX_UNANSWERED_FRAMES, SECTOR_SIZE } from "#protocol";
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";

/** 256K: a compiler's passes, or an adventure's whole story. */
const MAX_CLEAN_SECTORS = 512;
/** What one round trip carries. */
const MAX_TRANSFER = MAX_UNANSWERED_FRAMES;

type Sectors = Pick<Volume, "sectors" | "read" | "write">;

export class SectorCache {
  readonly #volume: Sectors;
  /** The oldest comes first. */
  readonly #clean = new Map<number, Uint8Array>();
  readonly #changed = new Map<number, Uint8Array>();

  constructor(volume: Sectors) {
    this.#volume = volume;
  }

  get hasChanges(): boolean {
    return this.#changed.size > 0;
  }

  get hasCopies(): boolean {
    return this.#clean.size > 0;
  }

  /** `run` gives the number of records, from this one on, that are worth fetching with it. */
  *read(record: number, run: () => number, fetch?: Sectors["read"]): Task<Uint8Array> {
    const start = (record % RECORDS_PER_SECTOR) * RECORD_SIZE;
    return (yield* this.#sectorHolding(record, run, fetch)).slice(start, start + RECORD_SIZE);
  }

  *write(record: number, data: Uint8Array, run: () => number): Task<void> {
    yield* this.#makeRoom();
    const sector = yield* this.#sectorHolding(record, run);
    sector.set(data, (record % RECORDS_PER_SECTOR) * RECORD_SIZE);
    this.#change(Math.floor(record / RECORDS_PER_SECTOR), sector);
  }

  *fillWithZeros(addresses: readonly number[]): Task<void> {
    yield* this.#makeRoom();
    addresses.forEach((address) => this.#change(address, new Uint8Array(SECTOR_SIZE)));
  }

  /** What cannot be written stays held, for the next attempt. */
  *flush(): Task<void> {
    while (this.hasChanges) {
      const first = Math.min(...this.#changed.keys());
      const run: Uint8Array[] = [];
      for (let sector = this.#changed.get(first); sector;) {
        run.push(sector);
        sector = this.#changed.get(first + run.length);
      }
      const data = new Uint8Array(run.length * SECTOR_SIZE);
      run.forEach((sector, index) => sectorOf(data, index).set(sector));
      yield* this.#volume.write(first, data);
      for (const [index, sector] of run.entries()) {
        this.#changed.delete(first + index);
        this.#keep(first + index, sector);
      }
    }
  }

  /** For when someone else may have written. */
  forgetWhatWasRead(): void {
    this.#clean.clear();
  }

  drop(addresses: readonly number[]): void {
    for (const address of addresses) {
      this.#changed.delete(address);
      this.#clean.delete(address);
    }
  }

  dropChanges(): void {
    this.#changed.clear();
  }

  carry(state: Carrier): void {
    state.contents("clean", this.#clean);
    state.contents("changed", this.#changed);
  }

  *#makeRoom(): Task<void> {
    if (this.#changed.size > MAX_TRANSFER) {
      yield* this.flush();
    }
  }

  *#sectorHolding(record: number, run: () => number, fetch?: Sectors["read"]): Task<Uint8Array> {
    const address = Math.floor(record / RECORDS_PER_SECTOR);
    const held = this.#changed.get(address) ?? this.#clean.get(address);
    if (held) {
      return held;
    }
    const end = Math.ceil((record + Math.max(run(), 1)) / RECORDS_PER_SECTOR);
    const count = Math.max(
      Math.min(end - address, MAX_TRANSFER, this.#volume.sectors - address),
      1,
    );
    const data = yield* fetch?.(address, count) ?? this.#volume.read(address, count);
    const wanted = Uint8Array.from(sectorOf(data, 0));
    this.#keep(address, wanted);
    for (let index = 1; index < count; index++) {
      if (!this.#changed.has(address + index)) {
        this.#keep(address + index, sectorOf(data, index).slice());
      }
    }
    return wanted;
  }

  #change(address: number, sector: Uint8Array): void {
    this.#clean.delete(address);
    this.#changed.set(address, sector);
  }

  #keep(address: number, sector: Uint8Array): void {
    this.#clean.set(address, sector);
    const [oldest] = this.#clean.keys();
    if (oldest !== undefined && this.#clean.size > MAX_CLEAN_SECTORS) {
      this.#clean.delete(oldest);
    }
  }
}
