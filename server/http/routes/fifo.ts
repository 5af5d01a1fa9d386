// The FIFO as a WebSocket.
import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import type { WebSocket } from "ws";
import { z } from "zod";
import {
  CloseCode,
  MAX_FRAME_SIZE,
  MAX_UNANSWERED_FRAMES,
  type Channel,
} from "../../../protocol/index.ts";

/** Well inside a proxy's usual 60 seconds. A slave that misses one has dropped. */
export const HEARTBEAT_MS = 20_000;

/** Many times what an honest slave can have unread; beyond it the slave has stopped reading. */
const MAX_UNSENT_BYTES = 16 * MAX_UNANSWERED_FRAMES * MAX_FRAME_SIZE;

function channelOver(socket: WebSocket): Channel {
  return {
    send(message) {
      if (socket.bufferedAmount > MAX_UNSENT_BYTES) {
        socket.terminate();
      } else {
        socket.send(message);
      }
    },
    close: (code, reason) => socket.close(code, reason),
  };
}

function keepAlive(socket: WebSocket): void {
  let hasAnswered = true;
  const heartbeat = setInterval(() => {
    if (hasAnswered) {
      hasAnswered = false;
      socket.ping();
    } else {
      socket.terminate();
    }
  }, HEARTBEAT_MS);
  socket.on("pong", () => (hasAnswered = true));
  socket.on("close", () => clearInterval(heartbeat));
}

export const fifoRoute: FastifyPluginCallbackZod = (app, _options, done) => {
  app.get(
    "/fifo",
    {
      websocket: true,
      config: { access: "account" },
      schema: { querystring: z.object({ resume: z.string().optional() }) },
    },
    (socket, request) => {
      const { system, account } = request.visit;
      const listener = system.attach(channelOver(socket), account, request.query.resume);
      socket.on("message", (data: Buffer, isBinary) =>
        listener.received(isBinary ? data : data.toString()),
      );
      socket.on("close", (code, reason) => listener.closed(code, reason.toString()));
      // ws raises an error only for a frame that breaks the rules, and then closes.
      socket.on("error", (error) => listener.closed(CloseCode.protocolError, error.message));
      keepAlive(socket);
    },
  );
  done();
};
