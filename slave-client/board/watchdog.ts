// A connection whose network has gone may not close for many minutes, by which time the master has
// given the slot away. Asked with ?heartbeat, the master speaks regularly; so silence means a drop.
import { ALIVE_NOTICE, CloseCode, HEARTBEAT_MS, type Connect } from "#protocol";
import type { Timers } from "./timers.ts";

export const MAX_SILENCE_MS = 1.5 * HEARTBEAT_MS;

export function withWatchdog(connect: Connect, timers: Timers): Connect {
  return (listener, ...rest) => {
    let lastHeard = timers.now();
    let isOpen = true;
    let cancelCheck = timers.schedule(check, MAX_SILENCE_MS);

    function end(code: number, reason: string): void {
      cancelCheck();
      if (isOpen) {
        isOpen = false;
        listener.closed(code, reason);
      }
    }

    function check(): void {
      const timeLeft = lastHeard + MAX_SILENCE_MS - timers.now();
      if (timeLeft > 0) {
        cancelCheck = timers.schedule(check, timeLeft);
      } else {
        channel.close(CloseCode.comingBack, "");
        end(CloseCode.dropped, "The master has gone silent.");
      }
    }

    const channel = connect(
      {
        received(message) {
          lastHeard = timers.now();
          if (isOpen && message !== ALIVE_NOTICE) {
            listener.received(message);
          }
        },
        closed: end,
      },
      ...rest,
    );
    return {
      send: (message) => channel.send(message),
      close(code, reason) {
        cancelCheck();
        channel.close(code, reason);
      },
    };
  };
}
