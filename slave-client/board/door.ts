// The one way into a board. Time, chance, the user's input, the master's messages and code that is
// fetched late all come through here, so a board that is given the same again does the same again.
import type { Connect } from "#protocol";
import type { Task } from "#task";
import type { Input } from "./input.ts";
import type { Timers } from "./timers.ts";

/** What a host gives a board. */
export interface Outside extends Timers {
  /** From 0 up to 1, as `Math.random` gives. */
  readonly random?: () => number;
}

/** The board, as the door sees it. */
export interface Inside {
  /** False if the input was refused. */
  obey(input: Input): boolean;
  /** Something has happened that a routine may be waiting for. */
  wake(): void;
}

export class Door implements Timers {
  readonly connect: Connect;
  readonly #outside: Outside;
  #inside: Inside | undefined;

  constructor(outside: Outside, connect: Connect) {
    this.#outside = outside;
    this.connect = connect;
  }

  leadTo(inside: Inside): void {
    this.#inside = inside;
  }

  now(): number {
    return this.#outside.now();
  }

  schedule(callback: () => void, delayMs: number): () => void {
    return this.#outside.schedule(callback, delayMs);
  }

  random(): number {
    return this.#outside.random?.() ?? Math.random();
  }

  admit(input: Input): boolean {
    return this.#inside?.obey(input) ?? false;
  }

  /** Waits for code that is not in the board yet, and throws if it cannot be had. */
  *fetchCode<Code>(load: () => Promise<Code>): Task<Code> {
    let outcome: PromiseSettledResult<Code> | undefined;
    this.awaitCode(load, (settled) => {
      outcome = settled;
      this.#inside?.wake();
    });
    while (!outcome) {
      yield { isOver: () => outcome !== undefined };
    }
    if (outcome.status === "rejected") {
      throw outcome.reason;
    }
    return outcome.value;
  }

  protected awaitCode<Code>(
    load: () => Promise<Code>,
    arrived: (outcome: PromiseSettledResult<Code>) => void,
  ): void {
    void Promise.allSettled([load()]).then(([settled]) => arrived(settled));
  }
}
