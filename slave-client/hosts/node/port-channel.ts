// The FIFO between two threads.
import type { MessagePort } from "node:worker_threads";
import { CloseCode, type Channel, type ChannelListener } from "#protocol";
import type { PortMessage } from "./thread-messages.ts";

export function channelOverPort(port: MessagePort): Channel {
  return {
    send: (message) => port.postMessage(message),
    close(code, reason) {
      port.postMessage({ code, reason });
      port.close();
    },
  };
}

/** A thread that ends without a word has left. */
export function listenToPort(port: MessagePort, listener: ChannelListener): void {
  let ending: { code: number; reason: string } = { code: CloseCode.normal, reason: "" };
  port.on("message", (message: PortMessage) => {
    if (typeof message === "string" || message instanceof Uint8Array) {
      listener.received(message);
    } else {
      ending = message;
    }
  });
  port.once("close", () => listener.closed(ending.code, ending.reason));
}
