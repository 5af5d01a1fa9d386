import { appendFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import type { Logger } from "pino";
import type { OutputDevice } from "../master/devices.ts";
import type { Slave } from "../master/slave.ts";

/** About 2,000 pages: a job that runs away cannot fill the host's disk. */
export const MAX_JOB_BYTES = 8 * 1024 * 1024;

interface Job {
  readonly path: string;
  bytes: number;
}

/** A printer whose paper is a folder: each job, from first byte to release, is one file. */
export class FolderPrinter implements OutputDevice {
  readonly locksOnUse = true;
  readonly #folder: string;
  readonly #log: Logger;
  readonly #jobs = new Map<Slave, Job>();
  #jobCount = 0;

  constructor(folder: string, log: Logger) {
    this.#folder = folder;
    this.#log = log;
  }

  write(slave: Slave, bytes: Uint8Array): number {
    try {
      const job = this.#jobs.get(slave) ?? this.#startJob(slave);
      const taken = bytes.subarray(0, MAX_JOB_BYTES - job.bytes);
      appendFileSync(job.path, taken);
      job.bytes += taken.length;
      return taken.length;
    } catch (error) {
      this.#log.error({ err: error }, "the printer's folder cannot be written");
      return 0;
    }
  }

  release(slave: Slave): void {
    this.#jobs.delete(slave);
  }

  #startJob(slave: Slave): Job {
    mkdirSync(this.#folder, { recursive: true });
    const time = new Date().toISOString().replace(/[:.]/g, "-");
    const job = {
      path: join(this.#folder, `${time}-${++this.#jobCount}-${slave.account.name}.prn`),
      bytes: 0,
    };
    this.#jobs.set(slave, job);
    return job;
  }
}
