// The FIFO over a browser's WebSocket.
import { CloseCode, type BoardTicket, type Channel, type ChannelListener } from "#protocol";
import { Api, ApiError, HttpStatus } from "../page/api.ts";
import type { SystemAddress } from "../page/system-address.ts";

/** On a dead network a browser would go on trying for minutes; a fresh attempt does better. */
const PATIENCE_MS = 15_000;

/** A browser hides the HTTP status of a refused WebSocket, so an ordinary request finds it out. */
async function explainFailure(address: SystemAddress): Promise<[code: number, reason: string]> {
  try {
    await new Api(address).me(AbortSignal.timeout(PATIENCE_MS));
    return [
      CloseCode.dropped,
      "The master answers, but not on a WebSocket. A proxy may be in the way.",
    ];
  } catch (error) {
    if (error instanceof ApiError && error.status === HttpStatus.notSignedIn) {
      return [CloseCode.notSignedIn, error.message];
    }
    if (error instanceof ApiError && error.status === HttpStatus.notFound) {
      return [CloseCode.protocolError, error.message];
    }
    return [CloseCode.dropped, "The master cannot be reached."];
  }
}

export function openSocket(
  address: SystemAddress,
  listener: ChannelListener,
  resumeKey?: string,
  board?: BoardTicket,
): Channel {
  const query = { resume: resumeKey, heartbeat: 1, board: board?.id, copy: board?.copy };
  const url = address.route(["fifo"], query);
  url.protocol = url.protocol === "https:" ? "wss:" : "ws:";
  const socket = new WebSocket(url);
  const deadline = setTimeout(() => socket.close(), PATIENCE_MS);
  let hasOpened = false;

  socket.binaryType = "arraybuffer";
  socket.onopen = () => {
    hasOpened = true;
    clearTimeout(deadline);
  };
  socket.onmessage = ({ data }: MessageEvent<ArrayBuffer | string>) => {
    listener.received(typeof data === "string" ? data : new Uint8Array(data));
  };
  socket.onclose = ({ code, reason }) => {
    clearTimeout(deadline);
    if (hasOpened) {
      listener.closed(code, reason || "The connection dropped.");
    } else {
      void explainFailure(address).then((explanation) => listener.closed(...explanation));
    }
  };
  return {
    send(message) {
      if (socket.readyState === WebSocket.OPEN) {
        // A socket takes no shared memory, and a copy is known not to be.
        socket.send(message.slice());
      }
    },
    close: (code, reason) => socket.close(code, reason),
  };
}
