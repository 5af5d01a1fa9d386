// Making sure that no board has a disk before it is changed as a whole.
import { RefusedError } from "../../disk-store/formats/errors.ts";
import type { Extent } from "../../disk-store/formats/segment-file.ts";
import type { Slave } from "../master/slave.ts";
import type { MasterState } from "../master/state.ts";

export interface Force {
  /** Reboots the slaves that are in the way, and their unsaved work is lost. */
  readonly force?: boolean;
}

export interface Reclaimer {
  readonly state: MasterState;
  reboot(slaveNumber: number): boolean;
}

export function usersOf(master: MasterState, extent: Extent): Slave[] {
  return [...new Set(master.diskTables.assignmentsOn(extent).map(({ slave }) => slave))];
}

export function nameSlaves(slaves: readonly Slave[]): string {
  return slaves.map(({ account, number }) => `${account.name} at slave ${number}`).join(", ");
}

export function checkUnlocked(master: MasterState, drive: number): void {
  if (master.driveLocks.isLocked(drive)) {
    throw new RefusedError("in-use", `Drive ${drive} is locked.`);
  }
}

export function checkUnprotected(master: MasterState, drive: number): void {
  if (master.disks.store.drives.isWriteProtected(drive)) {
    throw new RefusedError("forbidden", `The floppy in drive ${drive} is write protected.`);
  }
}

/** Call outside any transaction, since a reboot first runs the commands that are queued. */
export function claim(master: Reclaimer, place: Extent & { name: string }, { force }: Force): void {
  checkUnlocked(master.state, place.drive);
  const users = usersOf(master.state, place);
  if (users.length > 0 && !force) {
    throw new RefusedError("in-use", `${place.name} is in use by ${nameSlaves(users)}.`);
  }
  for (const slave of users) {
    master.reboot(slave.number);
  }
}
