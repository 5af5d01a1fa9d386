// Changes to all of a segment. Its new sectors are laid out on a thread and staged in slices, and
// then the change itself is one short transaction.
import type { Origin } from "#disk-store/formats/images/index";
import type { Segment } from "#disk-store/formats/segment-file";
import type { Snapshot } from "#disk-store/sqlite/snapshots";
import type { Account } from "../accounts/accounts.ts";
import type { Master } from "../master/master.ts";
import { changeSegment, planChange, type SegmentChange } from "../master/segments/changing.ts";
import type { Force } from "../master/segments/eviction.ts";
import type { Layout } from "../master/segments/layout.ts";
import {
  checkNewName,
  checkSize,
  createSegment,
  requireSegment,
  type SegmentRequest,
} from "../master/segments/making.ts";
import type { MasterState } from "../master/state.ts";
import { mountFloppy, shapeOfFloppy, type MountRequest } from "../system/floppies.ts";
import { checkNotOrphan, restoreAsNew, restoreSnapshot } from "../system/restoring.ts";
import { checkStillKept, checkUnchanged, copySegment, copySnapshot } from "./copying.ts";
import { onThread } from "./on-thread.ts";
import type { UnpackedImage } from "./pure-work.ts";

type Image = Pick<UnpackedImage, "copy" | "origin">;

function withOrigin({ disks }: MasterState, origin: Origin, make: () => Segment): Segment {
  return disks.store.transaction(() => {
    const segment = make();
    disks.store.origins.record(segment.name, origin);
    return segment;
  });
}

export async function createFrom(
  master: MasterState,
  request: SegmentRequest,
  { copy, origin }: Image,
): Promise<Segment> {
  checkNewName(master, request.name);
  checkSize(request.kind, request.sectors);
  const layout = await onThread.call("layOutCopy", [request.kind, copy, request.sectors]);
  return master.disks.store.withStaged(layout.bytes, () =>
    withOrigin(master, origin, () => createSegment(master, request, layout)),
  );
}

export async function mountFrom(
  master: MasterState,
  drive: number,
  request: MountRequest,
  { copy, origin }: Image,
): Promise<Segment> {
  const { floppy, directorySectors } = shapeOfFloppy(master, drive, request);
  const { kind } = request;
  const contents = await onThread.call("layOutCopy", [
    kind,
    copy,
    floppy.sectors,
    directorySectors,
  ]);
  return master.disks.store.withStaged(contents.bytes, () =>
    withOrigin(master, origin, () => mountFloppy(master, drive, { ...request, contents })),
  );
}

/** If a board writes to the segment while it is being laid out, that is done again, in one go. */
export async function changeOrGrow(
  master: Master,
  name: string,
  change: SegmentChange,
): Promise<Segment> {
  const { state } = master;
  const { segment, place } = planChange(master, name, change);
  if (!place) {
    return changeSegment(master, name, change);
  }
  const copy = await copySegment(state, segment);
  const layout = await onThread.call("layOutCopy", [segment.kind, copy, place.sectors]);
  return state.disks.store.withStaged(layout.bytes, () => {
    checkUnchanged(state, segment);
    return changeSegment(master, name, { ...change, grown: { ...layout, version: copy.version } });
  });
}

export async function restoreWhole(
  master: Master,
  snapshot: Snapshot,
  options: Force,
): Promise<Segment> {
  const { state } = master;
  checkNotOrphan(snapshot);
  const then = snapshot.segment;
  const now = snapshot.floppy ? then : requireSegment(state, then.name);
  const copy = await copySnapshot(state, snapshot);
  const hasGrown =
    now.kind === then.kind &&
    (now.sectors !== then.sectors || now.directorySectors !== then.directorySectors);
  if (!hasGrown && copy.damage.size > 0) {
    // This fails, and says which sector is damaged.
    return restoreSnapshot(master, snapshot, options);
  }
  const layout: Layout = hasGrown
    ? await onThread.call("layOutCopy", [now.kind, copy, now.sectors, now.directorySectors])
    : copy;
  return state.disks.store.withStaged(layout.bytes, () => {
    const kept = checkStillKept(state, snapshot);
    if (!snapshot.floppy) {
      checkUnchanged(state, now);
    }
    return restoreSnapshot(master, kept, { ...options, layout });
  });
}

export async function restoreWholeAsNew(
  master: MasterState,
  snapshot: Snapshot,
  name: string,
  owner?: Account,
): Promise<Segment> {
  const { kind, sectors } = snapshot.segment;
  checkNewName(master, name);
  const copy = await copySnapshot(master, snapshot);
  const layout = await onThread.call("layOutCopy", [kind, copy, sectors]);
  return master.disks.store.withStaged(layout.bytes, () =>
    restoreAsNew(master, snapshot, name, owner, layout),
  );
}
