// The master's task queue (MDZ/OS manual §4): first in, first out. Commands that arrive together
// run in one transaction, and none is answered until that has been committed.
import { explainStoreFailure } from "../../disk-store/sqlite/failures.ts";
import { bootMe, encodeFrame, NO_DATA, type Frame, type Message } from "../../protocol/index.ts";
import type { Answer, AnswerLog } from "./answer-log.ts";
import { REBOOT } from "./commands/handler.ts";
import { handlerFor } from "./commands/index.ts";
import { RESET_NOTICE, type Slot } from "./slot.ts";
import type { MasterState } from "./state.ts";

/** A full disk fails every commit, and the log is probably on that disk. */
const FAILURE_LOG_INTERVAL_MS = 1000;

interface Job {
  readonly slot: Slot;
  readonly frame: Frame;
  /** It came before, and gets the answer that it had then. */
  readonly isRepeat: boolean;
  readonly mayChange: boolean;
  answer?: Message;
}

/** Totals since the master started. */
export interface QueueCounts {
  /** By command number. */
  readonly commands: Map<number, number>;
  commits: number;
  commitSeconds: number;
  failures: number;
}

export class FifoQueue {
  readonly counts: QueueCounts = { commands: new Map(), commits: 0, commitSeconds: 0, failures: 0 };
  /** Whether the host's disk has refused a commit, and taken none since. */
  isStoreFailing = false;

  readonly #master: MasterState;
  readonly #answerLog: AnswerLog;
  /** At most 64 for each slot, which `Master` sees to. */
  #jobs: Job[] = [];
  /** Slaves whose commands have taken effect in memory alone. */
  readonly #unstored = new Set<Slot>();
  #turn: NodeJS.Immediate | undefined;
  #lastFailureLogged = -Infinity;

  constructor(master: MasterState, answerLog: AnswerLog) {
    this.#master = master;
    this.#answerLog = answerLog;
  }

  add(slot: Slot, frame: Frame): void {
    const answer = slot.earlierAnswer(frame.serial);
    const isRepeat = answer !== undefined;
    const mayChange = !isRepeat && !handlerFor(frame.command)?.onlyReads?.(frame.command);
    slot.queued++;
    this.#jobs.push({ slot, frame, isRepeat, mayChange, answer });
    this.#turn ??= setImmediate(() => this.drain());
  }

  /** The slave has left. */
  forget(slot: Slot): void {
    this.#unstored.delete(slot);
  }

  drain(): void {
    clearImmediate(this.#turn);
    this.#turn = undefined;
    const batch = this.#jobs;
    this.#jobs = [];
    if (batch.length === 0 || this.#runTogether(batch)) {
      return;
    }
    // One slave's failure must not be another's.
    const failed = new Set<Slot>();
    for (const job of batch) {
      // Nor may a slave's write get past an earlier one, on which it may depend.
      const mustFail = job.mayChange && failed.has(job.slot);
      if (mustFail || !this.#runTogether([job])) {
        failed.add(job.slot);
        this.#answerWithoutCommit(job);
      }
    }
  }

  /** Answers them all; or else undoes them all, and says false. */
  #runTogether(jobs: readonly Job[]): boolean {
    const changers = new Set(jobs.filter((job) => job.mayChange).map((job) => job.slot));
    const runAll = (): void => jobs.forEach((job) => this.#run(job));
    const started = performance.now();
    let isRecorded = false;
    try {
      if (changers.size === 0) {
        // A read needs no record: if its answer is lost, it is simply done again.
        this.#master.disks.store.transaction(runAll);
      } else {
        this.#master.ledger.commit(runAll, () => {
          this.#unstored.forEach((slot) => changers.add(slot));
          changers.forEach((slot) => this.#record(slot, jobs));
          isRecorded = true;
        });
      }
    } catch (error) {
      this.#noteFailure(error);
      return false;
    }
    jobs.forEach((job) => this.#deliver(job));
    if (isRecorded) {
      changers.forEach((slot) => slot.markRecorded());
      this.#unstored.clear();
      this.isStoreFailing = false;
      this.counts.commits++;
      this.counts.commitSeconds += (performance.now() - started) / 1000;
    }
    return true;
  }

  #run(job: Job): void {
    if (job.isRepeat) {
      return;
    }
    const { slot, frame } = job;
    const handler = handlerFor(frame.command);
    const command = frame.command.slice();
    const outcome = handler
      ? handler.handle({ master: this.#master, slave: slot, command, data: frame.data })
      : REBOOT;
    if (handler?.number === bootMe.number) {
      slot.owesReset = false;
    }
    job.answer =
      outcome === REBOOT
        ? this.#reboot(job)
        : encodeFrame({ serial: frame.serial, command, data: outcome ?? NO_DATA });
  }

  /** Earlier reads go on record too: done again after this change, they might see it. */
  #record(slot: Slot, jobs: readonly Job[]): void {
    const fresh = jobs
      .filter((job) => job.slot === slot && !job.isRepeat)
      .map(({ frame, answer }): Answer => [frame.serial, answer as Message]);
    this.#answerLog.append(slot.id, [...slot.unrecordedAnswers(), ...fresh]);
  }

  #deliver({ slot, frame, isRepeat, answer = RESET_NOTICE }: Job): void {
    slot.queued--;
    if (!isRepeat) {
      const [number = 0] = frame.command;
      this.counts.commands.set(number, (this.counts.commands.get(number) ?? 0) + 1);
      slot.remember(frame.serial, answer);
    }
    slot.channel?.send(answer);
  }

  /** A command for the disk gets an error. The rest go on in memory, so that the system stays usable. */
  #answerWithoutCommit(job: Job): void {
    const { slot, frame } = job;
    const handler = handlerFor(frame.command);
    if (handler?.fail && !job.isRepeat) {
      handler.fail(frame.command);
      job.answer = encodeFrame({ ...frame, data: NO_DATA });
    } else if (!job.isRepeat) {
      // The file now falls behind this slave, so after a crash its key must not resume from there.
      slot.changeKey();
      this.#unstored.add(slot);
      try {
        this.#master.ledger.carryOnUnstored(() => this.#run(job));
      } catch (error) {
        this.#noteFailure(error);
        job.answer = this.#reboot(job);
        this.#master.ledger.settle();
      }
    }
    this.#deliver(job);
  }

  #reboot({ slot, frame }: Job): Message {
    this.#master.log.debug({ slave: slot.number, command: frame.command[0] }, "slave rebooted");
    this.#master.restart(slot);
    return RESET_NOTICE;
  }

  #noteFailure(error: unknown): void {
    const cause = explainStoreFailure(error);
    this.counts.failures++;
    this.isStoreFailing ||= cause !== undefined;
    if (performance.now() - this.#lastFailureLogged >= FAILURE_LOG_INTERVAL_MS) {
      this.#lastFailureLogged = performance.now();
      this.#master.log.error({ err: error }, cause ?? "commands failed, and were undone");
    }
  }
}
