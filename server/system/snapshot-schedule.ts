import type { MasterState } from "../master/state.ts";

const MINUTE_MS = 60_000;

/**
 * Takes snapshots every so many minutes, or with 0 never, until the returned function is called.
 * It goes by the snapshots' own times, so a master that is often restarted misses none.
 */
export function scheduleSnapshots(master: MasterState, minutes: number): () => void {
  if (minutes === 0) {
    return () => undefined;
  }
  const intervalMs = minutes * MINUTE_MS;
  const timer = setInterval(
    () => {
      try {
        master.snapshots.takeDue(intervalMs);
      } catch (error) {
        master.log.error({ err: error }, "the scheduled snapshots could not be taken");
      }
    },
    Math.min(intervalMs, MINUTE_MS),
  );
  return () => clearInterval(timer);
}
