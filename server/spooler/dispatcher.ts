// Works through each printer's queue, one job at a time and first in, first out.
import { resolve } from "node:path";
import type { Printer } from "./configuration.ts";
import type { SpoolContext } from "./context.ts";
import { deliverToCommand, deliverToFolder } from "./delivery.ts";
import type { Job } from "./job-store.ts";
import { fileNameOf } from "./paper/document.ts";
import { render } from "./rendering.ts";

/** How long a printer rests when the database would not record its work. */
const STORE_RETRY_MS = 30_000;

/** A printer's turn with one job: its delivery, and the wait after a failure. */
interface Turn {
  readonly jobId: number;
  readonly abort: AbortController;
  retryTimer?: NodeJS.Timeout;
}

export class Dispatcher {
  readonly #context: SpoolContext;
  /** By printer. */
  readonly #turns = new Map<number, Turn>();

  constructor(context: SpoolContext) {
    this.#context = context;
  }

  /** Gives every idle printer its next job. */
  advance(): void {
    const context = this.#context;
    // A delivery that a crash cut short starts again, ahead of the queue.
    for (const job of [...context.jobs.inState("delivering"), ...context.jobs.inState("queued")]) {
      const printer = context.printer(job.printer);
      if (this.#turns.has(printer.device) || context.isPaused(printer.device)) {
        continue;
      }
      if (printer.folder === undefined && printer.command === undefined) {
        context.jobs.change(job.id, { state: "done" });
      } else {
        context.jobs.change(job.id, { state: "delivering" });
        void this.#takeTurn(job, printer);
      }
      context.changed();
    }
  }

  /** Stops a job's delivery, or its wait for another try. */
  withdraw(job: Job): void {
    if (this.#turns.get(job.printer)?.jobId === job.id) {
      this.#endTurn(job.printer);
    }
  }

  close(): void {
    for (const device of this.#turns.keys()) {
      this.#endTurn(device);
    }
  }

  #endTurn(device: number): void {
    const turn = this.#turns.get(device);
    turn?.abort.abort();
    clearTimeout(turn?.retryTimer);
    this.#turns.delete(device);
    this.#context.changed();
  }

  async #takeTurn(job: Job, printer: Printer): Promise<void> {
    const turn: Turn = { jobId: job.id, abort: new AbortController() };
    this.#turns.set(printer.device, turn);
    const failure = await this.#deliver(job, printer, turn.abort.signal).catch(
      (error: Error) => error,
    );
    if (turn.abort.signal.aborted) {
      return;
    }
    let restMs = STORE_RETRY_MS;
    try {
      restMs = this.#record(job, failure ?? undefined);
    } catch (error) {
      this.#context.log.error({ err: error, job: job.id }, "a delivery could not be recorded");
    }
    turn.retryTimer = setTimeout(() => this.#endTurn(printer.device), restMs);
    this.#context.changed();
  }

  async #deliver(job: Job, printer: Printer, signal: AbortSignal): Promise<void> {
    const { jobs, baseFolder, limits, systemName } = this.#context;
    const document = await render(job, jobs.read(job.id), printer.format, printer, signal);
    signal.throwIfAborted();
    if (printer.command) {
      const { command } = printer;
      const seconds = limits.commandSeconds;
      await deliverToCommand(
        { command, folder: baseFolder, seconds, job, systemName, signal },
        document,
      );
    } else {
      const folder = resolve(baseFolder, printer.folder ?? "");
      await deliverToFolder(folder, fileNameOf(job, printer.format), document);
    }
  }

  /** Gives how long the printer rests. A job that will be tried again keeps the head of its queue. */
  #record(job: Job, failure: Error | undefined): number {
    const context = this.#context;
    const attempts = job.attempts + 1;
    if (!failure) {
      context.jobs.change(job.id, { state: "done", attempts, note: job.attempts ? "" : job.note });
      return 0;
    }
    const retrySeconds = context.limits.retrySeconds[job.attempts];
    const state = retrySeconds === undefined ? "failed" : "queued";
    context.jobs.change(job.id, { state, attempts, note: failure.message });
    if (state === "failed") {
      context.report(job.senderId, `Print job ${job.id} could not be printed: ${failure.message}`);
    }
    return (retrySeconds ?? 0) * 1000;
  }
}
