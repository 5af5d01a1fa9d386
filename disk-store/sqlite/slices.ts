// Long work on the master's thread is done in slices, between which it serves its slaves.
import { setImmediate as nextTurn } from "node:timers/promises";

/** With its commit, and a few other long requests, well under the 100 ms that a terminal may wait. */
const SLICE_MS = 5;

/** Does a small piece of the work, and says whether any is left. */
export type Step = () => boolean;

/** Takes steps, at least one, until a slice's time is up. Says whether any work is left. */
export function runSlice(step: Step): boolean {
  const end = performance.now() + SLICE_MS;
  while (step()) {
    if (performance.now() >= end) {
      return true;
    }
  }
  return false;
}

/** Takes every step. `around` may give each slice a transaction. */
export async function inSlices(
  step: Step,
  around: (slice: () => boolean) => boolean = (slice) => slice(),
): Promise<void> {
  while (around(() => runSlice(step))) {
    await nextTurn();
  }
}
