// The judge's evidence from a BASIC that runs in the firmware, where the Z80 shows little. A FOR loop
// that is getting on is at work. Any other loop that does little but poll has the usual patience,
// and is then fed pasted text and kept to its true pace, so that a time-out by counting still comes.
import type { Task } from "#task";
import type { Carrier } from "../carrier.ts";
import type { Idleness, Patience } from "./patience.ts";
import { BASIC_LOOP, DOZE, FIRST_LOOK_POLLS } from "./thresholds.ts";

/** What an interpreter can tell of its program. */
export interface BasicHints {
  /** For each open FOR loop from the outermost, a number that rises as the loop goes on. */
  loopPositions(): number[];
  /** Its simple variables, if the Z80's memory does not hold them. */
  readonly numbers?: Float64Array;
}

/** What this needs of the judge. `isIdle` shows the program as waiting. */
export interface BasicJudge {
  readonly patience: Patience;
  /** Whether somebody is watching the program run at its true pace. */
  readonly isPacedForViewer: boolean;
  /** While a program is taken to be at work, only proof that it waits counts against it. */
  excuse(isAtWork: boolean): void;
  feed(): void;
  /** Ends early if a key comes. */
  awaitKeyFor(milliseconds: number, isIdle: boolean): Task<void>;
  sleep(milliseconds: number, isIdle: boolean): Task<void>;
}

/** What has been seen since the program last had a key. */
const FRESH_SPELL = {
  polls: 0,
  /** At the program's own speed, of polling with nothing shown and nothing else done. */
  quietMs: 0,
  msAtLastLook: undefined as number | undefined,
  /** How many looks running have found that something was shown since the one before. */
  showingLooks: 0,
  hasShown: false,
  positions: [] as number[],
  /** How often a FOR loop has started again, and the depth of the outermost that has. */
  laps: 0,
  lapDepth: Infinity,
  ceiling: "busy" as Idleness,
  isUnchanged: false,
};

export class BasicLoops {
  readonly #judge: BasicJudge;
  readonly #hints: BasicHints;
  #spell = { ...FRESH_SPELL };
  #numbersAtLastLook = new Float64Array(0);
  #lastPollMs = 0;
  #hasSlept = false;

  constructor(judge: BasicJudge, hints: BasicHints) {
    this.#judge = judge;
    this.#hints = hints;
  }

  /** The program has started, or had a key. */
  noteKey(): void {
    this.#spell = { ...FRESH_SPELL };
    this.#judge.excuse(false);
  }

  /** The program has printed or drawn something. */
  noteOutput(): void {
    this.#judge.patience.noteOutput();
    this.#spell.quietMs = 0;
    this.#spell.hasShown = true;
    this.#spell.isUnchanged = false;
  }

  /** For a PAUSE. */
  *sleep(milliseconds: number): Task<void> {
    const isIdle = this.#spell.isUnchanged;
    this.#spell.isUnchanged = false;
    this.#hasSlept = true;
    yield* this.#judge.sleep(milliseconds, isIdle);
  }

  /** `nowMs` is how long the program would have run by now on the original. */
  *noteEmptyPoll(nowMs: number): Task<void> {
    const spell = this.#spell;
    const gapMs = nowMs - this.#lastPollMs;
    this.#lastPollMs = nowMs;
    if (this.#hasSlept) {
      // A loop with a PAUSE in it sets its own pace.
      this.#hasSlept = false;
      spell.isUnchanged = this.#isUnchangedSinceLastLook();
      return this.#judge.feed();
    }
    const isTight = gapMs <= BASIC_LOOP.longestGapMs;
    spell.quietMs = isTight ? spell.quietMs + gapMs : 0;
    if (++spell.polls % FIRST_LOOK_POLLS === 0) {
      this.#look(nowMs);
    }
    if (isTight && spell.ceiling !== "busy" && spell.polls >= BASIC_LOOP.expectantPolls) {
      this.#judge.feed();
      yield* this.#restIfDue();
    }
  }

  carry(state: Carrier): void {
    this.#spell = state.value("spell", this.#spell);
    this.#numbersAtLastLook = state.value("numbersAtLastLook", this.#numbersAtLastLook);
    this.#lastPollMs = state.value("lastPollMs", this.#lastPollMs);
    this.#hasSlept = state.value("hasSlept", this.#hasSlept);
  }

  #look(nowMs: number): void {
    const spell = this.#spell;
    const { patience } = this.#judge;
    const elapsedMs = nowMs - (spell.msAtLastLook ?? nowMs);
    const isCounting = this.#isCounting();
    spell.msAtLastLook = nowMs;
    spell.showingLooks = spell.hasShown ? spell.showingLooks + 1 : 0;
    spell.isUnchanged = this.#isUnchangedSinceLastLook() && !spell.hasShown;
    spell.hasShown = false;
    if (isCounting) {
      patience.noteWork();
      spell.ceiling = "busy";
    } else if (spell.isUnchanged || spell.showingLooks > 1) {
      // A game or a clock, which shows something all the time, would run its course with no key.
      spell.ceiling = "dozing";
    } else {
      const polls = Math.max(FIRST_LOOK_POLLS, elapsedMs / BASIC_LOOP.msPerPoll);
      spell.ceiling = patience.spend(polls, "basic");
    }
    // The first look has no earlier one with which to compare the FOR loops.
    this.#judge.excuse(spell.ceiling !== "dozing" || spell.polls === FIRST_LOOK_POLLS);
  }

  /** Whether the FOR loops have got on, and are not just going round within an endless loop. */
  #isCounting(): boolean {
    const spell = this.#spell;
    const before = spell.positions;
    const now = this.#hints.loopPositions();
    spell.positions = now;
    const depth = now.slice(0, before.length).findIndex((position, at) => position !== before[at]);
    if (depth < 0) {
      return false;
    }
    if ((now[depth] ?? 0) < (before[depth] ?? 0)) {
      spell.laps++;
      spell.lapDepth = Math.min(spell.lapDepth, depth);
    } else if (depth < spell.lapDepth) {
      spell.laps = 0;
      spell.lapDepth = Infinity;
    }
    return spell.laps < BASIC_LOOP.laps;
  }

  #isUnchangedSinceLastLook(): boolean {
    const { numbers } = this.#hints;
    const before = this.#numbersAtLastLook;
    if (!numbers || numbers.every((value, name) => value === before[name])) {
      return numbers !== undefined;
    }
    this.#numbersAtLastLook = numbers.slice();
    return false;
  }

  *#restIfDue(): Task<void> {
    const spell = this.#spell;
    const mayDoze = spell.ceiling === "dozing" && !this.#judge.isPacedForViewer;
    const dueMs = DOZE.afterMs + DOZE.restMs;
    if (spell.isUnchanged && spell.polls % FIRST_LOOK_POLLS === 0) {
      yield* this.#judge.awaitKeyFor(2 * DOZE.restMs, true);
    } else if (mayDoze && spell.quietMs >= dueMs) {
      spell.quietMs = DOZE.afterMs;
      yield* this.#judge.awaitKeyFor(DOZE.restMs, true);
    }
  }
}
