// A large file's way onto a segment, worked out on a thread. The master has only to see that the
// segment is as it was, and to write the sectors.
import { RefusedError } from "#disk-store/formats/errors";
import { MemoryVolume } from "#disk-store/formats/memory-volume";
import type { Segment } from "#disk-store/formats/segment-file";
import type { Imported } from "#disk-store/formats/segment-format";
import { sameBytes, sectorOf, type Volume } from "#disk-store/formats/volume";
import { SECTOR_SIZE } from "#protocol";
import { runNow, type Task } from "#task";

/** All that a file system goes by in placing a file. */
export interface Standing {
  readonly segment: Segment;
  readonly directory: Uint8Array;
  readonly busySectors: ReadonlySet<number> | undefined;
}

export interface WritePlan {
  readonly standing: Standing;
  /** Where each sector of `bytes` goes. */
  readonly addresses: Uint16Array;
  readonly bytes: Uint8Array;
  readonly imported: Imported;
}

/** It has the directory, and knows no other sector until that is written. */
export class DirectoryVolume extends MemoryVolume {
  readonly written = new Set<number>();
  hasGuessed = false;

  constructor({ segment, directory }: Standing) {
    super(new Uint8Array(segment.sectors * SECTOR_SIZE), segment.directorySectors);
    this.bytes.set(directory);
  }

  override *read(address: number, count: number): Task<Uint8Array> {
    for (
      let sector = Math.max(address, this.directorySectors);
      sector < address + count;
      sector++
    ) {
      this.hasGuessed ||= !this.written.has(sector);
    }
    return yield* super.read(address, count);
  }

  override *write(address: number, data: Uint8Array): Task<void> {
    yield* super.write(address, data);
    for (let index = 0; index < data.length / SECTOR_SIZE; index++) {
      this.written.add(address + index);
    }
  }
}

/** Undefined if the master must do the work itself, which also finds any refusal that stands. */
export function planWrites(
  standing: Standing,
  work: (volume: Volume) => Task<Imported>,
): WritePlan | undefined {
  const volume = new DirectoryVolume(standing);
  let imported: Imported;
  try {
    imported = runNow(work(volume));
  } catch (error) {
    // The master may yet find room in sectors that are only wanted.
    if (
      error instanceof RefusedError &&
      error.refusal === "no-room" &&
      standing.busySectors?.size
    ) {
      return undefined;
    }
    throw error;
  }
  const addresses = Uint16Array.from(volume.written);
  const bytes = new Uint8Array(addresses.length * SECTOR_SIZE);
  addresses.forEach((address, index) =>
    sectorOf(bytes, index).set(sectorOf(volume.bytes, address)),
  );
  return volume.hasGuessed ? undefined : { standing, addresses, bytes, imported };
}

function* stillSuits(
  { directory, busySectors: avoided }: Standing,
  volume: Volume,
  busySectors: ReadonlySet<number> | undefined,
): Task<boolean> {
  const isClear =
    !busySectors ||
    (avoided !== undefined && [...busySectors].every((sector) => avoided.has(sector)));
  return isClear && sameBytes((yield* volume.readDirectory()).bytes, directory);
}

/** Does the work `unplanned` if there is no plan, or the segment has changed in a way that matters. */
export function* carryOut(
  plan: WritePlan | undefined,
  volume: Volume,
  busySectors: ReadonlySet<number> | undefined,
  unplanned: Task<Imported>,
): Task<Imported> {
  if (!plan || !(yield* stillSuits(plan.standing, volume, busySectors))) {
    return yield* unplanned;
  }
  const { addresses, bytes, imported } = plan;
  for (let start = 0, end = 1; start < addresses.length; end++) {
    if (addresses[end] !== (addresses[start] ?? 0) + end - start) {
      yield* volume.write(
        addresses[start] ?? 0,
        bytes.subarray(start * SECTOR_SIZE, end * SECTOR_SIZE),
      );
      start = end;
    }
  }
  return imported;
}
