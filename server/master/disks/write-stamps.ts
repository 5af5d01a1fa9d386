// Every write gets the next number, and a range's version is that of its latest write. No number
// comes twice, even in another run of the master, so a board's cached version is never mistaken.
import { randomInt } from "node:crypto";
import type { Extent } from "#disk-store/formats/segment-file";
import type { DiskStore } from "#disk-store/sqlite/disk-store";

const SECTORS_PER_DRIVE = 0x10000;
const MARK_PROPERTY = "write-stamp";

/** The stored mark is never this far behind, and so a run starts this far ahead of it. */
const LEAP = 2 ** 20;

/** Versions go round in 32 bits. */
export function isLater(version: number, other: number): boolean {
  return ((version - other) | 0) > 0;
}

export class WriteStamps {
  readonly #store: DiskStore;
  readonly #stamps = new Map<number, Float64Array>();
  #latest: number;
  /** The version of whatever has not been written since. */
  #floor: number;
  #storedMark = -Infinity;

  constructor(store: DiskStore) {
    this.#store = store;
    // The random part sets apart two runs that start from one backup.
    this.#latest = Number(store.getProperty(MARK_PROPERTY) ?? 0) + LEAP + randomInt(LEAP);
    this.#floor = this.#latest;
    if (!store.database.readonly) {
      store.evenIfFull("vital", () => this.#storeMark());
    }
    store.onRollback(() => {
      this.#floor = ++this.#latest;
      this.#storedMark = -Infinity;
    });
  }

  add(drive: number, sector: number): void {
    const stamps = this.#stamps.get(drive) ?? new Float64Array(SECTORS_PER_DRIVE);
    this.#stamps.set(drive, stamps);
    stamps[sector] = ++this.#latest;
    this.#keepMark();
  }

  /** In the 32 bits that Command 17 has for it. */
  versionOf({ drive, offset, sectors }: Extent): number {
    const stamps = this.#stamps.get(drive);
    let version = this.#floor;
    for (let sector = offset; stamps && sector < offset + sectors; sector++) {
      version = Math.max(version, stamps[sector] ?? 0);
    }
    return version >>> 0;
  }

  /** Whether this run has written the sector since that version. */
  isWrittenSince(drive: number, sector: number, version: number): boolean {
    const stamp = this.#stamps.get(drive)?.[sector] ?? 0;
    return stamp !== 0 && isLater(stamp >>> 0, version);
  }

  #keepMark(): void {
    if (this.#latest - this.#storedMark >= LEAP / 2) {
      this.#storeMark();
    }
  }

  #storeMark(): void {
    this.#store.setProperty(MARK_PROPERTY, String(this.#latest));
    this.#storedMark = this.#latest;
  }
}
