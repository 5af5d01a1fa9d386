// The sectors that slaves have lately read. A system's slaves ask for the same few directories and
// programs again and again, and a read from SQLite is a quarter of what such a command costs.
import { SECTOR_SIZE } from "#protocol";

/** 128 KB a system. A place can be in only one of these lines. */
export const CACHE_LINES = 256;
const EMPTY = -1;

export class RecentSectors {
  readonly #places = new Int32Array(CACHE_LINES).fill(EMPTY);
  readonly #bytes = new Uint8Array(CACHE_LINES * SECTOR_SIZE);

  /** Not a copy: it is good until the next `add`. */
  find(place: number): Uint8Array | undefined {
    const line = place % CACHE_LINES;
    const start = line * SECTOR_SIZE;
    return this.#places[line] === place
      ? this.#bytes.subarray(start, start + SECTOR_SIZE)
      : undefined;
  }

  add(place: number, data: Uint8Array): void {
    const line = place % CACHE_LINES;
    this.#places[line] = place;
    this.#bytes.set(data, line * SECTOR_SIZE);
  }

  forget(place: number): void {
    this.#places[place % CACHE_LINES] = EMPTY;
  }

  forgetAll(): void {
    this.#places.fill(EMPTY);
  }
}
