import { RefusedError } from "#disk-store/formats/errors";

/** Lets so many go at a time, and the rest in the order in which they came. */
export class Turns {
  readonly #atOnce: number;
  readonly #mostWaiting: number;
  readonly #refusal: string;
  readonly #waiting = new Set<() => void>();
  #running = 0;

  /** `refusal` is what one too many is told. */
  constructor(
    atOnce: number,
    mostWaiting: number,
    refusal = `${mostWaiting} long requests are waiting already, which is the limit.`,
  ) {
    this.#refusal = refusal;
    this.#atOnce = atOnce;
    this.#mostWaiting = mostWaiting;
  }

  /** Gives the function that ends the turn. One whose `signal` aborts leaves the line. */
  async take(signal?: AbortSignal): Promise<() => void> {
    signal?.throwIfAborted();
    if (this.#running < this.#atOnce) {
      this.#running++;
    } else {
      await this.#wait(signal);
    }
    return () => this.#passOn();
  }

  async run<Result>(work: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    const endTurn = await this.take(signal);
    try {
      return await work();
    } finally {
      endTurn();
    }
  }

  #wait(signal: AbortSignal | undefined): Promise<void> {
    if (this.#waiting.size >= this.#mostWaiting) {
      throw new RefusedError("in-use", this.#refusal);
    }
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        this.#waiting.delete(start);
        reject(signal?.reason as Error);
      };
      const start = (): void => {
        signal?.removeEventListener("abort", leave);
        resolve();
      };
      signal?.addEventListener("abort", leave, { once: true });
      this.#waiting.add(start);
    });
  }

  #passOn(): void {
    const [next] = this.#waiting;
    if (next) {
      this.#waiting.delete(next);
      next();
    } else {
      this.#running--;
    }
  }
}
