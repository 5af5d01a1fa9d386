// A real board and master, joined by a link that holds every byte for 50 ms each way.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { connect, createServer, type AddressInfo, type Socket } from "node:net";
import WebSocket from "ws";
import { bytesOf, textOf, type Message } from "#protocol";
import { nodeTimers } from "#slave-client/hosts/node/timers";
import { connectWebSocket } from "#slave-client/hosts/node/web-socket";
import { Slave, type SlaveStatus } from "#slave-client/slave";
import { expectEqual, expectIn, type Costs, type Line } from "../harness.ts";
import { startEcho, startMaster } from "./servers.ts";

const ONE_WAY_MS = 50;
/** The option of MENU ONE. */
const TO_CPM = "1";
const PROGRAM_BYTES = 32 * 1024;
const COPY_BYTES = 64 * 1024;
/** LD DE,text; LD C,9; JP 5, where the text is the program's last bytes. */
const PROGRAM_START = "\x11\xf9\x80\x0e\x09\xc3\x05\x00";
const PROGRAM_END = "LOADED$";

/** Gives the URL by way of the slow link. */
async function slowLinkTo(address: string): Promise<URL> {
  const url = new URL(address);
  const { port, hostname } = url;
  const carry = (from: Socket, to: Socket): void => {
    from.on("data", (bytes) => setTimeout(() => to.write(bytes), ONE_WAY_MS));
    from
      .on("close", () => setTimeout(() => to.end(), ONE_WAY_MS))
      .on("error", () => from.destroy());
  };
  const proxy = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: Number(port), host: hostname, noDelay: true });
    carry(near, far);
    carry(far, near);
  });
  await once(proxy.listen(0, hostname).unref(), "listening");
  url.port = String((proxy.address() as AddressInfo).port);
  return url;
}

class TimedBoard {
  /** When the master gave it a slave number. */
  connectedAt: number | undefined;
  output = "";
  readonly #slave: Slave;
  #waiter: { resolve: () => void; reject: (error: Error) => void } | undefined;

  constructor(url: URL, headers: Record<string, string>) {
    const statusChanged = ({ link, reason, isWaitingForKey }: SlaveStatus): void => {
      if (link === "refused" || link === "reconnecting") {
        this.#waiter?.reject(new Error(`The board lost its master. ${reason}`));
      } else if (isWaitingForKey) {
        this.#waiter?.resolve();
      }
    };
    const display = (bytes: Uint8Array): void => void (this.output += textOf(bytes));
    const overSocket = connectWebSocket(url, headers);
    this.#slave = new Slave({ ...nodeTimers, display, statusChanged }, (listener, key) => {
      const received = (message: Message): void => {
        this.connectedAt ??= performance.now();
        listener.received(message);
      };
      return overSocket({ received, closed: (code, reason) => listener.closed(code, reason) }, key);
    });
  }

  async untilShown(text: string): Promise<void> {
    await new Promise<void>((resolve, reject) => (this.#waiter = { resolve, reject }));
    expectIn(this.output, text);
  }

  /** Milliseconds until it waits for a key again. */
  async time(keys: string, expected: string): Promise<number> {
    const start = performance.now();
    this.output = "";
    this.#slave.type(bytesOf(keys));
    await this.untilShown(expected);
    return performance.now() - start;
  }

  dispose(): void {
    this.#slave.dispose();
  }
}

async function timeRoundTrip(url: URL): Promise<number> {
  const socket = new WebSocket(url);
  await once(socket, "message");
  const start = performance.now();
  socket.send(Buffer.alloc(1));
  await once(socket, "message");
  socket.close();
  return performance.now() - start;
}

export const LINK_LINE: Line = {
  name: "link",
  figures: {
    menu: {
      title: "From connected to MENU ONE, against one round trip",
      unit: "ms",
      target: { most: 1500 },
    },
    load: { title: "Loading a 32 KB program", unit: "ms", target: { most: 600 } },
    copy: { title: "Copying 64 KB with PIP", unit: "ms", target: { most: 2000 } },
    echo: { title: "A keystroke's echo", unit: "ms", target: { cost: 0.5 } },
  },
  async prepare(folder) {
    const [master, echo] = await Promise.all([startMaster(folder), startEcho()]);
    const { fifoUrl, headers, call } = master.main;
    const [masterUrl, echoUrl] = [await slowLinkTo(fifoUrl), await slowLinkTo(echo.url)];
    const data = randomBytes(COPY_BYTES);
    const program = PROGRAM_START.padEnd(PROGRAM_BYTES - PROGRAM_END.length, "\0") + PROGRAM_END;
    for (const [name, body] of Object.entries({ "BIG.COM": bytesOf(program), "X.DAT": data })) {
      await call(`segments/CPM/files/${name}`, {
        method: "PUT",
        type: "application/octet-stream",
        body: Uint8Array.from(body),
      });
    }
    let round = 0;

    async function ours(): Promise<Costs> {
      const board = new TimedBoard(masterUrl, headers);
      try {
        await board.untilShown("MENU ONE");
        const menu = performance.now() - (board.connectedAt ?? NaN);
        await board.time(TO_CPM, "A>");
        await board.time("B:\r", "B>");
        const name = `COPY${round++}.DAT`;
        const costs = {
          menu,
          load: await board.time("BIG\r", "LOADED"),
          copy: await board.time(`PIP ${name}=X.DAT\r`, "B>"),
          echo: await board.time("Q", "Q"),
        };
        const copied = await call(`segments/CPM/files/${name}`);
        expectEqual(Buffer.from(await copied.arrayBuffer()), data, "The copy");
        return costs;
      } finally {
        board.dispose();
      }
    }

    async function baseline(): Promise<Costs> {
      const trip = await timeRoundTrip(echoUrl);
      return { menu: trip, load: trip, copy: trip, echo: trip };
    }
    return { ours, baseline, close: () => Promise.all([master.close(), echo.close()]) };
  },
};
