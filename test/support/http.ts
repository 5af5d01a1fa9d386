// A running master's HTTP side and socket, as a client sees them.
import { connectWebSocket } from "#slave-client/hosts/node/web-socket";
import { RawSlave } from "./raw-slave.ts";

export const bearer = (token: string) => ({ authorization: `Bearer ${token}` });

/** `path` is under the default system. `json` is sent as the body. */
export function call(
  master: { url: string },
  path: string,
  options: RequestInit & { json?: unknown } = {},
) {
  const { json, headers, ...rest } = options;
  return fetch(`${master.url}systems/main/${path}`, {
    redirect: "manual",
    headers: { ...headers, ...(json === undefined ? {} : { "content-type": "application/json" }) },
    body: JSON.stringify(json),
    ...rest,
  });
}

export function connectTo(master: { url: string }, headers: Record<string, string>) {
  return connectWebSocket(new URL(`${master.url}systems/main/fifo`), headers);
}

export function knock(master: { url: string }, headers: Record<string, string>, key?: string) {
  return new RawSlave(connectTo(master, headers), key);
}

export const cookieIn = (response: Response) => response.headers.get("set-cookie")!.split(";")[0];
