// The master's task queue (MDZ/OS manual §4): first in, first out. Commands that arrive together
// run as one batch. While its answers wait for the disk, the server goes on with its other systems,
// and this one's next batch gathers.
import type { Frame } from "#protocol";
import type { MasterState } from "../state.ts";
import type { AnswerLog } from "./answer-log.ts";
import { Dispatch } from "./dispatch.ts";
import { Durability } from "./durability.ts";
import type { Job, QueueCounts } from "./job.ts";
import type { Slot } from "./slot.ts";

export class FifoQueue {
  readonly counts: QueueCounts = { commands: new Map(), commits: 0, commitSeconds: 0, failures: 0 };

  readonly #dispatch: Dispatch;
  readonly #durability: Durability;
  /** At most 64 for each slot, which `Master` sees to. */
  #jobs: Job[] = [];
  #turn: NodeJS.Immediate | undefined;

  constructor(master: MasterState, answerLog: AnswerLog) {
    this.#dispatch = new Dispatch(master, this.counts);
    this.#durability = new Durability(master, answerLog, this.#dispatch, this.counts);
  }

  get isStoreFailing(): boolean {
    return this.#durability.isStoreFailing;
  }

  add(slot: Slot, frame: Frame): void {
    this.#jobs.push(this.#dispatch.jobFor(slot, frame));
    this.#awaitTurn();
  }

  /** The slave has left. */
  forget(slot: Slot): void {
    this.#durability.forget(slot);
  }

  /** Answers all that has arrived before it returns, even if that means waiting for the disk. */
  drain(): void {
    this.#durability.finishSync();
    this.#runBatch();
  }

  #awaitTurn(): void {
    if (!this.#durability.isSyncing && this.#jobs.length > 0) {
      this.#turn ??= setImmediate(() => this.#runBatch(() => this.#awaitTurn()));
    }
  }

  #runBatch(afterSync?: () => void): void {
    clearImmediate(this.#turn);
    this.#turn = undefined;
    const batch = this.#jobs;
    this.#jobs = [];
    if (batch.length > 0 && !this.#durability.runTogether(batch, afterSync)) {
      this.#runOneByOne(batch);
    }
  }

  /** After a batch has failed, so that one slave's failure is not another's. */
  #runOneByOne(batch: readonly Job[]): void {
    const failed = new Set<Slot>();
    for (const job of batch) {
      // A slave's write may not get past an earlier one that failed, on which it may depend.
      const mustFail = job.mayChange && failed.has(job.slot);
      if (mustFail || !this.#durability.runTogether([job])) {
        failed.add(job.slot);
        this.#durability.answerWithoutCommit(job);
      }
    }
  }
}
