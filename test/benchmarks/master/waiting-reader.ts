// A thread with one terminal that reads every millisecond. Asked, it gives its longest wait since it
// was last asked. The benchmark's own work, on its main thread, is then not counted as the master's.
import { parentPort, workerData } from "node:worker_threads";
import { setTimeout as sleep } from "node:timers/promises";
import { attachSlave } from "./frame-slave.ts";
import type { SystemAddress } from "./servers.ts";
import type { DiskTableEntry } from "#protocol";

const { address, shared } = workerData as { address: SystemAddress; shared: DiskTableEntry };
const slave = await attachSlave(address, shared, shared.directorySectors);
await slave.write(0);

let longestMs = 0;
let isAsked = false;
parentPort?.on("message", () => (isAsked = true));
for (;;) {
  const start = performance.now();
  await slave.read(0);
  longestMs = Math.max(longestMs, performance.now() - start);
  if (isAsked) {
    parentPort?.postMessage(longestMs);
    [longestMs, isAsked] = [0, false];
  }
  await sleep(1);
}
