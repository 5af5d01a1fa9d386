// Which segment is an account's home: the one that an operator chose, or else one that comes back.
import { DiskError, RefusedError } from "#disk-store/formats/errors";
import { findHome, type Segment } from "#disk-store/formats/segment-file";
import { formatOf } from "#disk-store/formats/segment-formats";
import { runNow } from "#task";
import type { MasterState } from "../state.ts";

/** By a segment's name: the id of the account whose home it was until it was given away. */
const FORMER_OWNER_PROPERTY = "former-home:";

/** A directory that cannot be read counts as holding some. */
export function holdsFiles({ disks }: MasterState, segment: Segment): boolean {
  try {
    return runNow(formatOf(segment.kind).list(disks.volume(segment))).some(({ system }) => !system);
  } catch (error) {
    if (error instanceof DiskError || error instanceof RefusedError) {
      return true;
    }
    throw error;
  }
}

function mayBeHome({ owner, access }: Segment): boolean {
  return owner !== 0 && (access === "private" || access === "open");
}

/** The owner's home of that kind until now stays theirs, as an ordinary segment. */
export function makeHome({ catalogue }: MasterState, segment: Segment): Segment {
  if (!mayBeHome(segment)) {
    throw new RefusedError("invalid", "A home needs an owner, and is private or open.");
  }
  const present = findHome(catalogue.list(), segment.owner, segment.kind);
  if (present) {
    catalogue.replace(present, { ...present, home: false });
  }
  const home = { ...segment, home: true };
  catalogue.replace(segment, home);
  return home;
}

/** For a former home. The one that was made in its absence gives way, unless it has been used. */
export function welcomeHome(master: MasterState, segment: Segment): Segment {
  const present = findHome(master.catalogue.list(), segment.owner, segment.kind);
  const isWanted = !present || !holdsFiles(master, present);
  return isWanted && mayBeHome(segment) ? makeHome(master, segment) : segment;
}

export function forgetFormerOwner({ disks }: MasterState, { name }: Segment): void {
  if (disks.store.getProperty(FORMER_OWNER_PROPERTY + name)) {
    disks.store.setProperty(FORMER_OWNER_PROPERTY + name, "");
  }
}

/** Call once a segment's record has changed. A home that is given away and back is a home again. */
export function followOwner(master: MasterState, before: Segment, after: Segment): Segment {
  const { store } = master.disks;
  const formerOwner =
    before.home && before.owner !== after.owner
      ? String(before.owner)
      : store.getProperty(FORMER_OWNER_PROPERTY + before.name);
  forgetFormerOwner(master, before);
  if (formerOwner === String(after.owner)) {
    return welcomeHome(master, after);
  }
  if (formerOwner) {
    store.setProperty(FORMER_OWNER_PROPERTY + after.name, formerOwner);
  }
  return after;
}
