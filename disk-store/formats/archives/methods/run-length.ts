// The run-length code that squeezing, crunching and ARC put beneath their own:
// 90H and a count make that many of the byte before, and 90H 00H is a 90H.
import type { Sink } from "./streams.ts";

const MARKER = 0x90;

export class RunExpander implements Sink {
  readonly #output: Sink;
  #previous = 0;
  #awaitsCount = false;

  constructor(output: Sink) {
    this.#output = output;
  }

  get length(): number {
    return this.#output.length;
  }

  put(value: number): void {
    if (this.#awaitsCount) {
      this.#awaitsCount = false;
      this.#repeat(value);
    } else if (value === MARKER) {
      this.#awaitsCount = true;
    } else {
      this.#previous = value;
      this.#output.put(value);
    }
  }

  #repeat(count: number): void {
    if (count === 0) {
      this.#output.put(MARKER);
    }
    for (let written = 1; written < count; written++) {
      this.#output.put(this.#previous);
    }
  }
}
