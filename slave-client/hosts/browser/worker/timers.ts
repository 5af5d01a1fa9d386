import type { Timers } from "../../../board/timers.ts";

// Browsers stretch a repeated setTimeout(0) to 4 ms. A message to oneself has no such floor.
const loopback = new MessageChannel();
const immediates = new Map<number, () => void>();
let lastImmediate = 0;

loopback.port1.onmessage = ({ data: id }: MessageEvent<number>) => {
  const callback = immediates.get(id);
  immediates.delete(id);
  callback?.();
};

export const workerTimers: Timers = {
  now: () => performance.now(),
  schedule(callback, delayMs) {
    if (delayMs <= 0) {
      const id = ++lastImmediate;
      immediates.set(id, callback);
      loopback.port2.postMessage(id);
      return () => immediates.delete(id);
    }
    const timeout = setTimeout(callback, Math.ceil(delayMs));
    return () => clearTimeout(timeout);
  },
};
