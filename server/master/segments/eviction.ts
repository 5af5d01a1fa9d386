// Making sure that no board has a disk before it is changed as a whole.
import { RefusedError } from "#disk-store/formats/errors";
import type { Extent } from "#disk-store/formats/segment-file";
import { nameSlaves, type Slave } from "../slave.ts";
import { makeWayToOwn } from "../sleep/right-of-way.ts";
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

/** Call outside any transaction, since a reboot first runs the commands that are queued. */
export function evictUsers(
  master: Evictor,
  place: Extent & { name: string },
  { force }: Force,
): void {
  makeWayToOwn(master.state, place);
  master.state.writeRules.checkUnlocked(place.drive);
  const users = usersOf(master.state, place);
  if (users.length > 0 && !force) {
    throw new RefusedError("in-use", `${place.name} is in use by ${nameSlaves(users)}.`);
  }
  for (const slave of users) {
    master.reboot(slave.number);
  }
}
