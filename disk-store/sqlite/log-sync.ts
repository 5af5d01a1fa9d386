// Sends SQLite's write-ahead log to the disk. That is all that `synchronous = FULL` adds to NORMAL,
// under which SQLite still synchronises a new log's header and folder, and every checkpoint.
import { closeSync, fdatasync, fdatasyncSync, openSync } from "node:fs";

export type SyncListener = (error: Error | undefined) => void;

export class LogSync {
  /** The host reports a lost write once to each descriptor, so syncs that may overlap share none. */
  readonly #blocking: number;
  readonly #background: number;
  #isBusy = false;
  #isClosed = false;

  /** SQLite takes no locks on its log, so closing these descriptors loses none. */
  constructor(path: string) {
    this.#blocking = openSync(path, "r+");
    try {
      this.#background = openSync(path, "r+");
    } catch (error) {
      closeSync(this.#blocking);
      throw error;
    }
  }

  now(): Error | undefined {
    try {
      fdatasyncSync(this.#blocking);
      return undefined;
    } catch (error) {
      return error as Error;
    }
  }

  /** One at a time. Once this is closed, `done` is not called. */
  inBackground(done: SyncListener): void {
    this.#isBusy = true;
    fdatasync(this.#background, (error) => {
      this.#isBusy = false;
      if (this.#isClosed) {
        closeSync(this.#background);
      } else {
        done(error ?? undefined);
      }
    });
  }

  close(): void {
    if (this.#isClosed) {
      return;
    }
    this.#isClosed = true;
    closeSync(this.#blocking);
    if (!this.#isBusy) {
      closeSync(this.#background);
    }
  }
}
