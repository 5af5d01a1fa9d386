// Takes slaves' bytes into open jobs, and ends those jobs. It runs inside the FIFO queue's
// transaction, so a byte that has been answered is on the disk.
import { DEVICES_PER_SLAVE, slaveOfDevice } from "#protocol";
import type { Account } from "../accounts/accounts.ts";
import type { SpoolContext } from "./context.ts";
import type { Job } from "./job-store.ts";
import { titleOf } from "./paper/text.ts";
import { makeRoom } from "./retention.ts";

const KILOBYTE = 1024;
const LINE_ENDS = Buffer.from("\r\n\f");
/** A sender who finds no room is told so at most this often. */
const COMPLAINT_INTERVAL_MS = 60_000;

/** As much of a slave as the spooler knows. */
interface Sender {
  readonly number: number;
  readonly account: Account;
}

export class Intake {
  readonly #context: SpoolContext;
  /** By job. */
  readonly #quietTimers = new Map<number, NodeJS.Timeout>();
  readonly #lastComplaints = new WeakMap<Sender, number>();

  /** A job that a crash left open gets one more quiet time, in which its slave may go on with it. */
  constructor(context: SpoolContext) {
    this.#context = context;
    for (const job of context.jobs.inState("open")) {
      this.#awaitQuiet(job.id);
    }
  }

  /** Takes all of the bytes, or none if a limit is in the way. `owner` gets the paper. */
  write(slave: Sender, device: number, owner: Account, bytes: Uint8Array): boolean {
    const { jobs, limits } = this.#context;
    if (bytes.length === 0) {
      return true;
    }
    const job = this.#openJob(slave, device, owner) ?? this.#start(slave, device, owner);
    if (!job) {
      return false;
    }
    this.#awaitQuiet(job.id);
    if (job.stopped) {
      return false;
    }
    if (job.bytes + bytes.length > limits.jobSize) {
      this.#stopRunaway(job);
      return false;
    }
    jobs.append(job, bytes);
    return true;
  }

  /** Ends the slave's job on one device, or all of its jobs. */
  release(slave: Sender, device?: number): void {
    for (const job of this.#context.jobs.openAt(slave.number)) {
      if (device === undefined || job.device === device) {
        this.#end(job);
      }
    }
  }

  /** For a slave that reboots or leaves, which no failure may hinder: the quiet time is still to come. */
  releaseAll(slave: Sender): void {
    try {
      for (const job of this.#context.jobs.openAt(slave.number)) {
        this.#end(job);
        this.#noteIfBrokenOff(job);
      }
    } catch (error) {
      this.#context.log.error(
        { err: error, slave: slave.number },
        "a print job could not be ended",
      );
    }
  }

  close(): void {
    this.#quietTimers.forEach(clearTimeout);
    this.#quietTimers.clear();
  }

  #openJob(slave: Sender, device: number, owner: Account): Job | undefined {
    const job = this.#context.jobs.openAt(slave.number).find((open) => open.device === device);
    if (job && (job.senderId !== slave.account.id || job.ownerId !== owner.id)) {
      // Someone else has taken the slot at one end or the other.
      this.#end(job);
      return undefined;
    }
    return job;
  }

  #start(slave: Sender, device: number, owner: Account): Job | undefined {
    const context = this.#context;
    if (!makeRoom(context, slave.account.id)) {
      this.#complain(slave);
      return undefined;
    }
    const printer = slaveOfDevice(device) === undefined ? device : device % DEVICES_PER_SLAVE;
    context.changed();
    return context.jobs.add({
      printer,
      slave: slave.number,
      device,
      ownerId: owner.id,
      senderId: slave.account.id,
      banner: context.printer(printer).banner,
      created: context.now(),
    });
  }

  #complain(slave: Sender): void {
    const now = this.#context.now();
    if (now - (this.#lastComplaints.get(slave) ?? -Infinity) >= COMPLAINT_INTERVAL_MS) {
      this.#lastComplaints.set(slave, now);
      this.#context.report(
        slave.account.id,
        `No room for ${slave.account.name}'s job: the spool is full. Cancel some with SPOOL.`,
      );
    }
  }

  /** It is held, so that it never empties a real printer's paper box unasked. */
  #stopRunaway(job: Job): void {
    const context = this.#context;
    const note = `Stopped at the limit of ${Math.round(context.limits.jobSize / KILOBYTE)}K.`;
    context.jobs.change(job.id, { stopped: true, holdAtEnd: true, note });
    context.report(job.senderId, `Print job ${job.id} is too long. ${note} It will be held.`);
    context.changed();
  }

  #end(job: Job): void {
    const { jobs } = this.#context;
    const isCancelled = job.stopped && !job.holdAtEnd;
    const waitingState = job.holdAtEnd ? "held" : "queued";
    jobs.change(job.id, {
      state: isCancelled ? "cancelled" : waitingState,
      title: titleOf(jobs.read(job.id)),
      rank: jobs.lastRank(),
    });
    this.#context.changed();
  }

  /** Many programs never end their jobs, so only one that stops within a line is suspect. */
  #noteIfBrokenOff({ id, stopped }: Job): void {
    const { jobs } = this.#context;
    if (!stopped && !LINE_ENDS.includes(jobs.read(id).at(-1) ?? 0)) {
      jobs.change(id, { stopped: true, note: "Its terminal was reset or closed in mid-line." });
    }
  }

  /** The timer outlives its job's end, which a failed commit may yet undo. */
  #awaitQuiet(id: number): void {
    const timer =
      this.#quietTimers.get(id)?.refresh() ??
      setTimeout(() => this.#endQuietly(id), this.#context.limits.quietSeconds * 1000);
    this.#quietTimers.set(id, timer);
  }

  #endQuietly(id: number): void {
    this.#quietTimers.delete(id);
    try {
      const job = this.#context.jobs.find(id);
      if (job?.state === "open") {
        this.#end(job);
      }
    } catch (error) {
      this.#context.log.error({ err: error, job: id }, "a quiet print job could not be ended");
      this.#awaitQuiet(id);
    }
  }
}
