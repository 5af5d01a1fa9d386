// Hands a job to its command's handler, and the answer to its slave. It knows nothing of commits.
import { bootMe, encodeFrameWith, NO_DATA, type Frame, type Message } from "#protocol";
import { REBOOT } from "../commands/handler.ts";
import { handlerFor } from "../commands/index.ts";
import type { MasterState } from "../state.ts";
import type { Job, QueueCounts } from "./job.ts";
import { RESET_NOTICE, type Slot } from "./slot.ts";

/** From Node's pool: memory of its own for each answer would cost more than reading the sector. */
function encodeAnswer(frame: Frame): Uint8Array {
  return encodeFrameWith((length) => Buffer.allocUnsafe(length), frame);
}

export class Dispatch {
  readonly #master: MasterState;
  readonly #counts: QueueCounts;

  constructor(master: MasterState, counts: QueueCounts) {
    this.#master = master;
    this.#counts = counts;
  }

  jobFor(slot: Slot, frame: Frame): Job {
    const answer = slot.earlierAnswer(frame.serial);
    const isRepeat = answer !== undefined;
    const mayChange = !isRepeat && !handlerFor(frame.command)?.onlyReads?.(frame.command);
    slot.queued++;
    return { slot, frame, isRepeat, mayChange, answer };
  }

  run(job: Job): void {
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
        ? this.reboot(job)
        : encodeAnswer({ serial: frame.serial, command, data: outcome ?? NO_DATA });
  }

  /** Gives the job an error for its answer. False if its command has none. */
  fail(job: Job): boolean {
    const { frame } = job;
    const handler = handlerFor(frame.command);
    if (handler?.fail) {
      handler.fail(frame.command);
      job.answer = encodeAnswer({ ...frame, data: NO_DATA });
    }
    return handler?.fail !== undefined;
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
    }
    slot.channel?.send(answer);
  }
}
