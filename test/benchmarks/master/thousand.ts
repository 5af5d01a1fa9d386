// 1,024 terminals on 64 systems, against a bare echo with as many connections and frames.
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { HEARTBEAT_MS } from "#protocol";
import type { Costs, Line } from "../harness.ts";
import { attachSlaves, type FrameSlave } from "./frame-slave.ts";
import { startEcho, startMaster, type Server, type SystemAddress } from "./servers.ts";

const SYSTEMS = 64;
const COMMANDS_PER_SECOND = 10;
const SECTORS_EACH = 4;
const WARM_UP_SECONDS = 1;
const LOAD_SECONDS = 4;
/** It shares no factor with the number of terminals, so the writes go round all of them. */
const ONE_WRITE_IN = 11;

type LoadedServer = readonly [Server, readonly FrameSlave[]];

/** Commands go out evenly and on time, whether or not the earlier ones have been answered. */
async function latenciesOf(
  slaves: readonly FrameSlave[],
  seconds: number,
  oneWriteIn = Infinity,
): Promise<Float64Array> {
  const intervalMs = 1000 / (slaves.length * COMMANDS_PER_SECOND);
  const total = slaves.length * COMMANDS_PER_SECOND * seconds;
  // Nothing else is kept of an exchange, or this process's own garbage collection would be measured.
  const latencies = new Float64Array(total);
  const start = performance.now();
  let answered = 0;
  let failure: Error | undefined;
  for (let count = 0; count < total; count++) {
    const due = start + count * intervalMs;
    while (performance.now() < due) {
      await setTimeout(1);
    }
    const slave = slaves[count % slaves.length] as FrameSlave;
    const sector = Math.floor(count / slaves.length) % SECTORS_EACH;
    const exchange = (count + 1) % oneWriteIn === 0 ? slave.write(sector) : slave.read(sector);
    // From when it was due, so that a stall counts for every command that it holds up.
    exchange.then(
      () => (latencies[answered++] = performance.now() - due),
      (error: Error) => (failure ??= error),
    );
  }
  while (answered < total && !failure) {
    await setTimeout(1);
  }
  if (failure) {
    throw failure;
  }
  return latencies.sort();
}

async function underLoad(
  server: Server,
  slaves: readonly FrameSlave[],
  oneWriteIn?: number,
): Promise<{ slowest: number; cpuEach: number }> {
  const before = await server.usage();
  const latencies = await latenciesOf(slaves, LOAD_SECONDS, oneWriteIn);
  const { cpuMs } = await server.usage();
  return {
    slowest: latencies[Math.floor(latencies.length * 0.99)] ?? NaN,
    cpuEach: ((cpuMs - before.cpuMs) * 1000) / latencies.length,
  };
}

/** Neighbours in the order of sending are on different systems, which is the harder case. */
async function fill(systems: readonly SystemAddress[]): Promise<FrameSlave[]> {
  const bySystem: FrameSlave[][] = [];
  for (const system of systems) {
    bySystem.push(await attachSlaves(system, SECTORS_EACH));
  }
  const slaves = (bySystem[0] ?? []).flatMap((_, number) =>
    bySystem.flatMap((ofSystem) => ofSystem[number] ?? []),
  );
  await latenciesOf(slaves, WARM_UP_SECONDS, ONE_WRITE_IN);
  return slaves;
}

async function startLoadedMaster(folder: string, count: number): Promise<LoadedServer> {
  const master = await startMaster(folder);
  const systems: SystemAddress[] = [master.main];
  while (systems.length < count) {
    systems.push(await master.addSystem(`class-${systems.length}`));
  }
  return [master, await fill(systems)];
}

async function startLoadedEcho(): Promise<LoadedServer> {
  const echo = await startEcho();
  return [echo, await fill(Array<SystemAddress>(SYSTEMS).fill(echo.main))];
}

async function measure([server, slaves]: LoadedServer): Promise<Costs> {
  try {
    const reading = await underLoad(server, slaves);
    const writing = await underLoad(server, slaves, ONE_WRITE_IN);
    const busy = await server.usage();
    // Long enough for every connection's ping.
    await setTimeout(HEARTBEAT_MS);
    const { cpuMs, peakMegabytes } = await server.usage();
    return {
      reading: reading.slowest,
      writing: writing.slowest,
      cpuEach: writing.cpuEach,
      memory: peakMegabytes,
      idle: (100 * (cpuMs - busy.cpuMs)) / HEARTBEAT_MS,
    };
  } finally {
    await server.close();
  }
}

export const THOUSAND_LINE: Line = {
  name: "thousand",
  figures: {
    reading: {
      title: "99% of 1,024 terminals' reads, against the echo",
      unit: "ms",
      target: { most: 25 },
    },
    writing: {
      title: "The same, when one in 11 is a durable write",
      unit: "ms",
      target: { most: 25 },
    },
    cpuEach: { title: "The server's time for each of those", unit: "CPU µs" },
    memory: { title: "Its peak memory", unit: "MB", target: { most: 512 } },
    idle: { title: "Its share of a core when they are idle", unit: "%", target: { most: 3 } },
  },
  rounds: 1,
  prepare(folder) {
    let round = 0;
    return {
      ours: async () => measure(await startLoadedMaster(join(folder, String(round++)), SYSTEMS)),
      baseline: async () => measure(await startLoadedEcho()),
    };
  },
};

/** For each terminal: the master's CPU time a second, and its memory. */
export async function costPerTerminal(folder: string, systems: number): Promise<Costs> {
  const [master, slaves] = await startLoadedMaster(folder, systems);
  try {
    const { cpuEach } = await underLoad(master, slaves, ONE_WRITE_IN);
    const { peakMegabytes } = await master.usage();
    return { time: (cpuEach * COMMANDS_PER_SECOND) / 1000, memory: peakMegabytes / slaves.length };
  } finally {
    await master.close();
  }
}
