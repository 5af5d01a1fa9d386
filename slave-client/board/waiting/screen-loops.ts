// The judge's evidence on a computer with a screen in memory. Watching the Z80's loop suits programs
// that stand still while they wait, which games do not.
//
//   it only looks for BREAK       it is working, unless it comes round to the very same state
//   it has gone on looking        it wants a key, whatever it draws meanwhile
import { sameBytes } from "#disk-store/formats/volume";
import type { Carrier } from "../carrier.ts";
import type { Scheduler } from "../scheduler.ts";
import type { Idleness } from "./patience.ts";
import { SCREEN_LOOP } from "./thresholds.ts";

/** What a servant that brings such a computer can tell the judge. */
export interface ScreenHints {
  readonly tStatesPerMs: number;
  /** Rises whenever the text scrolls. */
  scrolls(): number;
  /** Whether the present poll looks only for the BREAK key. The registers are current. */
  isBreakCheck(): boolean;
  picture(): Uint8Array;
  isBlank(): boolean;
}

/** An expectant program is fed pasted text, and a waiting one also sleeps. */
export type PollVerdict = "working" | "expectant" | "waiting" | "unknown";

export class ScreenLoops {
  readonly #hints: ScreenHints;
  readonly #scheduler: Scheduler;
  readonly #isWatched: boolean;
  #breakChecks = 0;
  #lastPoll = 0;
  /** In milliseconds, since the last key or other work. */
  #timeLooking = 0;
  #nextComparison = 0;
  #picture: Uint8Array | undefined;
  #hasDrawn = false;
  #workDone = 0;

  constructor(hints: ScreenHints, scheduler: Scheduler, isWatched: boolean) {
    this.#hints = hints;
    this.#scheduler = scheduler;
    this.#isWatched = isWatched;
  }

  /** With nobody to watch it, a game that wants a key stands still until it gets one. */
  get mayBeParked(): boolean {
    return !this.#isWatched && this.#isPatienceSpent;
  }

  /** `idleness` is what the Z80's loop has shown so far. */
  judge(idleness: Idleness, workDone: number): PollVerdict {
    if (this.#hints.isBreakCheck()) {
      this.#breakChecks = idleness === "asleep" ? 0 : this.#breakChecks + 1;
      return this.#breakChecks > SCREEN_LOOP.studiedBreakChecks ? "working" : "unknown";
    }
    this.#breakChecks = 0;
    this.#countTime(workDone + this.#hints.scrolls());
    if (!this.#isPatienceSpent) {
      return "unknown";
    }
    if (!this.#isWatched) {
      return this.#isBetweenPictures ? "unknown" : "waiting";
    }
    return idleness === "busy" ? "expectant" : "unknown";
  }

  /** The program is known to be at work. */
  noteWork(): void {
    this.#timeLooking = 0;
    this.#nextComparison = 0;
    this.#picture = undefined;
    this.#hasDrawn = false;
  }

  carry(state: Carrier): void {
    this.#breakChecks = state.value("breakChecks", this.#breakChecks);
    this.#lastPoll = state.value("lastPoll", this.#lastPoll);
    this.#timeLooking = state.value("timeLooking", this.#timeLooking);
    this.#nextComparison = state.value("nextComparison", this.#nextComparison);
    this.#picture = state.value("picture", this.#picture);
    this.#hasDrawn = state.value("hasDrawn", this.#hasDrawn);
    this.#workDone = state.value("workDone", this.#workDone);
  }

  get #isPatienceSpent(): boolean {
    const { patienceWhileDrawingMs, patienceWhileStillMs } = SCREEN_LOOP;
    return this.#timeLooking >= (this.#hasDrawn ? patienceWhileDrawingMs : patienceWhileStillMs);
  }

  /** Some games wipe the screen for every picture, and that is no moment to show it. */
  get #isBetweenPictures(): boolean {
    return this.#timeLooking < 2 * SCREEN_LOOP.patienceWhileDrawingMs && this.#hints.isBlank();
  }

  #countTime(workDone: number): void {
    const { tStates } = this.#scheduler;
    const gap = (tStates - this.#lastPoll) / this.#hints.tStatesPerMs;
    this.#timeLooking += Math.min(gap, SCREEN_LOOP.longestGapMs);
    this.#lastPoll = tStates;
    if (workDone !== this.#workDone) {
      this.#workDone = workDone;
      this.noteWork();
    } else if (!this.#hasDrawn && this.#timeLooking >= this.#nextComparison) {
      this.#comparePicture();
    }
  }

  #comparePicture(): void {
    const picture = this.#hints.picture();
    this.#hasDrawn = this.#picture !== undefined && !sameBytes(picture, this.#picture);
    this.#picture = picture;
    this.#nextComparison = this.#timeLooking + SCREEN_LOOP.comparisonIntervalMs;
  }
}
