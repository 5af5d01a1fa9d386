// The FIFO as a WebSocket.
import type { Socket } from "node:net";
import type { FastifyPluginCallbackZod } from "fastify-type-provider-zod";
import type { WebSocket } from "ws";
import { z } from "zod";
import {
  ALIVE_NOTICE,
  BOARD_ID_PATTERN,
  CloseCode,
  HEARTBEAT_MS,
  MAX_FRAME_SIZE,
  MAX_UNANSWERED_FRAMES,
  type Channel,
} from "#protocol";
import { TooManyError } from "../../accounts/passwords.ts";
import type { System } from "../../system/system.ts";
import { Allowance } from "../allowance.ts";
import { MAX_ATTACHES_PER_SECOND, MAX_FRAMES_PER_SECOND } from "../limits.ts";

/** Many times what an honest slave can have unread; beyond it the slave has stopped reading. */
const MAX_UNSENT_BYTES = 16 * MAX_UNANSWERED_FRAMES * MAX_FRAME_SIZE;

function dropIfNotReading(socket: WebSocket): void {
  if (socket.bufferedAmount > MAX_UNSENT_BYTES) {
    socket.terminate();
  }
}

/** A batch's answers go to the network in one write, which costs far more than a frame does. */
function gatherWrites(connection: Socket): void {
  if (connection.writableCorked === 0) {
    connection.cork();
    process.nextTick(() => connection.uncork());
  }
}

function channelOver(socket: WebSocket, connection: Socket): Channel {
  return {
    send(message) {
      gatherWrites(connection);
      socket.send(message);
      dropIfNotReading(socket);
    },
    close: (code, reason) => socket.close(code, reason),
  };
}

/** A slave that misses a ping has dropped. */
function keepAlive(socket: WebSocket, isAnnounced: boolean): void {
  let hasAnswered = true;
  const heartbeat = setInterval(() => {
    if (hasAnswered) {
      hasAnswered = false;
      socket.ping();
      if (isAnnounced) {
        socket.send(ALIVE_NOTICE);
      }
    } else {
      socket.terminate();
    }
  }, HEARTBEAT_MS);
  socket.on("pong", () => (hasAnswered = true));
  socket.on("close", () => clearInterval(heartbeat));
}

/** A slave that sends too fast is not heard for the rest of the second, and loses nothing. */
function throttle(socket: WebSocket): void {
  const allowance = new Allowance(MAX_FRAMES_PER_SECOND);
  const count = (): void => {
    const waitMs = allowance.spend();
    if (waitMs > 0 && !socket.isPaused) {
      socket.pause();
      setTimeout(() => socket.resume(), waitMs).unref();
    }
  };
  socket.on("message", count).on("pong", count).on("ping", count);
  socket.on("ping", () => dropIfNotReading(socket));
}

const query = z.object({
  resume: z.string().optional(),
  heartbeat: z.string().optional(),
  board: z.string().regex(BOARD_ID_PATTERN).optional(),
  copy: z.coerce.number().int().min(0).default(0),
});

export const fifoRoute: FastifyPluginCallbackZod = (app, _options, done) => {
  /** By system, then by account. Coming and going each cost a commit. */
  const attaches = new WeakMap<System, Map<number, Allowance>>();

  app.addHook("onRequest", ({ visit: { system, account } }, _reply, next) => {
    const byAccount = attaches.get(system) ?? new Map<number, Allowance>();
    const allowance = byAccount.get(account.id) ?? new Allowance(MAX_ATTACHES_PER_SECOND);
    attaches.set(system, byAccount.set(account.id, allowance));
    const isTooOften = allowance.spend() > 0;
    next(isTooOften ? new TooManyError("This account is connecting too often.", 1) : undefined);
  });

  app.get(
    "/fifo",
    {
      websocket: true,
      config: { access: "account" },
      schema: { querystring: query },
    },
    (socket, request) => {
      const { system, account } = request.visit;
      const { resume, board, copy } = request.query;
      const listener = system.attach(
        channelOver(socket, request.socket),
        account,
        resume,
        board === undefined ? undefined : { id: board, copy },
      );
      socket.on("message", (data: Buffer, isBinary) =>
        listener.received(isBinary ? data : data.toString()),
      );
      socket.on("close", (code, reason) => listener.closed(code, reason.toString()));
      // ws raises an error only for a frame that breaks the rules, and then closes.
      socket.on("error", (error) => listener.closed(CloseCode.protocolError, error.message));
      keepAlive(socket, request.query.heartbeat !== undefined);
      throttle(socket);
    },
  );
  done();
};
