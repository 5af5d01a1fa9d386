// A segment's sectors as they stood at one moment, as plain data that a thread can work on.
import { DiskError } from "#disk-store/formats/errors";
import { MemoryVolume } from "#disk-store/formats/memory-volume";
import type { Segment } from "#disk-store/formats/segment-file";
import { DiskCode } from "#protocol";
import type { Task } from "#task";

export interface SectorsCopy {
  readonly bytes: Uint8Array;
  readonly directorySectors: number;
  /** By their addresses, why these sectors could not be read. */
  readonly damage?: ReadonlyMap<number, string>;
}

export interface SegmentCopy extends SectorsCopy {
  readonly segment: Segment;
  readonly damage: Map<number, string>;
}

/** A damaged sector is an error here as it is on the drive. */
export class CopyVolume extends MemoryVolume {
  readonly #damage: ReadonlyMap<number, string>;

  constructor({ bytes, directorySectors, damage = new Map() }: SectorsCopy) {
    super(bytes, directorySectors);
    this.#damage = damage;
  }

  override *read(address: number, count: number): Task<Uint8Array> {
    for (let sector = address; this.#damage.size > 0 && sector < address + count; sector++) {
      if (this.#damage.has(sector)) {
        throw new DiskError(DiskCode.checksum, this.#damage.get(sector));
      }
    }
    return yield* super.read(address, count);
  }
}
