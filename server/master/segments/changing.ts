// Renaming, growing and deleting segments, and saying who may use them.
import { RefusedError } from "#disk-store/formats/errors";
import {
  contains,
  MENU_SEGMENT_NAME,
  overlaps,
  SYSTEM_SEGMENT,
  type Segment,
  type SegmentAccess,
} from "#disk-store/formats/segment-file";
import { formatOf } from "#disk-store/formats/segment-formats";
import { kilobytes } from "#disk-store/formats/volume";
import { FLOPPY_DRIVES, HARD_DRIVES } from "#protocol";
import type { Account } from "../../accounts/accounts.ts";
import { renameInMenus } from "../menus/system-files.ts";
import { makeWayOnDrive } from "../sleep/right-of-way.ts";
import type { MasterState } from "../state.ts";
import { evictUsers, evictWriters, usersOf, type Force, type Evictor } from "./eviction.ts";
import { followOwner, forgetFormerOwner, makeHome } from "./homes.ts";
import { layOut, type Layout } from "./layout.ts";
import { checkNewName, checkSize, findRoom, gapsOn, makeEmpty, requireSegment } from "./making.ts";

export interface SegmentChange extends Force {
  readonly name?: string;
  readonly access?: SegmentAccess;
  readonly owner?: Account;
  /** Makes it its owner's home of its kind, or an ordinary segment. */
  readonly home?: boolean;
  readonly sectors?: number;
  /** Its files laid out for that size beforehand, which serves if it is still at that version. */
  readonly grown?: Layout & { readonly version: number };
}

function requireOrdinary(master: MasterState, name: string): Segment {
  const segment = requireSegment(master, name);
  if (FLOPPY_DRIVES.includes(segment.drive)) {
    throw new RefusedError("invalid", `${segment.name} is a floppy: mount or eject it instead.`);
  }
  if ([SYSTEM_SEGMENT.name, MENU_SEGMENT_NAME].includes(segment.name)) {
    throw new RefusedError(
      "forbidden",
      `${segment.name} is part of the system, and stays as it is.`,
    );
  }
  const damage = master.catalogue.damage();
  if (damage) {
    throw new RefusedError("invalid", `No segment can be changed, because ${damage}.`);
  }
  return segment;
}

function withRecordChanged(master: MasterState, segment: Segment, change: SegmentChange): Segment {
  const { name = segment.name, access = segment.access } = change;
  const owner = change.owner?.id ?? segment.owner;
  if (access === "private" && owner === 0) {
    throw new RefusedError("invalid", `${segment.name} needs an owner to be private.`);
  }
  return {
    ...segment,
    name: name.toUpperCase() === segment.name ? segment.name : checkNewName(master, name),
    access,
    owner,
    home: segment.home && owner === segment.owner && change.home !== false,
  };
}

/** The most sectors that the segment could be grown to now. */
export function largestSizeOf(master: MasterState, segment: Segment): number {
  const gaps = HARD_DRIVES.flatMap((drive) => gapsOn(master, drive, segment));
  const largest = Math.max(segment.sectors, ...gaps.map(({ sectors }) => sectors));
  return Math.min(largest, formatOf(segment.kind).maximumSectors);
}

/** Where it is if there is room behind it, and otherwise wherever there is. */
function grownPlace(master: MasterState, segment: Segment, sectors: number): Segment {
  if (sectors < segment.sectors) {
    const message = `${segment.name} has ${kilobytes(segment.sectors)}, and a segment can only grow.`;
    throw new RefusedError("invalid", message);
  }
  checkSize(segment.kind, sectors);
  const gaps = HARD_DRIVES.flatMap((drive) => gapsOn(master, drive, segment));
  const inPlace = { ...segment, sectors };
  const place = gaps.some((gap) => contains(gap, inPlace))
    ? inPlace
    : { ...segment, ...findRoom(gaps, sectors) };
  makeWayOnDrive(master, place.drive);
  master.outsideWrites.checkUnlocked(place.drive);
  return place;
}

function moveContents(
  master: MasterState,
  segment: Segment,
  place: Segment,
  ready: SegmentChange["grown"],
): Segment {
  const { disks, snapshots } = master;
  const contents = ready?.version === disks.versionOf(segment) ? ready : disks.volume(segment);
  const grown = layOut(segment.kind, contents, place.sectors);
  snapshots.before(segment, "before it grew");
  if (!contains(place, segment)) {
    disks.store.drives.erase(segment.drive, segment.offset, segment.sectors);
  }
  disks.overwrite(place, grown.bytes);
  return { ...place, directorySectors: grown.directorySectors };
}

/** Makes every check, and clears the way. Only growing, to `place`, needs the segment free of writers. */
export function planChange(
  master: Evictor,
  name: string,
  change: SegmentChange,
): { segment: Segment; renamed: Segment; place?: Segment } {
  const { state } = master;
  const segment = requireOrdinary(state, name);
  const renamed = withRecordChanged(state, segment, change);
  const { sectors = segment.sectors } = change;
  const place = sectors === segment.sectors ? undefined : grownPlace(state, segment, sectors);
  if (place) {
    evictWriters(master, segment, change);
  }
  return { segment, renamed, place };
}

/** All of the change is made, or none. */
export function changeSegment(master: Evictor, name: string, change: SegmentChange): Segment {
  const { state } = master;
  const { segment, renamed, place } = planChange(master, name, change);
  return state.disks.store.transaction(() => {
    const moved = place ? moveContents(state, segment, place, change.grown) : segment;
    const { drive, offset, sectors, directorySectors } = moved;
    const changed = { ...renamed, drive, offset, sectors, directorySectors };
    state.catalogue.replace(segment, changed);
    if (place) {
      usersOf(state, segment).forEach((slave) => state.sharers.noteGrown(slave, changed));
      state.diskTables.relocate(segment, changed);
    }
    if (changed.name !== segment.name) {
      state.snapshots.rename(segment.name, changed.name);
      renameInMenus(state, segment.name, changed.name);
    }
    const followed = followOwner(state, segment, changed);
    return change.home ? makeHome(state, followed) : followed;
  });
}

/** Its last snapshot stays, for operators. */
export function deleteSegment(master: Evictor, name: string, options: Force = {}): void {
  const { disks, snapshots, catalogue } = master.state;
  const segment = requireOrdinary(master.state, name);
  evictUsers(master, segment, options);
  disks.store.transaction(() => {
    snapshots.before(segment, "before it was deleted");
    snapshots.outlive(segment);
    forgetFormerOwner(master.state, segment);
    catalogue.replace(segment);
    disks.store.drives.erase(segment.drive, segment.offset, segment.sectors);
  });
}

/** Leaves it with an empty directory. */
export function initialiseSegment(master: Evictor, name: string, options: Force = {}): void {
  const { disks, snapshots } = master.state;
  const segment = requireOrdinary(master.state, name);
  evictUsers(master, segment, options);
  disks.store.transaction(() => {
    snapshots.before(segment, "before it was initialised");
    makeEmpty(master.state, segment);
  });
}

/** Writes a damaged SEGMENT file anew, with the records that can be read. */
export function rebuildSegmentFile({ catalogue, disks, snapshots }: MasterState): void {
  const segments = catalogue.list();
  // Every system is laid out with SYSTEM1 straight after SYSTEM.
  const menus = { ...SYSTEM_SEGMENT, name: MENU_SEGMENT_NAME, offset: SYSTEM_SEGMENT.sectors };
  const isLost = !segments.some((other) => other.name === menus.name || overlaps(other, menus));
  const directorySectors = formatOf(menus.kind).directorySectorsFor(menus.sectors);
  disks.store.transaction(() => {
    snapshots.before(SYSTEM_SEGMENT, "before the SEGMENT file was made anew");
    catalogue.save(isLost ? [...segments, { ...menus, directorySectors }] : segments);
  });
}
