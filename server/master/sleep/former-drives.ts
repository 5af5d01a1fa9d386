// What a slave had on its drives when it was put out, and what has become of it.
import { FLOPPY_DRIVES, type DiskTableEntry } from "#protocol";
import type { FormerDrive, Slave } from "../slave.ts";
import type { MasterState } from "../state.ts";
import { makeWayForEntry } from "./right-of-way.ts";

function describe({ catalogue, disks }: MasterState, entry: DiskTableEntry): FormerDrive {
  const segment = catalogue.findContaining(entry);
  return {
    entry,
    identity: [segment?.name, segment?.kind, segment?.sectors].join(),
    version: disks.versionOf(segment ?? entry),
  };
}

export function describeDrives(master: MasterState, slave: Slave): (FormerDrive | null)[] {
  return master.diskTables
    .entriesOf(slave)
    .map((entry) => (entry ? describe(master, entry) : null));
}

/** It errs towards yes: a restart of the master counts as a write to everything. */
export function isWrittenSince(master: MasterState, former: FormerDrive): boolean {
  return describe(master, former.entry).version !== former.version;
}

/** Not if another segment has taken the place. A floppy's drive is had whatever is in it. */
export function mayHaveAgain(master: MasterState, slave: Slave, former: FormerDrive): boolean {
  const { entry, identity } = former;
  if (describe(master, entry).identity !== identity && !FLOPPY_DRIVES.includes(entry.drive)) {
    return false;
  }
  makeWayForEntry(master, slave, entry);
  return master.diskTables.permits(slave, entry);
}
