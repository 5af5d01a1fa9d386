// A TCP port for terminals, with the limits that SSH and telnet share.
import { createServer, type Server, type Socket } from "node:net";
import type { Logger } from "pino";
import type { HostedBoards } from "./hosted-boards.ts";

export const MAX_TERMINAL_CONNECTIONS = 256;
/** A class of 16 behind one address, twice over. */
export const MAX_CONNECTIONS_PER_ADDRESS = 32;
export const SIGN_IN_SECONDS = 60;

/** Keeps a router's mapping alive, and finds a peer that has gone. */
const KEEP_ALIVE_MS = 30_000;
/** Time for a last line to reach the user. */
export const FAREWELL_MS = 1000;

export interface DoorwayOptions {
  readonly boards: HostedBoards;
  readonly log: Logger;
  readonly dataFolder: string;
}

/** Call `signedIn` in time, or the connection is ended. */
export type Greeter = (socket: Socket, signedIn: () => void) => void;

export class Doorway {
  readonly server: Server;
  readonly #sockets = new Set<Socket>();

  constructor(greet: Greeter) {
    const options = { noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS };
    this.server = createServer(options, (socket) => this.#admit(socket, greet));
    this.server.maxConnections = MAX_TERMINAL_CONNECTIONS;
  }

  async close(): Promise<void> {
    const deadline = setTimeout(
      () => this.#sockets.forEach((socket) => socket.destroy()),
      FAREWELL_MS,
    );
    await new Promise((resolve) => this.server.close(resolve));
    clearTimeout(deadline);
  }

  #admit(socket: Socket, greet: Greeter): void {
    // A reset is only a rude hang-up, and "close" follows it.
    socket.on("error", () => undefined);
    const neighbours = [...this.#sockets].filter(
      (other) => other.remoteAddress === socket.remoteAddress,
    );
    if (neighbours.length >= MAX_CONNECTIONS_PER_ADDRESS) {
      socket.write("There are too many connections from your address.\r\n");
      return socket.destroySoon();
    }
    const deadline = setTimeout(() => socket.destroy(), SIGN_IN_SECONDS * 1000);
    this.#sockets.add(socket);
    socket.once("close", () => {
      clearTimeout(deadline);
      this.#sockets.delete(socket);
    });
    greet(socket, () => clearTimeout(deadline));
  }
}
