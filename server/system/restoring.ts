// Who may see a snapshot, and bringing back the whole of one.
import { RefusedError } from "#disk-store/formats/errors";
import { noWiderThan, SYSTEM_SEGMENT, type Segment } from "#disk-store/formats/segment-file";
import { formatOf } from "#disk-store/formats/segment-formats";
import type { Snapshot } from "#disk-store/sqlite/snapshots";
import { runNow } from "#task";
import type { Account } from "../accounts/accounts.ts";
import { rightTo } from "../master/access/rights.ts";
import type { Master } from "../master/master.ts";
import { evictUsers, evictWriters, type Force } from "../master/segments/eviction.ts";
import { welcomeHome } from "../master/segments/homes.ts";
import type { Contents, Layout } from "../master/segments/layout.ts";
import { createSegment, requireSegment } from "../master/segments/making.ts";
import type { MasterState } from "../master/state.ts";
import { insertFloppy } from "./floppies.ts";

export interface RestoreOptions extends Force {
  /** What the segment is to hold, if that has been worked out beforehand. */
  readonly layout?: Layout;
}

/** A user sees a snapshot only if the segment was open to them then, and is now. */
export function snapshotsOpenTo(master: MasterState, account: Account): readonly Snapshot[] {
  const isOpen = (segment?: Segment): boolean =>
    segment !== undefined && rightTo(account, segment) !== "none";
  const open = new Set(
    master.catalogue
      .listWithFloppies()
      .filter(isOpen)
      .map(({ name }) => name),
  );
  return master.snapshots
    .list()
    .filter(
      ({ segment, isOrphan }) =>
        account.role === "operator" || (!isOrphan && isOpen(segment) && open.has(segment.name)),
    );
}

export function requireSnapshot(master: MasterState, account: Account, id: number): Snapshot {
  const snapshot = snapshotsOpenTo(master, account).find((candidate) => candidate.id === id);
  if (!snapshot) {
    throw new RefusedError("missing", `There is no snapshot ${id}.`);
  }
  return snapshot;
}

export function checkNotOrphan({ id, segment, isOrphan }: Snapshot): void {
  if (isOrphan) {
    const message = `Snapshot ${id} is of a ${segment.name} that is gone. Restore it as a new segment.`;
    throw new RefusedError("missing", message);
  }
}

function restoreFloppy(
  master: Master,
  snapshot: Snapshot,
  format: NonNullable<Snapshot["floppy"]>,
  options: RestoreOptions,
): void {
  const { state } = master;
  const { segment } = snapshot;
  state.outsideWrites.checkUnprotected(segment.drive);
  const bytes =
    options.layout?.bytes ?? runNow(state.snapshots.volume(snapshot).read(0, segment.sectors));
  evictUsers(master, segment, options);
  state.disks.store.transaction(() => {
    state.snapshots.before(segment, `before snapshot ${snapshot.id} was restored`);
    insertFloppy(
      state,
      segment.drive,
      { ...format, sectors: segment.sectors, soleWriter: null },
      bytes,
    );
  });
}

/** Sector for sector, unless the segment has grown since. */
function contentsFor(
  master: MasterState,
  snapshot: Snapshot,
  target: Segment,
  layout?: Layout,
): Uint8Array {
  const { kind, sectors, directorySectors } = snapshot.segment;
  const volume = master.snapshots.volume(snapshot);
  if (kind !== target.kind) {
    throw new RefusedError("invalid", `${target.name} is no longer a ${kind} segment.`);
  }
  if (layout) {
    return layout.bytes;
  }
  return sectors === target.sectors && directorySectors === target.directorySectors
    ? runNow(volume.read(0, sectors))
    : runNow(formatOf(kind).upkeep.resized(volume, target.sectors, target.directorySectors)).bytes;
}

/** What the segment held until now becomes a snapshot in its turn. */
export function restoreSnapshot(
  master: Master,
  snapshot: Snapshot,
  options: RestoreOptions = {},
): Segment {
  const { state } = master;
  checkNotOrphan(snapshot);
  if (snapshot.floppy) {
    restoreFloppy(master, snapshot, snapshot.floppy, options);
    return requireSegment(state, snapshot.segment.name);
  }
  const segment = requireSegment(state, snapshot.segment.name);
  if (segment.name === SYSTEM_SEGMENT.name) {
    const message = "SYSTEM holds the record of every segment, so it is restored a file at a time.";
    throw new RefusedError("forbidden", message);
  }
  const bytes = contentsFor(state, snapshot, segment, options.layout);
  evictWriters(master, segment, options);
  state.disks.store.transaction(() => {
    state.snapshots.before(segment, `before snapshot ${snapshot.id} was restored`);
    state.disks.overwrite(segment, bytes);
    state.sharedSegments.noteRewritten(segment);
  });
  return segment;
}

/** The snapshot's segment, open to no more people than it was then, or is now, or was at its end. */
export function recordToRestore(master: MasterState, { id, segment, isOrphan }: Snapshot): Segment {
  const isLastOfIt = (other: Snapshot): boolean =>
    other.isOrphan && other.id >= id && other.segment.name === segment.name;
  const last = isOrphan
    ? master.snapshots.list().findLast(isLastOfIt)?.segment
    : master.catalogue.findByName(segment.name);
  return noWiderThan(segment, last ?? segment);
}

/** A deleted home that comes back to its owner is their home again. */
export function restoreAsNew(
  master: MasterState,
  snapshot: Snapshot,
  name: string,
  owner?: Account,
  contents: Contents = master.snapshots.volume(snapshot),
): Segment {
  const { kind, sectors, access, ...former } = recordToRestore(master, snapshot);
  return master.disks.store.transaction(() => {
    const segment = createSegment(master, { name, kind, sectors, access, owner }, contents);
    const wasHome = snapshot.isOrphan && former.home && former.owner === segment.owner;
    return wasHome ? welcomeHome(master, segment) : segment;
  });
}
