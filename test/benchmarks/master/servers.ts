// A master, or the bare echo, in a process of its own on loopback.
import { fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { COMPILED, MDZOS } from "../outside.ts";

const TOKEN = "benchmark";

/** Since the process started. */
export type Usage = Readonly<Record<"cpuMs" | "peakMegabytes", number>>;

export interface Server {
  readonly url: string;
  readonly usage: () => Promise<Usage>;
  readonly close: () => Promise<void>;
}

export interface SystemAddress {
  readonly fifoUrl: string;
  readonly headers?: Record<string, string>;
  readonly call?: (path: string, request?: RequestInit & { type?: string }) => Promise<Response>;
}

export interface MasterServer extends Server {
  readonly main: Required<SystemAddress>;
  addSystem(name: string): Promise<SystemAddress>;
}

async function startServer(
  script: string,
  parameters: readonly string[],
  nodeFlags: readonly string[] = [],
): Promise<Server> {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("MDZOS_"));
  const child = fork(script, parameters, {
    execArgv: [
      ...process.execArgv,
      ...nodeFlags,
      "--import",
      new URL("report-usage.js", import.meta.url).href,
    ],
    env: { ...Object.fromEntries(inherited), MDZOS_TOKEN: TOKEN },
    stdio: ["ignore", "pipe", "inherit", "ipc"],
  });
  const ended = once(child, "exit");

  async function usage(): Promise<Usage> {
    child.send("usage");
    const [answer] = (await once(child, "message")) as [Usage];
    return answer;
  }

  async function close(): Promise<void> {
    if (child.connected) {
      child.disconnect();
    }
    await ended;
  }

  for await (const line of createInterface(child.stdout as Readable)) {
    const [url] = /http:\/\/[^/]+\//.exec(line) ?? [];
    if (url) {
      return { url, usage, close };
    }
  }
  throw new Error(`${script} did not start.`);
}

/** One of a master's systems, as its operator reaches it. */
function systemAt(url: string, name: string, token: string): Required<SystemAddress> {
  const base = `${url}systems/${name}/`;
  const headers = { authorization: `Bearer ${token}` };

  async function call(
    path: string,
    { type = "application/json", ...request }: RequestInit & { type?: string } = {},
  ): Promise<Response> {
    const response = await fetch(`${base}api/${path}`, {
      ...request,
      headers: { ...headers, "content-type": type },
    });
    if (!response.ok) {
      throw new Error(`${path}: ${await response.text()}`);
    }
    return response;
  }
  return { fifoUrl: `${base}fifo`, headers, call };
}

export async function startMaster(
  folder: string,
  nodeFlags?: readonly string[],
  command = MDZOS[1],
): Promise<MasterServer> {
  const flags = ["--data", folder, "--port", "0", "--log-level", "warn"];
  const server = await startServer(command, ["serve", ...flags], nodeFlags);
  const main = systemAt(server.url, "main", TOKEN);

  async function addSystem(name: string): Promise<SystemAddress> {
    const response = await main.call("systems", { method: "POST", body: JSON.stringify({ name }) });
    return systemAt(server.url, name, ((await response.json()) as { token: string }).token);
  }
  return { ...server, main, addSystem };
}

export async function startEcho(): Promise<Server & { main: SystemAddress }> {
  const server = await startServer(join(COMPILED, "master/echo-server.js"), []);
  return { ...server, main: { fifoUrl: server.url } };
}
