// Work that a commit has left for later. It is recorded in the file, so it outlasts a crash, and
// until it is done every reader sees what it will come to.

/** After a failure, which is most likely a full disk. */
const RETRY_MS = 5000;

export class Backlog {
  readonly #runSlice: () => boolean;
  #turn: NodeJS.Immediate | undefined;
  #retry: NodeJS.Timeout | undefined;
  readonly #waiting: (() => void)[] = [];

  /** `runSlice` says whether any work is left. */
  constructor(runSlice: () => boolean) {
    this.#runSlice = runSlice;
  }

  start(): void {
    clearTimeout(this.#retry);
    this.#turn ??= setImmediate(() => this.#takeTurn());
  }

  /** Settles when nothing is left, or nothing more can be done for now. */
  finished(): Promise<void> {
    return this.#turn ? new Promise((resolve) => this.#waiting.push(resolve)) : Promise.resolve();
  }

  stop(): void {
    clearImmediate(this.#turn);
    clearTimeout(this.#retry);
    this.#turn = undefined;
    this.#waiting.splice(0).forEach((resolve) => resolve());
  }

  #takeTurn(): void {
    try {
      if (this.#runSlice()) {
        this.#turn = setImmediate(() => this.#takeTurn());
      } else {
        this.stop();
      }
    } catch {
      // Nobody is waiting for this write. The next one that somebody makes reports the cause.
      this.stop();
      this.#retry = setTimeout(() => this.start(), RETRY_MS).unref();
    }
  }
}
