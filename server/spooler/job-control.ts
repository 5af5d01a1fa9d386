// What users and operators do to jobs. Rights to the job itself have been checked by now.
import { RefusedError } from "#disk-store/formats/errors";
import type { JobState } from "#protocol";
import type { Account } from "../accounts/accounts.ts";
import { isOperator } from "../accounts/roles.ts";
import type { SpoolContext } from "./context.ts";
import type { Job } from "./job-store.ts";
import { makeRoom } from "./retention.ts";

/** A class's worth. */
export const MAX_COPIES = 30;

export interface JobOptions {
  readonly copies?: number;
  readonly banner?: boolean;
}

export interface ReprintOptions extends JobOptions {
  /** Another of the master's printers. */
  readonly printer?: number;
}

function expectState(job: Job, states: readonly JobState[], outcome: string): void {
  if (!states.includes(job.state)) {
    throw new RefusedError("invalid", `Job ${job.id} is ${job.state}, so it cannot be ${outcome}.`);
  }
}

function checkMayPrint(job: Job, by: Account): void {
  if (job.heldByOperator && !isOperator({ account: by })) {
    const message = `An operator has held job ${job.id}, so only an operator may have it printed.`;
    throw new RefusedError("forbidden", message);
  }
}

export function hold({ jobs }: SpoolContext, job: Job, by: Account): void {
  expectState(job, ["open", "queued", "held"], "held");
  jobs.change(job.id, { heldByOperator: job.heldByOperator || isOperator({ account: by }) });
  jobs.change(job.id, job.state === "open" ? { holdAtEnd: true } : { state: "held" });
}

/** A held job keeps its place, and a failed one goes to the back with all its tries before it. */
export function release({ jobs }: SpoolContext, job: Job, by: Account): void {
  checkMayPrint(job, by);
  if (job.state === "open" && job.holdAtEnd && !job.stopped) {
    return jobs.change(job.id, { holdAtEnd: false, heldByOperator: false });
  }
  expectState(job, ["held", "failed"], "released");
  const freshStart = job.state === "failed" ? { rank: jobs.lastRank(), note: "" } : {};
  jobs.change(job.id, { state: "queued", attempts: 0, heldByOperator: false, ...freshStart });
}

/** An open job stays open, so that the rest of its printout does not become a job of its own. */
export function cancel({ jobs }: SpoolContext, job: Job): void {
  expectState(job, ["open", "queued", "held", "delivering", "failed"], "cancelled");
  jobs.change(
    job.id,
    job.state === "open"
      ? { stopped: true, holdAtEnd: false, note: "Cancelled while it was being printed." }
      : { state: "cancelled" },
  );
}

export function remove({ jobs }: SpoolContext, job: Job): void {
  expectState(job, ["done", "cancelled", "failed", "held"], "removed");
  jobs.remove(job.id);
}

export function setOptions({ jobs }: SpoolContext, job: Job, options: JobOptions): void {
  const { copies = job.copies, banner = job.banner } = options;
  expectState(job, ["open", "queued", "held", "failed"], "changed");
  if (!Number.isInteger(copies) || copies < 1 || copies > MAX_COPIES) {
    throw new RefusedError("invalid", `A job has from 1 to ${MAX_COPIES} copies.`);
  }
  jobs.change(job.id, { copies, banner });
}

/** `position` counts from 1. Only an operator may go ahead of someone else's job. */
export function move({ jobs }: SpoolContext, job: Job, position: number, by: Account): void {
  expectState(job, ["queued", "held"], "moved");
  if (!Number.isInteger(position) || position < 1) {
    throw new RefusedError("invalid", "A place in the queue counts from 1.");
  }
  const queue = jobs.waitingFor(job.printer);
  const from = queue.findIndex(({ id }) => id === job.id);
  const passed = queue.slice(position - 1, from);
  if (!isOperator({ account: by }) && passed.some(({ senderId }) => senderId !== by.id)) {
    throw new RefusedError("forbidden", "Only an operator may put a job ahead of someone else's.");
  }
  const reordered = queue.filter(({ id }) => id !== job.id);
  reordered.splice(position - 1, 0, job);
  for (const [index, { id, rank }] of reordered.entries()) {
    jobs.change(id, { rank: queue[index]?.rank ?? rank });
  }
}

/** Gives the id of a new job with the same bytes, at the back of the queue. */
export function reprint(
  context: SpoolContext,
  job: Job,
  options: ReprintOptions,
  by: Account,
): number {
  const { jobs } = context;
  expectState(job, ["queued", "held", "delivering", "done", "failed", "cancelled"], "reprinted");
  checkMayPrint(job, by);
  const { printer = job.printer } = options;
  // It counts against whoever asked, unless that is an operator acting for its sender.
  const senderId = job.ownerId === by.id ? by.id : job.senderId;
  // The original may be the very job that makes way.
  const bytes = jobs.read(job.id);
  if (!makeRoom(context, senderId)) {
    throw new RefusedError("no-room", "The spool is full of jobs that wait. Cancel some first.");
  }
  const copy = jobs.add({
    printer,
    slave: job.slave,
    device: job.device,
    ownerId: job.ownerId,
    senderId,
    banner: printer === job.printer ? job.banner : context.printer(printer).banner,
    created: context.now(),
  });
  jobs.append(copy, bytes);
  setOptions(context, copy, options);
  jobs.change(copy.id, { state: "queued", title: job.title, stopped: job.stopped });
  return copy.id;
}
