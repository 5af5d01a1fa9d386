// A loop that does little but ask for a key is slowed to about the pace that it had at 4 MHz. It
// then costs almost nothing, a key ends its rest at once, and a time-out by counting still comes.
import type { Task } from "../../../../disk-store/formats/task.ts";
import type { Host } from "../host.ts";

/** A program that takes more steps than this between polls is at work. */
const MAX_STEPS_BETWEEN_POLLS = 40;
const POLLS_BEFORE_SLOWING = 200;
const POLLS_PER_REST = 20;
const REST_MS = 40;
/** Longer than the delays that programs time by counting polls. */
const RESTS_BEFORE_IDLE = 125;
const IDLE_REST_MS = 200;

export class KeyPolling {
  readonly #host: Host;
  readonly #numbers: Float64Array;
  #numbersAtLastLook = new Float64Array(0);
  #emptyPolls = 0;
  #stepsAtLastPoll = 0;
  #hasSlept = false;
  #isSleepIdle = false;

  /** The program's simple variables show whether its loop is getting anywhere. */
  constructor(host: Host, numbers: Float64Array) {
    this.#host = host;
    this.#numbers = numbers;
  }

  /** The program has printed, or had a key. */
  noteActivity(): void {
    this.#emptyPolls = 0;
    this.#isSleepIdle = false;
  }

  *sleep(milliseconds: number): Task<void> {
    const isIdle = this.#isSleepIdle;
    this.#isSleepIdle = false;
    this.#hasSlept = true;
    yield* this.#host.sleep(milliseconds, isIdle);
  }

  *noteEmptyPoll(stepsRun: number): Task<void> {
    const isTight = stepsRun - this.#stepsAtLastPoll <= MAX_STEPS_BETWEEN_POLLS;
    this.#stepsAtLastPoll = stepsRun;
    if (this.#hasSlept) {
      // A loop with a PAUSE in it sets its own pace.
      this.#hasSlept = false;
      this.#emptyPolls = 0;
      this.#isSleepIdle = this.#isUnchangedSinceLastLook();
      return yield* this.#host.console.awaitKey(0, false);
    }
    this.#emptyPolls = isTight ? this.#emptyPolls + 1 : 0;
    const rests = (this.#emptyPolls - POLLS_BEFORE_SLOWING) / POLLS_PER_REST;
    if (rests >= 0 && Number.isInteger(rests)) {
      const isUnchanged = this.#isUnchangedSinceLastLook() && rests > 0;
      const isIdle = isUnchanged || rests >= RESTS_BEFORE_IDLE;
      yield* this.#host.console.awaitKey(isUnchanged ? IDLE_REST_MS : REST_MS, isIdle);
    }
  }

  #isUnchangedSinceLastLook(): boolean {
    const before = this.#numbersAtLastLook;
    this.#numbersAtLastLook = this.#numbers.slice();
    return this.#numbers.every((value, name) => value === before[name]);
  }
}
