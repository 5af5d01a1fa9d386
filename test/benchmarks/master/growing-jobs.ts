// Usage: node --expose-gc growing-jobs.js JOB SIZE SYSTEMS FOLDER. Does the job on each of so many
// new systems, and prints what that took, the making of the systems apart.
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import pino from "pino";
import type { Segment } from "#disk-store/formats/segment-file";
import { Device, SECTOR_SIZE } from "#protocol";
import { getAll, putAll } from "#server/system/archives";
import { System } from "#server/system/system";
import { runNow } from "#task";
import { expectEqual } from "../harness.ts";

const FILE_BYTES = 2048;
/** So that none has more snapshots than it may keep. */
const COLLECTIONS = 5;
const SNAPSHOT_SEGMENTS = 6;
const SECTORS_BETWEEN_SNAPSHOTS = 32;

const contentOf = (number: number, length = FILE_BYTES): Buffer =>
  Buffer.alloc(length, `${number} `);
const numbersTo = (count: number): number[] => Array.from({ length: count }, (_, number) => number);

function files(system: System, count: number): void {
  const segment = system.files(system.operator, "CPM");
  const batch = numbersTo(count).map((number) => ({
    path: `F${number}.DAT`,
    data: contentOf(number),
  }));
  putAll(segment, batch, { replace: false });
  const fetched = new Map(getAll(segment, {}).map(({ path, data }) => [path, Buffer.from(data)]));
  expectEqual(fetched, new Map(batch.map(({ path, data }) => [path, data])), "A file");
}

async function spool({ spooler, store, operator }: System, count: number): Promise<void> {
  const slave = { number: 1, account: operator };
  for (const number of numbersTo(count)) {
    store.transaction(() => {
      spooler.intake.write(slave, Device.masterPrinter, operator, contentOf(number));
      spooler.intake.release(slave);
    });
    await setImmediate();
  }
  const jobs = spooler.list(operator);
  expectEqual(jobs.length, count, "The number of jobs");
  for (const { id } of jobs) {
    const { data } = await spooler.document(operator, id, "raw");
    expectEqual(Buffer.from(data), contentOf(id - 1), "A job");
  }
}

function snapshots(system: System, count: number): void {
  const { disks, snapshots } = system.master.state;
  const segments = numbersTo(SNAPSHOT_SEGMENTS).map((number) =>
    system.createSegment({ name: `S${number}`, kind: "microdoz", sectors: 256, access: "open" }),
  );
  const bytes = SECTORS_BETWEEN_SNAPSHOTS * SECTOR_SIZE;
  const taken = numbersTo(count).map((number) => {
    const segment = segments[number % SNAPSHOT_SEGMENTS] as Segment;
    const writing = disks.volume(segment).write(segment.directorySectors, contentOf(number, bytes));
    disks.store.transaction(() => runNow(writing));
    return snapshots.take(segment, "scheduled", "");
  });
  taken.forEach((snapshot, number) => {
    const reading = snapshots
      .volume(snapshot)
      .read(snapshot.segment.directorySectors, SECTORS_BETWEEN_SNAPSHOTS);
    expectEqual(Buffer.from(runNow(reading)), contentOf(number, bytes), "A snapshot");
  });
}

/** One collection can leave some hundred KB that the next ones free. */
function heapKilobytes(): number {
  const sizes = numbersTo(COLLECTIONS).map(() => {
    gc?.();
    return process.memoryUsage().heapUsed / 1024;
  });
  return Math.min(...sizes);
}

const JOBS = { files, spool, snapshots };
const [name, size, systemCount, folder = ""] = process.argv.slice(2);
const job = JOBS[name as keyof typeof JOBS];
const systems = numbersTo(Number(systemCount)).map(
  (number) =>
    new System({
      path: join(folder, `${number}.sqlite`),
      log: pino({ level: "silent" }),
      hardDrives: [26],
      sharedSectors: { cpm: 16384, microdoz: 0 },
      homeSectors: { cpm: 0, microdoz: 0 },
      spool: { limits: { accountJobs: Infinity } },
    }),
);
const heapBefore = heapKilobytes();
const cpuBefore = process.cpuUsage();
for (const system of systems) {
  await job(system, Number(size));
}
const { user, system: kernel } = process.cpuUsage(cpuBefore);
console.log(JSON.stringify({ time: (user + kernel) / 1000, memory: heapKilobytes() - heapBefore }));
systems.forEach((system) => system.close());
