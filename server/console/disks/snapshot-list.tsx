// Snapshots: listing, taking, restoring and deleting them.
import type { VNode } from "preact";
import { describeSectors, describeTime } from "#slave-client/hosts/browser/page/wording";
import type { SegmentRow } from "../../http/routes/disk-schemas.ts";
import type { SnapshotRow } from "../../http/routes/snapshots.ts";
import { linkTo } from "../navigation.ts";
import { confirmLoss, openForm } from "../parts/dialog.tsx";
import { TextField } from "../parts/fields.tsx";
import { Action, dotted, Row, Rows, Tag } from "../parts/layout.tsx";
import { useSession, type Session } from "../session.ts";
import { withForce } from "./forcing.ts";
import { SegmentNameField } from "./segment-dialogs.tsx";

const CAUSES: Readonly<Record<SnapshotRow["cause"], string>> = {
  manual: "by hand",
  scheduled: "on schedule",
  automatic: "automatic",
};

export function nameOf({ segment, created }: SnapshotRow): string {
  return `${segment} as of ${describeTime(created)}`;
}

export function askToTake(session: Session, segment: string): void {
  openForm(session, {
    title: `Take a snapshot of ${segment}`,
    body: <TextField label="Note" name="label" hint="To know it by later." isOptional />,
    verb: "Take",
    async submit(values) {
      const json = { label: values.text("label") };
      await session.send("POST", ["segments", segment, "snapshots"], { json });
    },
  });
}

function askToRestore(session: Session, snapshot: SnapshotRow): void {
  confirmLoss(session, {
    title: `Restore ${nameOf(snapshot)}?`,
    body: "Every file goes back to how it was then. What the segment holds now is kept in a new snapshot, so this can be undone.",
    verb: "Restore",
    async submit() {
      const path = ["snapshots", snapshot.id, "restore"];
      await withForce((query) => session.send("POST", path, { query }));
      return `Restored ${snapshot.segment}.`;
    },
  });
}

function askToCopy(session: Session, snapshot: SnapshotRow): void {
  // A floppy's name is its drive's, and no segment may have it.
  const isNameFree = snapshot.orphan && !snapshot.segment.startsWith("FLOPPY");
  openForm(session, {
    title: `Make a new segment from ${nameOf(snapshot)}`,
    body: <SegmentNameField initial={isNameFree ? snapshot.segment : ""} />,
    verb: "Create",
    async submit(values) {
      const query = { name: values.text("name") };
      const path = ["snapshots", snapshot.id, "restore"];
      const { name } = await session.send<SegmentRow>("POST", path, { query });
      location.assign(linkTo("disks", name));
    },
  });
}

function askToDelete(session: Session, snapshot: SnapshotRow): void {
  const kept = snapshot.orphan
    ? "Its segment is gone, so this may be the last copy of its files."
    : `${snapshot.segment} itself and its other snapshots are kept.`;
  confirmLoss(session, {
    title: `Delete the snapshot of ${nameOf(snapshot)}?`,
    body: `This cannot be undone. ${kept}`,
    verb: "Delete",
    submit: () => session.send("DELETE", ["snapshots", snapshot.id]),
  });
}

export function SnapshotList({ snapshots }: { snapshots: readonly SnapshotRow[] }): VNode {
  const session = useSession();
  return (
    <Rows empty="There are none yet.">
      {snapshots.toReversed().map((snapshot) => (
        <Row
          key={snapshot.id}
          title={`${snapshot.segment} ${snapshot.label}`.trim()}
          about={dotted(
            describeTime(snapshot.created),
            CAUSES[snapshot.cause],
            `takes ${describeSectors(snapshot.keptSectors)}`,
          )}
          actions={
            <>
              <a class="button quiet" href={linkTo("backups", snapshot.id)}>
                Files
              </a>
              {!snapshot.orphan && (
                <Action act={() => askToRestore(session, snapshot)}>Restore</Action>
              )}
              <Action act={() => askToCopy(session, snapshot)}>As new segment</Action>
              <Action act={() => askToDelete(session, snapshot)}>Delete</Action>
            </>
          }
        >
          {snapshot.orphan && <Tag tone="notable">gone from the disks</Tag>}
        </Row>
      ))}
    </Rows>
  );
}
