/** The first and last sector. */
export type Run = [first: number, last: number];

/** They are stored with every commit that changes them, so they must stay few. */
export const MAX_RUNS = 64;

/** A set of sectors, as runs. Beyond the limit the closest runs are joined, which errs on the safe side. */
export class BusySectors implements Iterable<number> {
  /** In order, with a gap between any two. */
  runs: Run[];

  readonly #onChange: () => void;

  constructor(runs: Run[] = [], onChange: () => void = () => undefined) {
    this.runs = runs;
    this.#onChange = onChange;
  }

  add(sector: number): void {
    const found = this.runs.findIndex(([, last]) => last >= sector);
    const index = found < 0 ? this.runs.length : found;
    if (sector >= (this.runs[index]?.[0] ?? Infinity)) {
      return;
    }
    this.runs.splice(index, 0, [sector, sector]);
    for (const before of [index, index - 1]) {
      if (this.#gapAfter(before) === 0) {
        this.#joinWithNext(before);
      }
    }
    if (this.runs.length > MAX_RUNS) {
      const gaps = this.runs.map((_, before) => this.#gapAfter(before));
      this.#joinWithNext(gaps.indexOf(Math.min(...gaps)));
    }
    this.#onChange();
  }

  clear(): void {
    if (this.runs.splice(0).length > 0) {
      this.#onChange();
    }
  }

  *[Symbol.iterator](): Iterator<number> {
    for (const [first, last] of this.runs) {
      for (let sector = first; sector <= last; sector++) {
        yield sector;
      }
    }
  }

  #gapAfter(index: number): number {
    const run = this.runs[index];
    const next = this.runs[index + 1];
    return run && next ? next[0] - run[1] - 1 : Infinity;
  }

  #joinWithNext(index: number): void {
    const [[first], [, last]] = this.runs.slice(index, index + 2) as [Run, Run];
    this.runs.splice(index, 2, [first, last]);
  }
}
