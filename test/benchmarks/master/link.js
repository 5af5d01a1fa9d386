// A real board and master, joined by a link that holds every byte for 50 ms each way.
/* global Buffer, performance, setTimeout, URL */
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import WebSocket from "ws";
import { bytesOf, textOf } from "../../../dist/protocol/index.js";
import { nodeTimers } from "../../../dist/slave-client/hosts/node/timers.js";
import { connectWebSocket } from "../../../dist/slave-client/hosts/node/web-socket.js";
import { Slave } from "../../../dist/slave-client/slave.js";
import { expectEqual, expectIn } from "../harness.js";
import { startEcho, startMaster } from "./servers.js";

const ONE_WAY_MS = 50;
/** The option of MENU ONE. */
const TO_CPM = "1";
const PROGRAM_BYTES = 32 * 1024;
const COPY_BYTES = 64 * 1024;
/** LD DE,text; LD C,9; JP 5, where the text is the program's last bytes. */
const PROGRAM_START = "\x11\xf9\x80\x0e\x09\xc3\x05\x00";
const PROGRAM_END = "LOADED$";

/** Gives the URL by way of the slow link. */
async function slowLinkTo(address) {
  const url = new URL(address);
  const { port, hostname } = url;
  const carry = (from, to) => {
    from.on("data", (bytes) => setTimeout(() => to.write(bytes), ONE_WAY_MS));
    from
      .on("close", () => setTimeout(() => to.end(), ONE_WAY_MS))
      .on("error", () => from.destroy());
  };
  const proxy = createServer({ noDelay: true }, (near) => {
    const far = connect({ port, host: hostname, noDelay: true });
    carry(near, far);
    carry(far, near);
  });
  await once(proxy.listen(0, hostname).unref(), "listening");
  url.port = proxy.address().port;
  return url;
}

class TimedBoard {
  /** When the master gave it a slave number. */
  connectedAt;
  output = "";
  #slave;
  #waiter;

  constructor(url, headers) {
    const statusChanged = ({ link, reason, isWaitingForKey }) => {
      if (link === "refused" || link === "reconnecting") {
        this.#waiter.reject(new Error(`The board lost its master. ${reason}`));
      } else if (isWaitingForKey) {
        this.#waiter.resolve();
      }
    };
    const display = (bytes) => (this.output += textOf(bytes));
    const overSocket = connectWebSocket(url, headers);
    this.#slave = new Slave({ ...nodeTimers, display, statusChanged }, (listener, key) => {
      const received = (message) => {
        this.connectedAt ??= performance.now();
        listener.received(message);
      };
      return overSocket({ received, closed: (code, reason) => listener.closed(code, reason) }, key);
    });
  }

  async untilShown(text) {
    await new Promise((resolve, reject) => (this.#waiter = { resolve, reject }));
    expectIn(this.output, text);
  }

  /** Milliseconds until it waits for a key again. */
  async time(keys, expected) {
    const start = performance.now();
    this.output = "";
    this.#slave.type(bytesOf(keys));
    await this.untilShown(expected);
    return performance.now() - start;
  }

  dispose() {
    this.#slave.dispose();
  }
}

async function timeRoundTrip(url) {
  const socket = new WebSocket(url);
  await once(socket, "message");
  const start = performance.now();
  socket.send(Buffer.alloc(1));
  await once(socket, "message");
  socket.close();
  return performance.now() - start;
}

export const LINK_LINE = {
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
        body,
      });
    }
    let round = 0;

    async function ours() {
      const board = new TimedBoard(masterUrl, headers);
      try {
        await board.untilShown("MENU ONE");
        const menu = performance.now() - board.connectedAt;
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

    async function baseline() {
      const trip = await timeRoundTrip(echoUrl);
      return { menu: trip, load: trip, copy: trip, echo: trip };
    }
    return { ours, baseline, close: () => Promise.all([master.close(), echo.close()]) };
  },
};
