// Hands a job to JOEMAST, and the answer to its slave. It knows nothing of commits.
import { bootMe, encodeFrameWith, NO_DATA, type Frame, type Message } from "#protocol";
import { REBOOT, type Outcome } from "../commands/handler.ts";
import { traitsOf } from "../commands/index.ts";
import { Joemast } from "../joemast/joemast.ts";
import { Task } from "../joemast/task.ts";
import { JoemastFault } from "../processor/fault.ts";
import type { MasterState } from "../state.ts";
import type { Job, QueueCounts } from "./job.ts";
import { RESET_NOTICE, type Slot } from "./slot.ts";
import { TerminalAudit } from "./terminal-audit.ts";

/** From Node's pool: memory of its own for each answer would cost more than reading the sector. */
function encodeAnswer(frame: Frame): Uint8Array {
  return encodeFrameWith((length) => Buffer.allocUnsafe(length), frame);
}

export class Dispatch {
  readonly #audit: TerminalAudit;
  readonly #master: MasterState;
  readonly #counts: QueueCounts;
  readonly #joemast: Joemast;

  constructor(master: MasterState, counts: QueueCounts) {
    this.#audit = new TerminalAudit(master);
    this.#master = master;
    this.#counts = counts;
    this.#joemast = new Joemast(master);
  }

  jobFor(slot: Slot, frame: Frame): Job {
    const answer = slot.earlierAnswer(frame.serial);
    const isRepeat = answer !== undefined;
    const mayChange = !isRepeat && !traitsOf(frame.command)?.onlyReads?.(frame.command);
    slot.queued++;
    return { slot, frame, isRepeat, mayChange, answer };
  }

  run(job: Job): void {
    if (job.isRepeat) {
      return;
    }
    if (job.hasFaulted) {
      return this.#refuse(job);
    }
    const { slot, frame, mayChange } = job;
    const command = frame.command.slice();
    const task = new Task(
      { master: this.#master, slave: slot, command, data: frame.data },
      mayChange,
    );
    let outcome: Outcome;
    try {
      outcome = this.#joemast.serve(task);
    } catch (error) {
      return this.#recover(job, task, error);
    }
    if (frame.command[0] === bootMe.number) {
      slot.owesReset = false;
    }
    job.answer =
      outcome === REBOOT
        ? this.reboot(job)
        : encodeAnswer({ serial: frame.serial, command, data: outcome ?? NO_DATA });
  }

  /** Gives the job an error for its answer. False if its command has none. */
  fail(job: Job): boolean {
    const { frame } = job;
    const traits = traitsOf(frame.command);
    if (traits?.fail) {
      traits.fail(frame.command);
      job.answer = encodeAnswer({ ...frame, data: NO_DATA });
    }
    return traits?.fail !== undefined;
  }

  /** Gives the notice that takes the place of the job's answer. */
  reboot({ slot, frame }: Job): Message {
    this.#master.log.debug({ slave: slot.number, command: frame.command[0] }, "slave rebooted");
    this.#master.restart(slot);
    return RESET_NOTICE;
  }

  deliver({ slot, frame, isRepeat, answer = RESET_NOTICE }: Job): void {
    slot.queued--;
    if (!isRepeat) {
      const [number = 0] = frame.command;
      this.#counts.commands.set(number, (this.#counts.commands.get(number) ?? 0) + 1);
      slot.remember(frame.serial, answer);
      this.#audit.observe(slot, frame, answer);
    }
    slot.channel?.send(answer);
  }

  /**
   * What a device has changed goes back only with the batch's transaction. The queue then runs the
   * batch again, and this job gets an error without being run.
   */
  #recover(job: Job, task: Task, error: unknown): void {
    if (!(error instanceof JoemastFault)) {
      throw error;
    }
    const place = `Command ${job.frame.command[0]} (${this.#master.frontPanel.routine})`;
    this.#master.consoleLog.warn(job.slot, `JOEMAST ${error.message}. ${place} was undone.`);
    job.hasFaulted = true;
    if (task.hasChanged) {
      throw error;
    }
    this.#refuse(job);
  }

  #refuse(job: Job): void {
    if (!this.fail(job)) {
      job.answer = this.reboot(job);
    }
  }
}
