// Timers that a test moves by hand, so that nothing depends on how fast the machine is.
import { setImmediate } from "node:timers/promises";

export class VirtualTime {
  time = 0;
  /** How many callbacks have run. */
  turns = 0;
  #pending = new Set<{ at: number; callback: () => void }>();

  // Each look at the clock takes a moment, so that a busy board's slice comes to an end.
  now = () => (this.time += 0.02);

  schedule = (callback: () => void, delayMs: number) => {
    const timer = { at: this.time + delayMs, callback };
    this.#pending.add(timer);
    return () => void this.#pending.delete(timer);
  };

  get isIdle() {
    return this.#pending.size === 0;
  }

  /** Runs what falls due, and lets the master answer in between. */
  async advance(milliseconds: number) {
    const end = this.time + milliseconds;
    while (this.time < end) {
      await setImmediate();
      await setImmediate();
      const [timer] = [...this.#pending].sort((first, second) => first.at - second.at);
      this.time = Math.max(this.time, Math.min(timer?.at ?? end, end));
      if (timer && timer.at <= end) {
        this.#pending.delete(timer);
        this.turns++;
        timer.callback();
      }
    }
  }
}
