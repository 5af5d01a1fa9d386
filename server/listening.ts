import type { AddressInfo, Server } from "node:net";
import { RefusedError } from "#disk-store/formats/errors";

export interface Port {
  readonly host: string;
  readonly port: number;
  /** The flag that chooses another. */
  readonly flag: string;
}

function explain(error: NodeJS.ErrnoException, { host, port, flag }: Port): RefusedError {
  if (error.code === "EADDRINUSE") {
    return new RefusedError(
      "in-use",
      `Port ${port} on ${host} is in use. Choose another with ${flag}.`,
    );
  }
  return new RefusedError(
    "invalid",
    `The master cannot listen on ${host} port ${port}: ${error.message}`,
  );
}

/** Gives the host and port, as in a URL, at which this machine reaches the server. */
export async function listen(server: Server, wanted: Port): Promise<string> {
  await new Promise<void>((resolve, reject) => {
    // It stays, so that running out of descriptors at an accept does not end the process.
    server.on("error", (error) => reject(explain(error, wanted)));
    server.listen({ host: wanted.host, port: wanted.port }, resolve);
  });
  const bound = server.address() as AddressInfo;
  const address = { "0.0.0.0": "127.0.0.1", "::": "::1" }[bound.address] ?? bound.address;
  return `${bound.family === "IPv6" ? `[${address}]` : address}:${bound.port}`;
}
