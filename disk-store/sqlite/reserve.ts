// A file that holds some of the host's disk in hand, so that when the disk is full the master can
// still start, and people can still be let in and shut out.
import { randomBytes } from "node:crypto";
import { appendFileSync, statSync, truncateSync } from "node:fs";
import { mayBeLackOfRoom } from "./failures.ts";

const KILOBYTE = 1024;
/** A small commit takes about this much of the log. */
const FIRST_RELEASE_BYTES = 16 * KILOBYTE;
const OWNER_ONLY = 0o600;

/** How much of the reserve a write must leave: no run of sign-ins can keep a revocation out. */
const SHARE_LEFT = { useful: 1 / 4, vital: 0 } as const;
export type Need = keyof typeof SHARE_LEFT;

export class Reserve {
  readonly #path: string;
  readonly #size: () => number;

  constructor(path: string, size: () => number) {
    this.#path = path;
    this.#size = size;
  }

  /** Takes what it lacks, or as much of that as the disk has. */
  fill(): void {
    try {
      const lacking = this.#size() - this.#held();
      if (lacking > 0) {
        // Zeros would take no room on a file system that compresses.
        appendFileSync(this.#path, randomBytes(lacking), { mode: OWNER_ONLY });
      }
    } catch {
      // It keeps what was written before the disk was full.
    }
  }

  /** While `work` fails for lack of room, gives it more and runs it again. */
  spend<Result>(need: Need, work: () => Result): Result {
    let release = FIRST_RELEASE_BYTES;
    try {
      for (; ; release *= 2) {
        try {
          return work();
        } catch (error) {
          const least = Math.floor(this.#size() * SHARE_LEFT[need]);
          if (!mayBeLackOfRoom(error) || this.#held() <= least) {
            throw error;
          }
          truncateSync(this.#path, Math.max(least, this.#held() - release));
        }
      }
    } finally {
      // Before any other write can have what is left over.
      this.fill();
    }
  }

  #held(): number {
    return statSync(this.#path, { throwIfNoEntry: false })?.size ?? 0;
  }
}
