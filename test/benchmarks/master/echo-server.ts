// The bare `ws` that the master is measured against. As there, a sector's data goes one way.
import type { AddressInfo } from "node:net";
import { WebSocketServer } from "ws";
import { SECTOR_SIZE } from "#protocol";

const NO_SECTOR = Buffer.alloc(SECTOR_SIZE);

const server: WebSocketServer = new WebSocketServer({ host: "127.0.0.1", port: 0 }, () =>
  console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`),
);
server.on("connection", (socket) => {
  socket.on("error", () => socket.terminate());
  socket.on("message", (frame: Buffer) =>
    socket.send(
      frame.length > SECTOR_SIZE
        ? frame.subarray(0, -SECTOR_SIZE)
        : Buffer.concat([frame, NO_SECTOR]),
    ),
  );
  socket.send("{}");
});
