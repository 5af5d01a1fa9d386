import type { DiskStore } from "#disk-store/sqlite/disk-store";

const OFFSET_PROPERTY = "clock-offset-ms";

/** The master's time of day: the host's local time, plus whatever an operator has moved it by. */
export class Clock {
  readonly #store: DiskStore;
  readonly #now: () => number;

  constructor(store: DiskStore, now: () => number) {
    this.#store = store;
    this.#now = now;
  }

  read(): Date {
    return new Date(this.#now() + Number(this.#store.getProperty(OFFSET_PROPERTY) ?? 0));
  }

  /** Milliseconds, which setting the time does not move. */
  ticks(): number {
    return this.#now();
  }

  set(time: Date): void {
    this.#store.setProperty(OFFSET_PROPERTY, String(time.getTime() - this.#now()));
  }
}
