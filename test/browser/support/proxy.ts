// A reverse proxy on loopback that serves a master under a sub-path, and whose line can be cut.
import { once } from "node:events";
import { createServer, request } from "node:http";
import { connect, type AddressInfo } from "node:net";
import type { Duplex } from "node:stream";
import { onTestFinished } from "vitest";

const HOST = "127.0.0.1";
const SUB_PATH = "/club/z80";

export async function startProxy(port: number) {
  const tunnels = new Set<Duplex>();
  let isCut = false;

  const server = createServer((incoming, outgoing) => {
    if (isCut) {
      outgoing.writeHead(502).end("<h1>Bad Gateway</h1>");
      return;
    }
    const { method, headers, url = "" } = incoming;
    const path = url.slice(SUB_PATH.length);
    const forwarded = request({ host: HOST, port, method, headers, path }, (answer) => {
      answer.pipe(outgoing.writeHead(answer.statusCode ?? 502, answer.headers));
    });
    incoming.pipe(forwarded.on("error", () => outgoing.destroy()));
  });

  server.on("upgrade", ({ url = "", headers }, socket) => {
    if (isCut) {
      socket.destroy();
      return;
    }
    const upstream = connect(port, HOST);
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    upstream.write(`GET ${url.slice(SUB_PATH.length)} HTTP/1.1\r\n${lines.join("")}\r\n`);
    socket.pipe(upstream).pipe(socket);
    for (const end of [socket, upstream]) {
      tunnels.add(end.on("error", () => end.destroy()));
    }
  });

  function cut() {
    isCut = true;
    tunnels.forEach((end) => end.destroy());
  }

  await once(server.listen(0, HOST), "listening");
  onTestFinished(() => {
    cut();
    server.close().closeAllConnections();
  });
  return {
    url: `http://${HOST}:${(server.address() as AddressInfo).port}${SUB_PATH}/`,
    cut,
    mend: () => (isCut = false),
  };
}
