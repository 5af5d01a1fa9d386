import type { Frame, Message } from "#protocol";
import type { Slot } from "./slot.ts";

/** A frame on its way through the queue. */
export interface Job {
  readonly slot: Slot;
  readonly frame: Frame;
  /** It came before, and gets the answer that it had then. */
  readonly isRepeat: boolean;
  readonly mayChange: boolean;
  /** JOEMAST went wrong on it. */
  hasFaulted?: boolean;
  answer?: Message;
}

/** Totals since the master started. */
export interface QueueCounts {
  /** By command number. */
  readonly commands: Map<number, number>;
  commits: number;
  commitSeconds: number;
  failures: number;
}
