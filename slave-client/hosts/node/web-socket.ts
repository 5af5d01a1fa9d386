import WebSocket from "ws";
import { CloseCode, type Connect } from "#protocol";
import { withWatchdog } from "../../board/watchdog.ts";
import { nodeTimers } from "./timers.ts";

const HANDSHAKE_WAIT_MS = 10_000;
const UNAUTHORISED = 401;

export function connectWebSocket(fifoUrl: URL, headers: Readonly<Record<string, string>>): Connect {
  const connect: Connect = (listener, resumeKey, board) => {
    const url = new URL(fifoUrl);
    url.searchParams.set("heartbeat", "1");
    if (resumeKey !== undefined) {
      url.searchParams.set("resume", resumeKey);
    }
    if (board) {
      url.searchParams.set("board", board.id);
      url.searchParams.set("copy", String(board.copy));
    }
    const socket = new WebSocket(url, { headers, handshakeTimeout: HANDSHAKE_WAIT_MS });
    let isTurnedAway = false;
    let failure = "";
    socket.on("message", (data: Buffer, isBinary) =>
      listener.received(isBinary ? data : data.toString()),
    );
    socket.on("unexpected-response", (_request, response) => {
      isTurnedAway = response.statusCode === UNAUTHORISED;
      socket.terminate();
    });
    socket.on("error", (error) => (failure = error.message));
    socket.on("close", (code, reason) => {
      if (isTurnedAway) {
        listener.closed(CloseCode.notSignedIn, "The token is not valid.");
      } else {
        listener.closed(code, reason.toString() || failure);
      }
    });
    return {
      send: (message) => socket.send(message),
      close: (code, reason) => socket.close(code, reason),
    };
  };
  return withWatchdog(connect, nodeTimers);
}
