// The judge's evidence from an interpreter that spends T-states as the original did. The Z80's state
// shows a loop that only a key can end. This sees the loop that counts or stirs RND as it waits, and
// gives it pasted text, and then no more than its true pace.
import type { Task } from "#task";
import type { BoardClock } from "../board-clock.ts";
import type { Keyboard } from "../keyboard.ts";
import type { Scheduler } from "../scheduler.ts";
import type { Rests } from "./rests.ts";
import { TIMED_LOOP } from "./thresholds.ts";

interface Parts {
  readonly scheduler: Scheduler;
  readonly keyboard: Keyboard;
  readonly clock: BoardClock;
}

export class TimedLoops {
  readonly #parts: Parts;
  readonly #rests: Rests;
  readonly #tStatesPerMs: number;
  #emptyPolls = 0;
  #lastPoll = 0;
  #quietMs = 0;

  constructor(parts: Parts, rests: Rests, tStatesPerMs: number) {
    this.#parts = parts;
    this.#rests = rests;
    this.#tStatesPerMs = tStatesPerMs;
  }

  /** The program has printed or drawn something. */
  noteActivity(): void {
    this.#quietMs = 0;
  }

  noteKey(): void {
    this.#emptyPolls = 0;
    this.noteActivity();
  }

  *noteEmptyPoll(): Task<void> {
    const { scheduler, keyboard, clock } = this.#parts;
    const { restMs, idleAfterMs } = TIMED_LOOP;
    const elapsed = scheduler.tStates - this.#lastPoll;
    const isTight = elapsed <= TIMED_LOOP.mostTStatesBetweenPolls;
    this.#lastPoll = scheduler.tStates;
    this.#quietMs = isTight ? this.#quietMs + elapsed / this.#tStatesPerMs : 0;
    if (++this.#emptyPolls >= TIMED_LOOP.pollsBeforePasting) {
      keyboard.feedLine();
    }
    if (this.#quietMs >= idleAfterMs + restMs && clock.speed === "full") {
      this.#quietMs -= restMs;
      yield* this.#rests.awaitKeyFor(restMs, true);
    }
  }
}
