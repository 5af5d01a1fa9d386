// RND: North Star's 16-bit shift register, so that programs draw the numbers that they always did.
import type { Carrier } from "../../../board/carrier.ts";
import { fail } from "../errors.ts";
import type { Arithmetic } from "./arithmetic.ts";

const STATES = 0x10000;
const TOP_BIT = 0x8000;
const SHIFTS_PER_DRAW = 23;

/** Whether bits 0, 2, 3 and 5 hold an even number of ones. */
function hasEvenTaps(state: number): boolean {
  return ((state ^ (state >> 2) ^ (state >> 3) ^ (state >> 5)) & 1) === 0;
}

export class RandomNumbers {
  readonly #arithmetic: Arithmetic;
  readonly #chance: () => number;
  #state = 1;

  constructor(arithmetic: Arithmetic, chance: () => number) {
    this.#chance = chance;
    this.#arithmetic = arithmetic;
  }

  restart(): void {
    this.#state = 1;
  }

  draw(seed: number): number {
    if (seed >= 1) {
      fail("OUT OF BOUNDS");
    }
    if (seed !== 0) {
      const start = seed < 0 ? this.#chance() * STATES : this.#arithmetic.multiply(seed, STATES);
      // The state of all ones would never change, and would give 1.
      this.#state = Math.min(Math.max(Math.floor(start), 1), STATES - 1) - 1;
    }
    for (let shift = 0; shift < SHIFTS_PER_DRAW; shift++) {
      this.#state = (this.#state >> 1) | (hasEvenTaps(this.#state) ? TOP_BIT : 0);
    }
    return this.#arithmetic.divide(this.#state + 1, STATES);
  }

  carry(state: Carrier): void {
    this.#state = state.value("state", this.#state);
  }
}
