import { waitUntil, type Task } from "#task";
import type { Carrier } from "./carrier.ts";
import type { Timers } from "./timers.ts";

/** When a sleeping routine wants to go on. */
export class Alarm {
  /** In the host's milliseconds; Infinity if it is not set. */
  time = Infinity;
  readonly #timers: Timers;

  constructor(timers: Timers) {
    this.#timers = timers;
  }

  /** Gives the way to ask whether that time has come. */
  set(milliseconds: number): () => boolean {
    const time = this.#timers.now() + milliseconds;
    this.time = time;
    return () => this.#timers.now() >= time;
  }

  clear(): void {
    this.time = Infinity;
  }

  *sleep(milliseconds: number): Task<void> {
    yield* waitUntil(this.set(milliseconds));
    this.clear();
  }

  carry(state: Carrier): void {
    state.fields(this, "time");
  }
}
