// Runs jobs in one transaction, and lets no answer go until what it reports is on the host's disk.
import type { DiskStore } from "#disk-store/sqlite/disk-store";
import { explainStoreFailure } from "#disk-store/sqlite/failures";
import type { Message } from "#protocol";
import type { MasterState } from "../state.ts";
import type { Answer, AnswerLog } from "./answer-log.ts";
import type { Dispatch } from "./dispatch.ts";
import type { Job, QueueCounts } from "./job.ts";
import type { Slot } from "./slot.ts";

/** A full disk fails every commit, and the log is probably on that disk. */
const FAILURE_LOG_INTERVAL_MS = 1000;

/** A batch that has changed the file. */
interface Commit {
  readonly jobs: readonly Job[];
  /** The slaves whose answers went with it. */
  readonly recorded: ReadonlySet<Slot>;
  readonly started: number;
}

export class Durability {
  /** Whether the host's disk has refused a commit, and taken none since. */
  isStoreFailing = false;
  /** Whether another thread is synchronising the file. */
  isSyncing = false;

  readonly #master: MasterState;
  readonly #store: DiskStore;
  readonly #answerLog: AnswerLog;
  readonly #dispatch: Dispatch;
  readonly #counts: QueueCounts;
  /** Slaves whose commands have taken effect in memory alone. */
  readonly #unstored = new Set<Slot>();
  /** Its answers wait for the disk. */
  #unsynced: Commit | undefined;
  #lastFailureLogged = -Infinity;

  constructor(master: MasterState, answerLog: AnswerLog, dispatch: Dispatch, counts: QueueCounts) {
    this.#master = master;
    this.#store = master.disks.store;
    this.#answerLog = answerLog;
    this.#dispatch = dispatch;
    this.#counts = counts;
  }

  /** The slave has left. */
  forget(slot: Slot): void {
    this.#unstored.delete(slot);
  }

  /** Waits for the disk on this thread, if any answers are being held for it. */
  finishSync(): void {
    if (this.#unsynced) {
      this.#answerAfterSync(this.#store.syncNow());
    }
  }

  /**
   * Sees to all the jobs' answers; or else undoes them all, and says false. With `afterSync`, another
   * thread waits for the disk, and that function is called once the answers have gone.
   */
  runTogether(jobs: readonly Job[], afterSync?: () => void): boolean {
    const syncsLater = afterSync !== undefined && this.#store.isOnDisk;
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
      if (explainStoreFailure(error)) {
        this.#master.lostFiles.standAside();
      }
      return false;
    }
    if (!commit) {
      jobs.forEach((job) => this.#dispatch.deliver(job));
    } else if (syncsLater) {
      this.#holdUntilSynced(commit, afterSync);
    } else {
      this.#answerDurable(commit);
    }
    return true;
  }

  /** A command for the disk gets an error. The rest go on in memory, so that the system stays usable. */
  answerWithoutCommit(job: Job): void {
    const { slot } = job;
    if (!job.isRepeat && !this.#dispatch.fail(job)) {
      // The file now falls behind this slave, so after a crash its key must not resume from there.
      slot.changeKey();
      this.#unstored.add(slot);
      try {
        this.#master.ledger.carryOnUnstored(() => this.#dispatch.run(job));
      } catch (error) {
        this.#noteFailure(error);
        job.answer = this.#dispatch.reboot(job);
      }
    }
    this.#dispatch.deliver(job);
  }

  /** A read needs no record: if its answer is lost, it is simply done again. */
  #runReads(jobs: readonly Job[]): void {
    const runAll = (): void => jobs.forEach((job) => this.#dispatch.run(job));
    // The transaction only saves locking the file for each.
    return jobs.length > 1 ? this.#store.transaction(runAll) : runAll();
  }

  /** Undefined if they turn out to change nothing. */
  #runChanges(jobs: readonly Job[]): Commit | undefined {
    const started = performance.now();
    let commit: Commit | undefined;
    const runAll = (): void => jobs.forEach((job) => this.#dispatch.run(job));
    const recordAll = (): void => {
      const changers = jobs.filter((job) => job.mayChange).map((job) => job.slot);
      const recorded = new Set([...changers, ...this.#unstored]);
      recorded.forEach((slot) => this.#record(slot, jobs));
      commit = { jobs, recorded, started };
    };
    this.#master.ledger.commit(runAll, recordAll);
    return commit;
  }

  /**
   * Stores the slave's answers in the commit. That includes its reads since its last commit: if one
   * of those were sent again after a crash and run again, it would see this later change.
   */
  #record(slot: Slot, jobs: readonly Job[]): void {
    const fresh = jobs
      .filter((job) => job.slot === slot && !job.isRepeat)
      .map(({ frame, answer }): Answer => [frame.serial, answer as Message]);
    this.#answerLog.append(slot.id, [...slot.unrecordedAnswers(), ...fresh]);
  }

  #holdUntilSynced(commit: Commit, afterSync: () => void): void {
    this.#unsynced = commit;
    this.isSyncing = true;
    this.#store.syncInBackground((error) => {
      this.isSyncing = false;
      this.#answerAfterSync(error);
      afterSync();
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
    jobs.forEach((job) => this.#dispatch.deliver(job));
    recorded.forEach((slot) => slot.markRecorded());
    this.#unstored.clear();
    this.isStoreFailing = false;
    this.#counts.commits++;
    this.#counts.commitSeconds += (performance.now() - started) / 1000;
  }

  /** The commit cannot be undone, and may not outlast a crash: no slave is led to rely on it. */
  #answerInDoubt({ jobs, recorded }: Commit, error: Error): void {
    this.#noteFailure(error, "The host's disk may have lost a commit.");
    recorded.forEach((slot) => slot.changeKey());
    for (const job of jobs) {
      if (job.mayChange) {
        this.#dispatch.fail(job);
      }
      this.#dispatch.deliver(job);
    }
    recorded.forEach((slot) => slot.markRecorded());
  }

  #noteFailure(error: unknown, cause = explainStoreFailure(error)): void {
    this.#counts.failures++;
    this.isStoreFailing ||= cause !== undefined;
    if (performance.now() - this.#lastFailureLogged >= FAILURE_LOG_INTERVAL_MS) {
      this.#lastFailureLogged = performance.now();
      this.#master.log.error({ err: error }, cause ?? "commands failed, and were undone");
    }
  }
}
