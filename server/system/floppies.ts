// The operator's hands on the floppy drives.
import { RefusedError } from "#disk-store/formats/errors";
import { MemoryVolume } from "#disk-store/formats/memory-volume";
import type { Segment } from "#disk-store/formats/segment-file";
import { formatOf } from "#disk-store/formats/segment-formats";
import type { Floppy } from "#disk-store/sqlite/physical-drives";
import type { SegmentKind } from "#protocol";
import { blankFloppy, DENSITIES } from "../master/devices/floppy-formatter.ts";
import { FLOPPY_DIRECTORY_SECTORS } from "../master/disks/catalogue.ts";
import type { Master } from "../master/master.ts";
import { evictUsers, type Force } from "../master/segments/eviction.ts";
import { layOut, type Contents } from "../master/segments/layout.ts";
import { requireSegment } from "../master/segments/making.ts";
import { makeWayOnDrive } from "../master/sleep/right-of-way.ts";
import type { MasterState } from "../master/state.ts";

export interface MountRequest {
  readonly kind: SegmentKind;
  /** Command 13's size code; C holds the most. */
  readonly density?: string;
  /** Without this, the floppy is blank. */
  readonly contents?: Contents;
  readonly writeProtected?: boolean;
}

function requireFloppy(master: MasterState, drive: number): Segment {
  const floppy = master.catalogue.floppy(drive);
  if (!floppy) {
    throw new RefusedError("missing", `There is no floppy in drive ${drive}.`);
  }
  return floppy;
}

/** Takes the place of whatever is in the drive. Call within a transaction. */
export function insertFloppy(
  master: MasterState,
  drive: number,
  floppy: Floppy,
  bytes: Uint8Array,
): void {
  const { drives } = master.disks.store;
  if (drives.sectorsOf(drive) !== floppy.sectors) {
    drives.wipeFloppy(drive);
  }
  drives.setFloppy(drive, floppy);
  master.disks.overwrite({ drive, offset: 0, sectors: floppy.sectors }, bytes);
}

/** What would be mounted; a refusal if nothing can be. */
export function shapeOfFloppy(
  master: MasterState,
  drive: number,
  request: MountRequest,
): { floppy: Floppy; directorySectors: number } {
  const density = DENSITIES.get(request.density ?? "C");
  if (!density) {
    throw new RefusedError("invalid", "A floppy's density is A, B or C.");
  }
  makeWayOnDrive(master, drive);
  master.outsideWrites.checkUnlocked(drive);
  if (master.catalogue.floppy(drive)) {
    throw new RefusedError("exists", `There is a floppy in drive ${drive}. Eject it first.`);
  }
  return {
    floppy: blankFloppy(drive, density, formatOf(request.kind).blank),
    directorySectors: FLOPPY_DIRECTORY_SECTORS[request.kind],
  };
}

/** The drive must be empty; a board that has it assigned then finds the floppy there. */
export function mountFloppy(master: MasterState, drive: number, request: MountRequest): Segment {
  const { kind, contents, writeProtected = false } = request;
  const { floppy, directorySectors } = shapeOfFloppy(master, drive, request);
  const { bytes } = contents
    ? layOut(kind, contents, floppy.sectors, directorySectors)
    : MemoryVolume.initialised(floppy.sectors, directorySectors, formatOf(kind).blank);
  master.disks.store.transaction(() => {
    master.snapshots.orphan(`FLOPPY${drive}`);
    insertFloppy(master, drive, floppy, bytes);
    master.disks.store.drives.setWriteProtected(drive, writeProtected);
  });
  return requireSegment(master, `FLOPPY${drive}`);
}

/** The floppy lives on as a snapshot. */
export function ejectFloppy(master: Master, drive: number, options: Force = {}): void {
  const { disks, snapshots } = master.state;
  const floppy = requireFloppy(master.state, drive);
  evictUsers(master, floppy, options);
  disks.store.transaction(() => {
    snapshots.before(floppy, "before it was ejected");
    snapshots.orphan(floppy.name);
    disks.store.drives.setWriteProtected(drive, false);
    disks.store.drives.wipeFloppy(drive);
  });
}

export function protectFloppy(master: MasterState, drive: number, isProtected: boolean): void {
  requireFloppy(master, drive);
  master.disks.store.drives.setWriteProtected(drive, isProtected);
}
