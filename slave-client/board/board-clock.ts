// Board time, in T-states of a 4 MHz crystal. At period speed the processor drives it and is held
// to the wall clock. At full speed, and while the processor waits, it follows the wall clock.
import type { Carrier } from "./carrier.ts";
import type { Timers } from "./timers.ts";

export const SPEEDS = ["full", "period"] as const;
export type Speed = (typeof SPEEDS)[number];

export const T_STATES_PER_MS = 4000;

/** After a stall (a hidden tab, a sleeping laptop) no more than this is made up for. */
const MAX_LAG = 50 * T_STATES_PER_MS;

export class BoardClock {
  speed: Speed = "full";
  /** The user's choice, which comes back at a reset if a servant has set another speed. */
  chosenSpeed: Speed = "full";
  time: number;
  readonly #timers: Timers;

  constructor(timers: Timers) {
    this.#timers = timers;
    this.time = this.#wallTime();
  }

  /** The processor has run at period speed for this long. */
  advance(tStates: number): void {
    this.time = Math.max(this.time + tStates, this.#wallTime() - MAX_LAG);
  }

  /** Moves on to the wall clock, but not past the next event, so that no tick is skipped. */
  catchUp(nextEvent: number): void {
    const wallTime = this.#wallTime();
    this.time = Math.max(this.time, Math.min(wallTime, nextEvent), wallTime - MAX_LAG);
  }

  /** Negative for a time that has passed. */
  millisecondsUntil(time: number): number {
    return (time - this.#wallTime()) / T_STATES_PER_MS;
  }

  carry(state: Carrier): void {
    state.fields(this, "speed", "chosenSpeed", "time");
  }

  #wallTime(): number {
    return this.#timers.now() * T_STATES_PER_MS;
  }
}
