import type { Timers } from "../../board/timers.ts";

export const nodeTimers: Timers = {
  now: () => performance.now(),
  schedule(callback, delayMs) {
    if (delayMs <= 0) {
      const immediate = setImmediate(callback);
      return () => clearImmediate(immediate);
    }
    const timeout = setTimeout(callback, Math.ceil(delayMs));
    return () => clearTimeout(timeout);
  },
};
