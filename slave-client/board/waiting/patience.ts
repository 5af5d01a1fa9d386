// A loop that counts as it polls may be waiting for a key, or may be at work and end by itself. Only
// time can tell, so at full speed it is given some. A program that has answered a key from such a
// loop is known to wait that way, and is believed at once until it waits in a plainer way.
import type { BoardClock } from "../board-clock.ts";
import type { Carrier } from "../carrier.ts";
import { PATIENCE_POLLS, type LoopKind } from "./thresholds.ts";

/** An expectant program is fed pasted text. A dozing one is also slowed, and a sleeping one stopped. */
export type Idleness = "busy" | "expectant" | "dozing" | "asleep";

export class Patience {
  readonly #clock: BoardClock;
  readonly #hasViewer: boolean;
  #polls = 0;
  /** The loop has had a key, and has not been seen to go on looping. */
  #mayAnswer = false;
  #isBelieved = false;

  constructor(clock: BoardClock, hasViewer: boolean) {
    this.#clock = clock;
    this.#hasViewer = hasViewer;
  }

  /** Counts these polls against the loop, and gives the most idle that it may be taken for yet. */
  spend(polls: number, kind: LoopKind): Idleness {
    const { expectant, dozing } = PATIENCE_POLLS[kind];
    this.#polls += polls;
    this.#mayAnswer = false;
    if (this.#isBelieved || this.#clock.speed !== "full") {
      return "dozing";
    }
    if (this.#polls < expectant) {
      return "busy";
    }
    // A script ends when its program dozes, whereas a person only sees it go slower.
    return this.#polls < dozing && !this.#hasViewer ? "expectant" : "dozing";
  }

  noteKey(): void {
    this.#mayAnswer ||= this.#polls > 0;
  }

  noteOutput(): void {
    this.#isBelieved ||= this.#mayAnswer;
  }

  noteWork(): void {
    this.#polls = 0;
  }

  /** As at an interpreter's prompt, after which another program may run. */
  notePlainWait(): void {
    this.#polls = 0;
    this.#mayAnswer = false;
    this.#isBelieved = false;
  }

  carry(state: Carrier): void {
    this.#polls = state.value("polls", this.#polls);
    this.#mayAnswer = state.value("mayAnswer", this.#mayAnswer);
    this.#isBelieved = state.value("isBelieved", this.#isBelieved);
  }
}
