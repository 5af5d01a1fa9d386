// One segment or floppy: its files, its snapshots, and what can be done to it.
import type { VNode } from "preact";
import { describeSectors } from "#slave-client/hosts/browser/page/wording";
import type { SegmentRow } from "../../http/routes/disk-schemas.ts";
import type { DriveRow } from "../../http/routes/drives.ts";
import type { SnapshotRow } from "../../http/routes/snapshots.ts";
import { linkTo } from "../navigation.ts";
import { Card, dotted, Loaded, Screen } from "../parts/layout.tsx";
import { describeSlaves } from "../parts/wording.ts";
import { useResource, useSession } from "../session.ts";
import { runCheck } from "./check.tsx";
import { Files } from "./files.tsx";
import { askToExport } from "./image-dialogs.tsx";
import {
  askForAccess,
  askToDelete,
  askToEmpty,
  askToGrow,
  askToRename,
} from "./segment-dialogs.tsx";
import { askToTake, SnapshotList } from "./snapshot-list.tsx";
import { describeAccess, KIND_NAMES } from "./vocabulary.ts";

function Actions({ segment, isFixed }: { segment: SegmentRow; isFixed: boolean }): VNode {
  const session = useSession();
  const { name } = segment;
  return (
    <>
      <button onClick={() => session.attempt(runCheck(session, name, ["segments", name, "check"]))}>
        Check
      </button>
      <button onClick={() => session.attempt(askToExport(session, segment))}>Export image</button>
      {!isFixed && (
        <>
          <button onClick={() => askToRename(session, segment)}>Rename</button>
          <button onClick={() => session.attempt(askToGrow(session, segment))}>Grow</button>
          <button onClick={() => session.attempt(askForAccess(session, segment))}>Access</button>
          <button onClick={() => askToEmpty(session, segment)}>Erase all</button>
          <button onClick={() => session.attempt(askToDelete(session, segment))}>Delete</button>
        </>
      )}
    </>
  );
}

function Snapshots({ segment }: { segment: string }): VNode {
  const session = useSession();
  return (
    <Card
      title="Snapshots"
      about="The segment as it was."
      actions={<button onClick={() => askToTake(session, segment)}>Take one now</button>}
    >
      <Loaded resource={useResource<SnapshotRow[]>(["snapshots"], { segment })}>
        {(snapshots) => <SnapshotList snapshots={snapshots.filter(({ orphan }) => !orphan)} />}
      </Loaded>
    </Card>
  );
}

export function SegmentScreen(props: { drives: readonly DriveRow[]; name: string }): VNode {
  const { drives, name } = props;
  const segment = drives.flatMap(({ segments }) => segments).find((row) => row.name === name);
  const back = (
    <a class="back" href={linkTo("disks")}>
      All disks
    </a>
  );
  if (!segment) {
    return <Screen title={name} about={<>There is no such segment now. {back}</>} />;
  }
  const isFloppy = drives.find(({ drive }) => drive === segment.drive)?.type === "floppy";
  const about = dotted(
    KIND_NAMES[segment.kind],
    `${describeSectors(segment.sectors)} on drive ${segment.drive}`,
    !(segment.home && segment.access === "private") && describeAccess(segment),
    segment.home && `the home of ${segment.owner}`,
    segment.slaves.length > 0 && `in use at ${describeSlaves(segment.slaves)}`,
  );
  return (
    <>
      {back}
      <Screen
        title={name}
        about={about}
        actions={<Actions segment={segment} isFixed={isFloppy || segment.access === "system"} />}
      >
        <div class="columns">
          <Card title="Files" about="Drop files, folders or archives on this page.">
            <Files segment={name} kind={segment.kind} />
          </Card>
          <Snapshots segment={name} />
        </div>
      </Screen>
    </>
  );
}
