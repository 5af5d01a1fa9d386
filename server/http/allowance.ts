const SECOND_MS = 1000;

/** So many a second. It is asked at every frame, and so makes no promise and no timer. */
export class Allowance {
  readonly #perSecond: number;
  #spent = 0;
  #renewal = -Infinity;

  constructor(perSecond: number) {
    this.#perSecond = perSecond;
  }

  /** Spends one. Gives 0 if that was within the allowance, or else the milliseconds until it is renewed. */
  spend(): number {
    const now = performance.now();
    if (now >= this.#renewal) {
      this.#renewal = now + SECOND_MS;
      this.#spent = 0;
    }
    return ++this.#spent > this.#perSecond ? this.#renewal - now : 0;
  }
}
