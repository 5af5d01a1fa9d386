// The judge's evidence from an interpreter that counts its steps and shows its variables.
// A loop that does little but ask for a key is slowed to about the pace that it had at 4 MHz. It
// then costs almost nothing, a key ends its rest at once, and a time-out by counting still comes.
import type { Task } from "#task";
import type { Rests } from "./rests.ts";
import { STEPPED_LOOP } from "./thresholds.ts";

export class SteppedLoops {
  readonly #rests: Rests;
  readonly #numbers: Float64Array;
  #numbersAtLastLook = new Float64Array(0);
  #emptyPolls = 0;
  #stepsAtLastPoll = 0;
  #hasSlept = false;
  #isSleepIdle = false;

  /** The program's simple variables show whether its loop is getting anywhere. */
  constructor(rests: Rests, numbers: Float64Array) {
    this.#rests = rests;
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
    yield* this.#rests.sleep(milliseconds, isIdle);
  }

  *noteEmptyPoll(stepsRun: number): Task<void> {
    const isTight = stepsRun - this.#stepsAtLastPoll <= STEPPED_LOOP.mostStepsBetweenPolls;
    this.#stepsAtLastPoll = stepsRun;
    if (this.#hasSlept) {
      // A loop with a PAUSE in it sets its own pace.
      this.#hasSlept = false;
      this.#emptyPolls = 0;
      this.#isSleepIdle = this.#isUnchangedSinceLastLook();
      return yield* this.#rests.awaitKeyFor(0, false);
    }
    this.#emptyPolls = isTight ? this.#emptyPolls + 1 : 0;
    const rests = (this.#emptyPolls - STEPPED_LOOP.pollsBeforeSlowing) / STEPPED_LOOP.pollsPerRest;
    if (rests >= 0 && Number.isInteger(rests)) {
      const isUnchanged = this.#isUnchangedSinceLastLook() && rests > 0;
      const isIdle = isUnchanged || rests * STEPPED_LOOP.restMs >= STEPPED_LOOP.idleAfterMs;
      yield* this.#rests.awaitKeyFor(
        isUnchanged ? STEPPED_LOOP.idleRestMs : STEPPED_LOOP.restMs,
        isIdle,
      );
    }
  }

  #isUnchangedSinceLastLook(): boolean {
    const before = this.#numbersAtLastLook;
    this.#numbersAtLastLook = this.#numbers.slice();
    return this.#numbers.every((value, name) => value === before[name]);
  }
}
