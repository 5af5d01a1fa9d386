// Copying a segment or a snapshot in slices, while boards go on writing.
import { DiskError, RefusedError } from "#disk-store/formats/errors";
import type { Segment } from "#disk-store/formats/segment-file";
import type { Volume } from "#disk-store/formats/volume";
import { inSlices } from "#disk-store/sqlite/slices";
import type { Snapshot } from "#disk-store/sqlite/snapshots";
import { DiskCode, SECTOR_SIZE } from "#protocol";
import { runNow } from "#task";
import type { MasterState } from "../master/state.ts";
import type { SegmentCopy } from "./segment-copy.ts";

const SECTORS_PER_STEP = 64;
/** What has changed behind the copy is read again: in one go if it is no more steps than this. */
const MOST_STEPS_AT_ONCE = 32;
/** Each pass has less to read again than the last, unless boards write faster than it reads. */
const MOST_PASSES = 8;

function emptyCopyOf(segment: Segment): SegmentCopy {
  const { sectors, directorySectors } = segment;
  return {
    segment,
    directorySectors,
    bytes: new Uint8Array(sectors * SECTOR_SIZE),
    damage: new Map(),
  };
}

function stepsOf({ sectors }: Segment): number[] {
  const length = Math.ceil(sectors / SECTORS_PER_STEP);
  return Array.from({ length }, (_, step) => step * SECTORS_PER_STEP);
}

function copyStep(volume: Volume, { bytes, damage }: SegmentCopy, first: number): void {
  const end = Math.min(first + SECTORS_PER_STEP, volume.sectors);
  for (let address = first; address < end; address++) {
    try {
      bytes.set(runNow(volume.read(address, 1)), address * SECTOR_SIZE);
      damage.delete(address);
    } catch (error) {
      if (!(error instanceof DiskError) || error.code !== DiskCode.checksum) {
        throw error;
      }
      damage.set(address, error.message);
    }
  }
}

async function forEachInSlices(
  master: MasterState,
  steps: readonly number[],
  take: (step: number) => void,
): Promise<void> {
  const left = steps.toReversed();
  const takeNext = (): boolean => {
    take(left.pop() ?? 0);
    return left.length > 0;
  };
  // The transaction only saves locking the file for each sector.
  await inSlices(takeNext, (slice) => master.disks.store.transaction(slice));
}

/** Refuses if the segment has been deleted, moved or given away since it was looked up. */
export function checkUnchanged(master: MasterState, segment: Segment): void {
  const now = master.catalogue.findByName(segment.name);
  const fields = ["kind", "drive", "offset", "sectors", "access", "owner"] as const;
  if (!now || fields.some((field) => now[field] !== segment[field])) {
    throw new RefusedError("changed", `${segment.name} was changed meanwhile. Try again.`);
  }
}

/** The segment as it stands when the copy is finished, and its version then. */
export async function copySegment(
  master: MasterState,
  segment: Segment,
): Promise<SegmentCopy & { version: number }> {
  const { disks } = master;
  const volume = disks.volume(segment);
  const copy = emptyCopyOf(segment);
  const versions = new Map<number, number>();
  const versionAt = (first: number): number =>
    disks.versionOf({
      drive: segment.drive,
      offset: segment.offset + first,
      sectors: Math.min(SECTORS_PER_STEP, segment.sectors - first),
    });
  const take = (first: number): void => {
    versions.set(first, versionAt(first));
    copyStep(volume, copy, first);
  };
  let stale = stepsOf(segment);
  for (let pass = 0; pass < MOST_PASSES && stale.length > MOST_STEPS_AT_ONCE; pass++) {
    await forEachInSlices(master, stale, take);
    stale = stepsOf(segment).filter((first) => versions.get(first) !== versionAt(first));
  }
  checkUnchanged(master, segment);
  stale.forEach(take);
  return { ...copy, version: disks.versionOf(segment) };
}

/** Gives its record as it now stands. */
export function checkStillKept(master: MasterState, { id }: Snapshot): Snapshot {
  const kept = master.snapshots.list().find((snapshot) => snapshot.id === id);
  if (!kept) {
    throw new RefusedError("missing", `Snapshot ${id} was deleted meanwhile.`);
  }
  return kept;
}

export async function copySnapshot(master: MasterState, snapshot: Snapshot): Promise<SegmentCopy> {
  const volume = master.snapshots.volume(snapshot);
  const copy = emptyCopyOf(snapshot.segment);
  await forEachInSlices(master, stepsOf(copy.segment), (first) => copyStep(volume, copy, first));
  checkStillKept(master, snapshot);
  return copy;
}
