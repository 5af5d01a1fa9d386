import { CloseCode, type Channel, type ChannelListener, type Connect } from "#protocol";
import type { Account } from "../accounts/accounts.ts";
import type { System } from "./system.ts";

/** Joins a board in this process to the system, as a WebSocket would. */
export function connectInProcess(system: System, account: Account): Connect {
  return (slaveEnd, resumeKey, board) => {
    let isOpen = true;

    function close(code: number = CloseCode.normal, reason = ""): void {
      if (isOpen) {
        isOpen = false;
        queueMicrotask(() => {
          masterEnd.closed(code, reason);
          slaveEnd.closed(code, reason);
        });
      }
    }

    function channelTo(receiver: () => ChannelListener): Channel {
      return {
        send(message) {
          if (isOpen) {
            queueMicrotask(() => receiver().received(message));
          }
        },
        close,
      };
    }

    const masterEnd: ChannelListener = system.attach(
      channelTo(() => slaveEnd),
      account,
      resumeKey,
      board,
    );
    return channelTo(() => masterEnd);
  };
}
