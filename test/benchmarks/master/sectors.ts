// Sector reads and durable writes from 16 slaves, against a bare echo and bare SQLite.
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { MAX_UNANSWERED_FRAMES, SECTOR_SIZE } from "#protocol";
import type { Costs, Line } from "../harness.ts";
import { baselineCommand } from "../outside.ts";
import { attachSlaves, type FrameSlave } from "./frame-slave.ts";
import { startEcho, startMaster, type Server } from "./servers.ts";

const SECTORS_EACH = MAX_UNANSWERED_FRAMES;
const SPELL_MS = 700;
const UNIT = "µs";

/** Writes must reach the lower of two rates: so many times SQLite's, or this share of the echo's. */
const TIMES_SQLITE = 4;
const SHARE_OF_ECHO = 1 / 3;

const LOADS = [
  ["writes", "write", MAX_UNANSWERED_FRAMES],
  ["singleWrites", "write", 1],
  ["reads", "read", MAX_UNANSWERED_FRAMES],
  ["singleReads", "read", 1],
] as const;

type Lane = (count: number) => unknown;

/** Microseconds for each, with every one of `lanes` starting the next as soon as its last is done. */
async function timeEach(lanes: readonly Lane[]): Promise<{ each: number; done: number }> {
  const start = performance.now();
  let done = 0;
  await Promise.all(
    lanes.map(async (lane) => {
      while (performance.now() - start < SPELL_MS) {
        await lane(done++);
      }
    }),
  );
  return { each: ((performance.now() - start) * 1000) / done, done };
}

/** The server's own CPU time shows where it stands when the clock is disturbed by other work. */
async function timeSlaves(server: Server, slaves: readonly FrameSlave[]): Promise<Costs> {
  const costs: Record<string, number> = {};
  // The reads come last, and so check the writes.
  for (const [name, operation, depth] of LOADS) {
    const lanes = slaves.flatMap((slave) =>
      Array<Lane>(depth).fill((count) => slave[operation](count % SECTORS_EACH)),
    );
    const before = await server.usage();
    const { each, done } = await timeEach(lanes);
    const { cpuMs } = await server.usage();
    costs[name] = each;
    costs[`${name}Cpu`] = ((cpuMs - before.cpuMs) * 1000) / done;
  }
  return costs;
}

async function timeBareCommit(path: string): Promise<number> {
  const database = new Sqlite(path);
  database.pragma("journal_mode = WAL");
  database.pragma("synchronous = FULL");
  database.exec("CREATE TABLE IF NOT EXISTS sectors (place INTEGER PRIMARY KEY, data BLOB)");
  const replace = database.prepare("REPLACE INTO sectors VALUES (?, ?)");
  const commit: Lane = (count) =>
    replace.run(count % SECTORS_EACH, Buffer.alloc(SECTOR_SIZE, `${count} `));
  const { each } = await timeEach([commit]);
  database.close();
  return each;
}

export const SECTORS_LINE: Line = {
  name: "sectors",
  figures: {
    reads: {
      title: "A read, 64 at a time from each slave, against the echo",
      unit: UNIT,
      target: { cost: 2 },
    },
    singleReads: { title: "The same, one at a time", unit: UNIT, target: { cost: 2 } },
    readsCpu: { title: "The server's time for a read, 64 at a time", unit: `CPU ${UNIT}` },
    singleReadsCpu: { title: "The same, one at a time", unit: `CPU ${UNIT}` },
    writes: {
      title: "A durable write, 64 at a time, against its allowance",
      unit: UNIT,
      target: { cost: 1 },
    },
    singleWrites: { title: "The same, one at a time", unit: UNIT, target: { cost: 1 } },
  },
  async prepare(folder) {
    const [master, echo] = await Promise.all([startMaster(folder), startEcho()]);
    const slaves = await attachSlaves(master.main, SECTORS_EACH);
    const echoed = await attachSlaves(echo.main, SECTORS_EACH);

    async function baseline(): Promise<Costs> {
      const costs = await timeSlaves(echo, echoed);
      const commit = await timeBareCommit(join(folder, "bare.db"));
      console.error(`sectors, a bare commit: ${commit.toFixed(2)} ${UNIT}`);
      const allowance = (cost = NaN): number =>
        Math.max(commit / TIMES_SQLITE, cost / SHARE_OF_ECHO);
      return {
        ...costs,
        writes: allowance(costs.writes),
        singleWrites: allowance(costs.singleWrites),
      };
    }
    return {
      ours: () => timeSlaves(master, slaves),
      baseline,
      close: () => Promise.all([master.close(), echo.close()]),
    };
  },
};

const AGAINST_RELEASE = { unit: UNIT, target: { cost: 1.3 } };
const CPU_AGAINST_RELEASE = { ...AGAINST_RELEASE, unit: `CPU ${UNIT}` };

export const JOEMAST_LINE: Line = {
  name: "joemast",
  rounds: 7,
  figures: {
    reads: { title: "A read, 64 at a time, against a master with no Z80", ...AGAINST_RELEASE },
    readsCpu: { title: "The server's time for it", ...CPU_AGAINST_RELEASE },
    singleReads: { title: "A read, one at a time", ...AGAINST_RELEASE },
    singleReadsCpu: { title: "The server's time for it", ...CPU_AGAINST_RELEASE },
    writes: { title: "A durable write, 64 at a time", ...AGAINST_RELEASE },
    writesCpu: { title: "The server's time for it", ...CPU_AGAINST_RELEASE },
    singleWrites: { title: "A durable write, one at a time", ...AGAINST_RELEASE },
    singleWritesCpu: { title: "The server's time for it", ...CPU_AGAINST_RELEASE },
  },
  async prepare(folder) {
    const earlier = await startMaster(join(folder, "earlier"), [], baselineCommand());
    const master = await startMaster(join(folder, "ours"));
    const earlierSlaves = await attachSlaves(earlier.main, SECTORS_EACH);
    const slaves = await attachSlaves(master.main, SECTORS_EACH);
    return {
      ours: () => timeSlaves(master, slaves),
      baseline: () => timeSlaves(earlier, earlierSlaves),
      close: () => Promise.all([master.close(), earlier.close()]),
    };
  },
};
