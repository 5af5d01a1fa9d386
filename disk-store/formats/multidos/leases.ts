// What one board holds on a shared disk: the files that it is writing, and granules for a change.
import type { Task } from "#task";
import type { RevivingVolume } from "../leased-volume.ts";
import { DosCode, DosError, transferring } from "./errors.ts";
import type { Need } from "./medium.ts";

export interface FileLease {
  readonly name: string;
  /** The places of the data that is held back for it. */
  readonly unwritten: Set<number>;
}

export class Leases {
  /** By slot. */
  readonly files = new Map<number, FileLease>();
  readonly #volume: RevivingVolume;

  constructor(volume: RevivingVolume) {
    this.#volume = volume;
  }

  *take(slot: number, name: string): Task<void> {
    yield* transferring("write", this.#volume.takeFile(name, "write"));
    this.files.set(slot, { name, unwritten: new Set() });
  }

  free(slot: number): void {
    const lease = this.files.get(slot);
    if (lease) {
      this.files.delete(slot);
      this.#volume.freeFile(lease.name);
    }
  }

  /** The granules that were `wished`, or as many others. The caller gives them back. */
  *obtain(wished: readonly number[], { fewest = wished.length, isExact }: Need): Task<number[]> {
    if (isExact) {
      return yield* transferring("write", this.#volume.takeUnits(wished));
    }
    const granted: number[] = [];
    try {
      while (granted.length < Math.min(fewest, wished.length)) {
        const rest = wished.slice(granted.length);
        const more = yield* transferring("write", this.#volume.grant(rest.length, rest));
        if (more.length === 0) {
          throw new DosError(DosCode.diskFull);
        }
        granted.push(...more);
      }
    } catch (error) {
      this.#volume.giveBack(granted);
      throw error;
    }
    const isAsWished = granted.every((granule, index) => granule === wished[index]);
    return isAsWished ? granted : granted.sort((one, other) => one - other);
  }
}
