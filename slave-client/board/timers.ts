/** The board's only sense of time, given by its host. */
export interface Timers {
  /** Milliseconds from any fixed moment. */
  now(): number;
  /** Returns a function that cancels. A delay of 0 means as soon as other events have had a turn. */
  schedule(callback: () => void, delayMs: number): () => void;
}
