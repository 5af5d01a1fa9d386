// Making sure that no board is in the way before a disk is changed as a whole.
import { RefusedError } from "#disk-store/formats/errors";
import { contains, type Extent, type Segment } from "#disk-store/formats/segment-file";
import { isFirm } from "../access/sharing/sharers.ts";
import { nameSlaves, type Slave } from "../slave.ts";
import { makeWayAmong, makeWayOnDrive, makeWayToOwn } from "../sleep/right-of-way.ts";
import type { MasterState } from "../state.ts";

export interface Force {
  /** Reboots the slaves that are in the way, and their unsaved work is lost. */
  readonly force?: boolean;
}

export interface Evictor {
  readonly state: MasterState;
  reboot(slaveNumber: number): boolean;
}

export function usersOf(master: MasterState, extent: Extent): Slave[] {
  return [...new Set(master.diskTables.assignmentsOn(extent).map(({ slave }) => slave))];
}

function evict(master: Evictor, users: readonly Slave[], name: string, force = false): void {
  if (users.length > 0 && !force) {
    throw new RefusedError("in-use", `${name} is in use by ${nameSlaves(users)}.`);
  }
  for (const slave of users) {
    master.reboot(slave.number);
  }
}

/** Call outside any transaction, since a reboot first runs the commands that are queued. */
export function evictUsers(
  master: Evictor,
  place: Extent & { name: string },
  { force }: Force,
): void {
  makeWayToOwn(master.state, place);
  master.state.outsideWrites.checkUnlocked(place.drive);
  evict(master, usersOf(master.state, place), place.name, force);
}

/** Those that cannot follow a change to the whole segment, or are in the middle of writing to it. */
function slavesInTheWay(master: MasterState, segment: Segment): Slave[] {
  const { diskTables, sharers, fileLocks } = master;
  const kind = segment.kind === "microdoz" ? undefined : segment.kind;
  const rigid = diskTables
    .assignmentsOn(segment)
    .filter(({ slave, entry }) => !sharers.shares(slave, kind) || !contains(entry, segment));
  const writers = [...rigid, ...sharers.lesseesOn(segment).filter(isFirm)];
  return [...new Set([...writers.map(({ slave }) => slave), ...fileLocks.openersWithin(segment)])];
}

/** Like `evictUsers`, for a segment that will still be there: idle sharers keep it, and see the change. */
export function evictWriters(master: Evictor, segment: Segment, { force }: Force): void {
  makeWayOnDrive(master.state, segment.drive);
  makeWayAmong(master.state, slavesInTheWay(master.state, segment));
  master.state.outsideWrites.checkUnlocked(segment.drive);
  evict(master, slavesInTheWay(master.state, segment), segment.name, force);
  master.state.outsideWrites.clearSegment(segment);
}
