// Every long request at its limit, on a master with 256 MB of heap, while a terminal reads.
import { once } from "node:events";
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import type { DiskTableEntry } from "#protocol";
import type { Line } from "../harness.ts";
import { longRequests, type Request } from "./requests-at-limits.ts";
import { startMaster, type MasterServer } from "./servers.ts";

const HEAP_MEGABYTES = 256;
const IDLE_MS = 10_000;

/** Each request's wait goes to standard error. */
async function longestWait(
  folder: string,
  requestsFor: (master: MasterServer) => Iterable<Request>,
): Promise<number> {
  const flags = [`--max-old-space-size=${HEAP_MEGABYTES}`];
  const master = await startMaster(mkdtempSync(join(folder, "run-")), flags);
  const { fifoUrl, headers, call } = master.main;
  const shared = (await (await call("segments/SHARED")).json()) as DiskTableEntry;
  const reader = new Worker(new URL("waiting-reader.js", import.meta.url), {
    workerData: { address: { fifoUrl, headers }, shared },
  });
  const ended = new Promise<never>((_, reject) => reader.on("error", reject));
  ended.catch(() => undefined);

  async function waitSinceLast(): Promise<number> {
    reader.postMessage("wait");
    const [waitMs] = (await Promise.race([once(reader, "message"), ended])) as [number];
    return waitMs;
  }

  try {
    let longestMs = 0;
    for (const [what, send] of requestsFor(master)) {
      await waitSinceLast();
      const start = performance.now();
      await send();
      const seconds = ((performance.now() - start) / 1000).toFixed(1);
      const waitMs = await waitSinceLast();
      console.error(`${waitMs.toFixed(0).padStart(6)} ms, in ${seconds.padStart(4)} s of ${what}`);
      longestMs = Math.max(longestMs, waitMs);
    }
    return longestMs;
  } finally {
    await reader.terminate();
    await master.close();
  }
}

export const LONG_REQUESTS_LINE: Line = {
  name: "requests",
  title: "A terminal's longest wait while each request runs at its limit, against an idle master",
  unit: "ms",
  target: { most: 100 },
  rounds: 2,
  prepare: (folder) => ({
    ours: () => longestWait(folder, (master) => longRequests(master.main)),
    baseline: () => longestWait(folder, () => [["nothing", () => sleep(IDLE_MS)]]),
  }),
};
