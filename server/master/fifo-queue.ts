// The master's task queue (MDZ/OS manual §4): first in, first out. Commands that arrive together
// run in one transaction, and none is answered until that has been committed.
import { encodeFrame, NO_DATA, type Frame, type Message } from "../../protocol/index.ts";
import { REBOOT } from "./commands/handler.ts";
import { handlerFor } from "./commands/index.ts";
import { RESET_NOTICE, type Slot } from "./slot.ts";
import type { MasterState } from "./state.ts";

interface Job {
  readonly slot: Slot;
  readonly frame: Frame;
  /** The answer, and whether it stands even if the commit fails. */
  result?: { readonly message: Message; readonly isFinal: boolean };
}

export class FifoQueue {
  readonly #master: MasterState;
  /** At most 64 for each slot, which `Master` sees to. */
  #jobs: Job[] = [];
  #turn: NodeJS.Immediate | undefined;

  constructor(master: MasterState) {
    this.#master = master;
  }

  add(slot: Slot, frame: Frame): void {
    slot.queued++;
    this.#jobs.push({ slot, frame });
    this.#turn ??= setImmediate(() => this.drain());
  }

  drain(): void {
    clearImmediate(this.#turn);
    this.#turn = undefined;
    while (this.#jobs.length > 0) {
      this.#runBatch();
    }
  }

  /** Runs jobs until the queue is empty or one of them throws. */
  #runBatch(): void {
    const batch: Job[] = [];
    let isCommitted = false;
    try {
      this.#master.disks.store.transaction(() => {
        for (const job of this.#jobs) {
          batch.push(job);
          job.result = this.#run(job);
        }
      });
      isCommitted = true;
    } catch (error) {
      this.#master.log.error({ err: error }, "commands failed, and their writes were undone");
    }
    // If not even the transaction could begin, the first job fails, so that the queue moves on.
    for (const job of this.#jobs.splice(0, Math.max(batch.length, 1))) {
      const stands = job.result && (isCommitted || job.result.isFinal);
      job.slot.queued--;
      job.slot.answer(
        job.frame.serial,
        stands && job.result ? job.result.message : this.#failure(job),
      );
    }
  }

  #run({ slot, frame }: Job): Job["result"] {
    const earlier = slot.earlierAnswer(frame.serial);
    if (earlier) {
      return { message: earlier, isFinal: true };
    }
    const handler = handlerFor(frame.command);
    const command = frame.command.slice();
    const outcome = handler
      ? handler.handle({ master: this.#master, slave: slot, command, data: frame.data })
      : REBOOT;
    if (outcome === REBOOT) {
      return { message: this.#reboot(slot, frame), isFinal: true };
    }
    const message = encodeFrame({ serial: frame.serial, command, data: outcome ?? NO_DATA });
    return { message, isFinal: handler?.fail === undefined };
  }

  #failure({ slot, frame }: Job): Message {
    const handler = handlerFor(frame.command);
    if (!handler?.fail) {
      return this.#reboot(slot, frame);
    }
    handler.fail(frame.command);
    return encodeFrame({ ...frame, data: NO_DATA });
  }

  #reboot(slot: Slot, frame: Frame): Message {
    this.#master.log.debug({ slave: slot.number, command: frame.command[0] }, "slave rebooted");
    this.#master.restart(slot);
    return RESET_NOTICE;
  }
}
