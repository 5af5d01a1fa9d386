import type { Task } from "#task";

/** The ways to pass time that the judge offers an interpreter. `isIdle` shows it as waiting. */
export interface Rests {
  /** Ends early if a key comes. */
  awaitKeyFor(milliseconds: number, isIdle: boolean): Task<void>;
  sleep(milliseconds: number, isIdle: boolean): Task<void>;
}
