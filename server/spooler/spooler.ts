// The spooler, as the master's commands, the HTTP routes and the command line see it. Every
// operation names who asks: a user reaches only their own jobs, and an operator all of them.
//
//   open ──> queued <──> held
//              │ ^
//              v │ (tried again)
//           delivering ──> done, or failed          anything unfinished ──> cancelled
import { RefusedError } from "#disk-store/formats/errors";
import type { DiskStore } from "#disk-store/sqlite/disk-store";
import type { Account } from "../accounts/accounts.ts";
import { isOperator } from "../accounts/roles.ts";
import type { Log } from "../log.ts";
import {
  DEFAULT_LIMITS,
  printerAt,
  printersOf,
  type DocumentFormat,
  type Printer,
  type SpoolOptions,
  type Stationery,
} from "./configuration.ts";
import type { SpoolContext } from "./context.ts";
import { Dispatcher } from "./dispatcher.ts";
import { Intake } from "./intake.ts";
import * as control from "./job-control.ts";
import { JobStore, type Job } from "./job-store.ts";
import { fileNameOf } from "./paper/document.ts";
import { RenderQueue } from "./render-queue.ts";
import { render } from "./rendering.ts";
import { removeExpired } from "./retention.ts";

/** Old jobs are looked for this often, and a queue that the database held up goes on. */
const HOUSEKEEPING_MS = 60_000;

export interface SpoolerSurroundings extends Pick<SpoolContext, "now" | "report"> {
  readonly store: DiskStore;
  readonly log: Log;
}

export interface PrinterStatus extends Printer {
  readonly paused: boolean;
  /** How many jobs are queued or held. */
  readonly waiting: number;
}

export interface Document {
  readonly name: string;
  readonly data: Uint8Array;
}

function pauseProperty(device: number): string {
  return `printer-${device}-paused`;
}

export class Spooler {
  readonly printers: readonly Printer[];
  /** The way in, for the master's devices. */
  readonly intake: Intake;
  readonly #context: SpoolContext;
  readonly #dispatcher: Dispatcher;
  readonly #renderings = new RenderQueue();
  readonly #subscribers = new Set<() => void>();
  readonly #housekeeping: NodeJS.Timeout;
  #nextTurn: NodeJS.Immediate | undefined;
  #isClosed = false;

  constructor(surroundings: SpoolerSurroundings, options: SpoolOptions = {}) {
    const { store } = surroundings;
    this.printers = printersOf(options);
    this.#context = {
      ...surroundings,
      jobs: new JobStore(store.database),
      limits: { ...DEFAULT_LIMITS, ...options.limits },
      baseFolder: options.baseFolder ?? ".",
      systemName: options.systemName,
      printer: (device) => this.#findPrinter(device) ?? printerAt(device),
      isPaused: (device) => store.getProperty(pauseProperty(device)) === "yes",
      changed: () => this.#changed(),
    };
    this.intake = new Intake(this.#context);
    this.#dispatcher = new Dispatcher(this.#context);
    this.#housekeeping = setInterval(() => this.#advance(), HOUSEKEEPING_MS).unref();
    this.#changed();
  }

  /** Told after jobs or printers have changed, though not of every byte. Gives the way to stop. */
  subscribe(listener: () => void): () => void {
    this.#subscribers.add(listener);
    return () => this.#subscribers.delete(listener);
  }

  /** Unfinished jobs in the order of their queues, and then the rest, newest first. */
  list(by: Account, { ownOnly = false } = {}): Job[] {
    return this.#context.jobs.list(isOperator({ account: by }) && !ownOnly ? undefined : by.id);
  }

  /** Someone else's job is as good as missing. */
  find(by: Account, id: number): Job {
    const job = this.#context.jobs.find(id);
    if (!job || !(isOperator({ account: by }) || [job.ownerId, job.senderId].includes(by.id))) {
      throw new RefusedError("missing", `There is no job ${id}.`);
    }
    return job;
  }

  /** Raw is exactly what the slave sent; text and PDF have the job's banner and copies. */
  document(
    by: Account,
    id: number,
    format: DocumentFormat,
    stationery: Partial<Stationery> = {},
    signal?: AbortSignal,
  ): Promise<Document> {
    return this.#renderings.run(
      by.id,
      async () => {
        const job = this.find(by, id);
        const bytes = this.#context.jobs.read(id);
        const paper = { ...this.#context.printer(job.printer), ...stationery };
        const data = format === "raw" ? bytes : await render(job, bytes, format, paper, signal);
        return { name: fileNameOf(job, format), data };
      },
      signal,
    );
  }

  hold(by: Account, id: number): Job {
    return this.#withdraw(this.#change(by, id, (context, job) => control.hold(context, job, by)));
  }

  release(by: Account, id: number): Job {
    return this.#change(by, id, (context, job) => control.release(context, job, by));
  }

  cancel(by: Account, id: number): Job {
    return this.#withdraw(this.#change(by, id, control.cancel));
  }

  remove(by: Account, id: number): void {
    this.#change(by, id, control.remove);
  }

  move(by: Account, id: number, position: number): Job {
    return this.#change(by, id, (context, job) => control.move(context, job, position, by));
  }

  setOptions(by: Account, id: number, options: control.JobOptions): Job {
    return this.#change(by, id, (context, job) => control.setOptions(context, job, options));
  }

  /** Gives the new job. */
  reprint(by: Account, id: number, options: control.ReprintOptions = {}): Job {
    if (options.printer !== undefined) {
      this.#expectPrinter(options.printer);
    }
    let copyId = id;
    this.#change(by, id, (context, job) => (copyId = control.reprint(context, job, options, by)));
    return this.find(by, copyId);
  }

  /** Throws away the account's tray. What it sent to another's port stays, as that one's own. */
  forget(account: Account): void {
    const { jobs } = this.#context;
    for (const job of jobs.list(account.id)) {
      if (job.ownerId === account.id) {
        this.#withdraw(job);
        jobs.remove(job.id);
      } else {
        jobs.change(job.id, { senderId: job.ownerId });
      }
    }
    this.#changed();
  }

  listPrinters(): PrinterStatus[] {
    return this.printers.map((printer) => this.#statusOf(printer));
  }

  /** A paused printer still takes jobs, and finishes the one that it is delivering. */
  setPaused(by: Account, device: number, isPaused: boolean): PrinterStatus {
    if (!isOperator({ account: by })) {
      throw new RefusedError("forbidden", "Only an operator may pause or resume a printer.");
    }
    const printer = this.#expectPrinter(device);
    this.#context.store.setProperty(pauseProperty(device), isPaused ? "yes" : "no");
    this.#changed();
    return this.#statusOf(printer);
  }

  /** A delivery that is under way is stopped, and starts again with the next master. */
  close(): void {
    this.#isClosed = true;
    clearInterval(this.#housekeeping);
    clearImmediate(this.#nextTurn);
    this.intake.close();
    this.#dispatcher.close();
  }

  #findPrinter(device: number): Printer | undefined {
    return this.printers.find((printer) => printer.device === device);
  }

  #expectPrinter(device: number): Printer {
    const printer = this.#findPrinter(device);
    if (!printer) {
      throw new RefusedError("missing", `The master has no printer ${device}.`);
    }
    return printer;
  }

  #statusOf(printer: Printer): PrinterStatus {
    const paused = this.#context.isPaused(printer.device);
    return { ...printer, paused, waiting: this.#context.jobs.waitingFor(printer.device).length };
  }

  /** Gives the job as it is afterwards, or as it last was. */
  #change(by: Account, id: number, change: (context: SpoolContext, job: Job) => unknown): Job {
    const job = this.find(by, id);
    this.#context.store.database.transaction(() => change(this.#context, job))();
    this.#changed();
    return this.#context.jobs.find(id) ?? job;
  }

  #withdraw(job: Job): Job {
    this.#dispatcher.withdraw(job);
    return job;
  }

  #changed(): void {
    if (this.#isClosed) {
      return;
    }
    this.#nextTurn ??= setImmediate(() => {
      // Cleared afterwards, since subscribers are about to hear of what this changes too.
      this.#advance();
      this.#nextTurn = undefined;
      this.#subscribers.forEach((listener) => listener());
    });
  }

  #advance(): void {
    try {
      removeExpired(this.#context);
      this.#dispatcher.advance();
    } catch (error) {
      this.#context.log.error({ err: error }, "the print queues could not be advanced");
    }
  }
}
