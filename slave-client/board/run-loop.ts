// Runs a machine in slices between the host's events, and not at all while it waits.
import { T_STATES_PER_MS } from "./board-clock.ts";
import type { Carrier } from "./carrier.ts";
import type { Machine } from "./machine.ts";

/** The longest that a key, an answer or a reset has to wait for the board. */
const SLICE_MS = 8;
/** About a millisecond's work at full speed. */
const FULL_SPEED_BUDGET = 1_000_000;
/** At period speed the board runs in steps until it leads the wall clock so far, and then rests. */
const USUAL_PACE = { step: 16 * T_STATES_PER_MS, lead: 16 * T_STATES_PER_MS };
/** Each rest gives a frame, and this makes sixty a second. */
const FRAME_PACE = { step: 2 * T_STATES_PER_MS, lead: 15 * T_STATES_PER_MS };

export interface RunLoopEvents {
  /** A routine has thrown. */
  failed(error: unknown): void;
  /** Between slices, unless the terminal is behind. */
  tend(): void;
  /** The machine has stopped running for the moment; its state may have changed. */
  paused(): void;
}

export class RunLoop {
  readonly #machine: Machine;
  readonly #events: RunLoopEvents;
  readonly #hasViewer: boolean;
  #nextSlice: { readonly isImmediate: boolean; readonly cancel: () => void } | undefined;
  #isDisplayBusy = false;
  #isStopped = false;

  /** For a viewer, a long wait for a key runs at 4 MHz at any speed, so that it times out as meant. */
  constructor(machine: Machine, hasViewer: boolean, events: RunLoopEvents) {
    this.#machine = machine;
    this.#hasViewer = hasViewer;
    this.#events = events;
  }

  get isSliceDue(): boolean {
    return this.#nextSlice !== undefined;
  }

  /** The machine stands still while its terminal is behind, so that output never piles up. */
  setDisplayBusy(isBusy: boolean): void {
    this.#isDisplayBusy = isBusy;
    if (isBusy) {
      this.#machine.scheduler.endRun();
    } else {
      this.wake();
    }
  }

  /** Something has happened that the program may be waiting for. */
  wake(): void {
    if (!this.#nextSlice?.isImmediate) {
      this.#scheduleSlice(0);
    }
  }

  /** For good. */
  stop(): void {
    this.#isStopped = true;
    this.#scheduleSlice(Infinity);
  }

  carry(state: Carrier): void {
    this.#isDisplayBusy = state.value("isDisplayBusy", this.#isDisplayBusy);
    const isSliceDue = state.value("isSliceDue", this.isSliceDue);
    if (state.isRestoring) {
      this.#scheduleSlice(isSliceDue ? 0 : Infinity);
    }
  }

  #scheduleSlice(delayMs: number): void {
    this.#nextSlice?.cancel();
    this.#nextSlice = undefined;
    if (delayMs < Infinity && !this.#isStopped) {
      const cancel = this.#machine.door.schedule(() => this.#runSlice(), Math.max(delayMs, 0));
      this.#nextSlice = { isImmediate: delayMs <= 0, cancel };
    }
  }

  #runSlice(): void {
    const { screen, keyboard, judge } = this.#machine;
    this.#nextSlice = undefined;
    try {
      this.#scheduleSlice(this.#runUntilPause());
    } catch (error) {
      this.#events.failed(error);
      this.wake();
    }
    if (!this.#isDisplayBusy) {
      this.#events.tend();
    }
    screen.settle(keyboard.isAwaited || judge.hasStoppedRun);
    this.#events.paused();
  }

  /** Returns how long to rest. */
  #runUntilPause(): number {
    const machine = this.#machine;
    const { clock, judge, door, scheduler } = machine;
    const sliceEnd = door.now() + SLICE_MS;
    while (!this.#isDisplayBusy) {
      if (door.now() >= sliceEnd) {
        return 0;
      }
      const isPaced = clock.speed === "period" || (this.#hasViewer && judge.isLingering);
      const lead = clock.millisecondsUntil(clock.time);
      const pace = machine.video.isShowing ? FRAME_PACE : USUAL_PACE;
      if (isPaced && lead * T_STATES_PER_MS >= pace.lead) {
        return lead;
      }
      if (!isPaced) {
        clock.catchUp(machine.nextEvent);
      }
      const budget = isPaced
        ? Math.min(pace.step, machine.nextEvent - clock.time)
        : FULL_SPEED_BUDGET;
      const { isSeekingRest } = scheduler;
      judge.hasStoppedRun = false;
      if (machine.run(Math.max(budget, 1), isPaced) && !judge.hasStoppedRun) {
        if (isSeekingRest && !scheduler.isSeekingRest) {
          return 0;
        }
        continue;
      }
      clock.catchUp(machine.nextEvent);
      if (clock.time < machine.nextEvent) {
        return this.#restTime();
      }
    }
    return Infinity;
  }

  #restTime(): number {
    const { clock, scheduler, judge, alarm, door, nextEvent } = this.#machine;
    const alarmTime = scheduler.isHeld ? Infinity : alarm.time;
    return Math.min(
      judge.longestRestMs,
      clock.millisecondsUntil(nextEvent),
      alarmTime - door.now(),
    );
  }
}
