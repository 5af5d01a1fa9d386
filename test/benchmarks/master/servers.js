// A master, or the bare echo, in a process of its own on loopback.
/* global fetch, process, URL */
import { fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { MDZOS, ROOT } from "../outside.js";

const TOKEN = "benchmark";

async function startServer(script, parameters) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("MDZOS_"));
  const child = fork(script, parameters, {
    execArgv: [...process.execArgv, "--import", new URL("report-usage.js", import.meta.url).href],
    env: { ...Object.fromEntries(inherited), MDZOS_TOKEN: TOKEN },
    stdio: ["ignore", "pipe", "inherit", "ipc"],
  });
  const ended = once(child, "exit");

  /** Gives `cpuMs` and `peakMegabytes`, since the process started. */
  async function usage() {
    child.send("usage");
    const [answer] = await once(child, "message");
    return answer;
  }

  async function close() {
    if (child.connected) {
      child.disconnect();
    }
    await ended;
  }

  for await (const line of createInterface(child.stdout)) {
    const [url] = /http:\/\/[^/]+\//.exec(line) ?? [];
    if (url) {
      return { url, usage, close };
    }
  }
  throw new Error(`${script} did not start.`);
}

/** One of a master's systems, as its operator reaches it. */
function systemAt(url, name, token) {
  const base = `${url}systems/${name}/`;
  const headers = { authorization: `Bearer ${token}` };

  async function call(path, { type = "application/json", ...request } = {}) {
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

export async function startMaster(folder) {
  const flags = ["--data", folder, "--port", "0", "--log-level", "warn"];
  const server = await startServer(MDZOS[1], ["serve", ...flags]);
  const main = systemAt(server.url, "main", TOKEN);

  async function addSystem(name) {
    const response = await main.call("systems", { method: "POST", body: JSON.stringify({ name }) });
    return systemAt(server.url, name, (await response.json()).token);
  }
  return { ...server, main, addSystem };
}

export async function startEcho() {
  const server = await startServer(join(ROOT, "test/benchmarks/master/echo-server.js"), []);
  return { ...server, main: { fifoUrl: server.url } };
}
