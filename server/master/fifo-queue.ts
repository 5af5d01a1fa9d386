// The master's task queue (MDZ/OS manual §4): first in, first out. Commands that arrive together
// run in one transaction, and none is answered until that is durable. Meanwhile the server goes on
// with its other systems, and this one's next commands gather.
import type { DiskStore } from "../../disk-store/sqlite/disk-store.ts";
import { explainStoreFailure } from "../../disk-store/sqlite/failures.ts";
import {
  bootMe,
  encodeFrameWith,
  NO_DATA,
  type Frame,
  type Message,
} from "../../protocol/index.ts";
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

/** A batch that has changed the file. */
interface Commit {
  readonly jobs: readonly Job[];
  /** The slaves whose answers went with it. */
  readonly recorded: ReadonlySet<Slot>;
  readonly started: number;
}

/** Totals since the master started. */
export interface QueueCounts {
  /** By command number. */
  readonly commands: Map<number, number>;
  commits: number;
  commitSeconds: number;
  failures: number;
}

/** From Node's pool: memory of its own for each answer would cost more than reading the sector. */
function encodeAnswer(frame: Frame): Uint8Array {
  return encodeFrameWith((length) => Buffer.allocUnsafe(length), frame);
}

export class FifoQueue {
  readonly counts: QueueCounts = { commands: new Map(), commits: 0, commitSeconds: 0, failures: 0 };
  /** Whether the host's disk has refused a commit, and taken none since. */
  isStoreFailing = false;

  readonly #master: MasterState;
  readonly #store: DiskStore;
  readonly #answerLog: AnswerLog;
  /** At most 64 for each slot, which `Master` sees to. */
  #jobs: Job[] = [];
  /** Slaves whose commands have taken effect in memory alone. */
  readonly #unstored = new Set<Slot>();
  /** Its answers wait for the disk. */
  #unsynced: Commit | undefined;
  #isSyncing = false;
  #turn: NodeJS.Immediate | undefined;
  #lastFailureLogged = -Infinity;

  constructor(master: MasterState, answerLog: AnswerLog) {
    this.#master = master;
    this.#store = master.disks.store;
    this.#answerLog = answerLog;
  }

  add(slot: Slot, frame: Frame): void {
    const answer = slot.earlierAnswer(frame.serial);
    const isRepeat = answer !== undefined;
    const mayChange = !isRepeat && !handlerFor(frame.command)?.onlyReads?.(frame.command);
    slot.queued++;
    this.#jobs.push({ slot, frame, isRepeat, mayChange, answer });
    this.#awaitTurn();
  }

  /** The slave has left. */
  forget(slot: Slot): void {
    this.#unstored.delete(slot);
  }

  /** Answers all that has arrived before it returns, even if that means waiting for the disk. */
  drain(): void {
    if (this.#unsynced) {
      this.#answerAfterSync(this.#store.syncNow());
    }
    this.#runBatch(false);
  }

  #awaitTurn(): void {
    if (!this.#isSyncing && this.#jobs.length > 0) {
      this.#turn ??= setImmediate(() => this.#runBatch(this.#store.isOnDisk));
    }
  }

  #runBatch(syncsLater: boolean): void {
    clearImmediate(this.#turn);
    this.#turn = undefined;
    const batch = this.#jobs;
    this.#jobs = [];
    if (batch.length === 0 || this.#runTogether(batch, syncsLater)) {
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

  /** Sees to all their answers; or else undoes them all, and says false. */
  #runTogether(jobs: readonly Job[], syncsLater = false): boolean {
    let commit: Commit | undefined;
    try {
      if (!jobs.some((job) => job.mayChange)) {
        this.#runReads(jobs);
      } else if (syncsLater) {
        commit = this.#store.withoutSync(() => this.#runChanges(jobs));
      } else {
        commit = this.#runChanges(jobs);
      }
    } catch (error) {
      this.#noteFailure(error);
      return false;
    }
    if (!commit) {
      jobs.forEach((job) => this.#deliver(job));
    } else if (syncsLater) {
      this.#holdUntilSynced(commit);
    } else {
      this.#answerDurable(commit);
    }
    return true;
  }

  /** A read needs no record: if its answer is lost, it is simply done again. */
  #runReads(jobs: readonly Job[]): void {
    const runAll = (): void => jobs.forEach((job) => this.#run(job));
    // The transaction only saves locking the file for each.
    return jobs.length > 1 ? this.#store.transaction(runAll) : runAll();
  }

  /** Undefined if they turn out to change nothing. */
  #runChanges(jobs: readonly Job[]): Commit | undefined {
    const started = performance.now();
    const changers = jobs.filter((job) => job.mayChange);
    let commit: Commit | undefined;
    const runAll = (): void => jobs.forEach((job) => this.#run(job));
    const recordAll = (): void => {
      const recorded = new Set([...changers.map((job) => job.slot), ...this.#unstored]);
      recorded.forEach((slot) => this.#record(slot, jobs));
      commit = { jobs, recorded, started };
    };
    if (changers.every(({ frame: { command } }) => handlerFor(command)?.notesChanges?.(command))) {
      this.#master.ledger.commitNoted(runAll, recordAll);
    } else {
      this.#master.ledger.commit(runAll, recordAll);
    }
    return commit;
  }

  #holdUntilSynced(commit: Commit): void {
    this.#unsynced = commit;
    this.#isSyncing = true;
    this.#store.syncInBackground((error) => {
      this.#isSyncing = false;
      this.#answerAfterSync(error);
      this.#awaitTurn();
    });
  }

  #answerAfterSync(error: Error | undefined): void {
    const commit = this.#unsynced;
    this.#unsynced = undefined;
    if (commit && error) {
      this.#answerInDoubt(commit, error);
    } else if (commit) {
      this.#answerDurable(commit);
    }
  }

  #answerDurable({ jobs, recorded, started }: Commit): void {
    jobs.forEach((job) => this.#deliver(job));
    recorded.forEach((slot) => slot.markRecorded());
    this.#unstored.clear();
    this.isStoreFailing = false;
    this.counts.commits++;
    this.counts.commitSeconds += (performance.now() - started) / 1000;
  }

  /** The commit cannot be undone, and may not outlast a crash: no slave is led to rely on it. */
  #answerInDoubt({ jobs, recorded }: Commit, error: Error): void {
    this.#noteFailure(error, "The host's disk may have lost a commit.");
    recorded.forEach((slot) => slot.changeKey());
    for (const job of jobs) {
      if (job.mayChange) {
        this.#fail(job);
      }
      this.#deliver(job);
    }
    recorded.forEach((slot) => slot.markRecorded());
    this.#master.ledger.settle();
  }

  /** Gives the job an error for its answer. False if its command has none. */
  #fail(job: Job): boolean {
    const { frame } = job;
    const handler = handlerFor(frame.command);
    if (handler?.fail) {
      handler.fail(frame.command);
      job.answer = encodeAnswer({ ...frame, data: NO_DATA });
    }
    return handler?.fail !== undefined;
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
        : encodeAnswer({ serial: frame.serial, command, data: outcome ?? NO_DATA });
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
    const { slot } = job;
    if (!job.isRepeat && !this.#fail(job)) {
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

  #noteFailure(error: unknown, cause = explainStoreFailure(error)): void {
    this.counts.failures++;
    this.isStoreFailing ||= cause !== undefined;
    if (performance.now() - this.#lastFailureLogged >= FAILURE_LOG_INTERVAL_MS) {
      this.#lastFailureLogged = performance.now();
      this.#master.log.error({ err: error }, cause ?? "commands failed, and were undone");
    }
  }
}
