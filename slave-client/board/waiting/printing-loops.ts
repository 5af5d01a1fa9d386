// Finds the loop that prints as it waits, such as one that shows a dot every second. It is never
// idle, but if the Z80's state comes round then nothing but a key will end it.
import type { Cpu } from "../../z80/index.ts";
import type { Carrier } from "../carrier.ts";
import { Snapshot } from "./snapshot.ts";
import { FIRST_LOOK_POLLS, LONGEST_CYCLE_POLLS } from "./thresholds.ts";

export class PrintingLoops {
  readonly #snapshot: Snapshot;
  /** Since the first output after the program's last other activity. */
  #polls: number | undefined;
  #nextSnapshot = FIRST_LOOK_POLLS;

  constructor(cpu: Cpu) {
    this.#snapshot = new Snapshot(cpu);
  }

  noteOutput(): void {
    this.#polls ??= 0;
  }

  noteActivity(): void {
    this.#polls = undefined;
    this.#nextSnapshot = FIRST_LOOK_POLLS;
  }

  /** For an empty poll. */
  hasComeRound(): boolean {
    if (this.#polls === undefined) {
      return false;
    }
    if (++this.#polls > FIRST_LOOK_POLLS && this.#snapshot.hasComeRound()) {
      return true;
    }
    if (this.#polls >= this.#nextSnapshot) {
      this.#snapshot.take();
      this.#nextSnapshot = this.#polls + Math.min(this.#polls, LONGEST_CYCLE_POLLS);
    }
    return false;
  }

  carry(state: Carrier): void {
    state.parts({ snapshot: this.#snapshot });
    this.#polls = state.value("polls", this.#polls);
    this.#nextSnapshot = state.value("nextSnapshot", this.#nextSnapshot);
  }
}
