import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { SnapshotRow } from "../../http/routes/snapshots.ts";
import { linkTo } from "../navigation.ts";
import { Options, type Choice } from "../parts/fields.tsx";
import { Card, dotted, Loaded, Screen } from "../parts/layout.tsx";
import { useResource, useSession } from "../session.ts";
import { runCheck } from "./check.tsx";
import { Files } from "./files.tsx";
import { ScheduledBackups } from "./scheduled-backups.tsx";
import { nameOf, SnapshotList } from "./snapshot-list.tsx";

/** No segment has a name like these. */
const ALL = "";
const GONE = "* gone";

function WholeSystem(): VNode {
  const session = useSession();
  return (
    <Card
      title="The whole system"
      about={
        <>
          A backup is one file with every disk, account and print job; that of the system main has
          the server's other systems too. Keep it on another machine; <code>mdzos restore</code>{" "}
          brings it back. Users can go on working meanwhile.
        </>
      }
      actions={
        <>
          <button onClick={() => session.attempt(runCheck(session, "the system", ["check"]))}>
            Check everything
          </button>
          <a class="button primary" href={session.url(["backup"]).href} download>
            Download a backup
          </a>
        </>
      }
    />
  );
}

function Snapshots({ snapshots }: { snapshots: readonly SnapshotRow[] }): VNode {
  const [filter, setFilter] = useState(ALL);
  const names = [...new Set(snapshots.map(({ segment }) => segment))].sort();
  const choices: Choice[] = [
    [ALL, "Every segment"],
    [GONE, "Deleted or ejected"],
    ...names.map((name): Choice => [name, name]),
  ];
  const shown = snapshots.filter(({ segment, orphan }) =>
    filter === GONE ? orphan : filter === ALL || filter === segment,
  );
  return (
    <Card
      title="Snapshots"
      about="A segment as it was: taken on schedule, before anything is destroyed, or on its page under Disks."
      actions={
        <select aria-label="Show" onChange={(event) => setFilter(event.currentTarget.value)}>
          <Options choices={choices} initial={filter} />
        </select>
      }
    >
      <SnapshotList snapshots={shown} />
    </Card>
  );
}

function SnapshotFiles({ snapshot }: { snapshot: SnapshotRow }): VNode {
  const { id, segment, kind, orphan, label } = snapshot;
  // The heading and the address are one snapshot's, so another version is another page.
  const goTo = (other?: number): void =>
    location.assign(other === undefined ? linkTo("disks", segment) : linkTo("backups", other));
  return (
    <>
      <a class="back" href={linkTo("backups")}>
        All snapshots
      </a>
      <Screen title={nameOf(snapshot)} about={dotted(`Snapshot ${id}`, label)}>
        <Card title="Files">
          <Files
            segment={segment}
            kind={kind}
            snapshot={id}
            isOrphan={orphan}
            versionChosen={goTo}
          />
        </Card>
      </Screen>
    </>
  );
}

/** `subject` is a snapshot's id. */
export function SnapshotsScreen({ subject }: { subject?: string }): VNode {
  const resource = useResource<SnapshotRow[]>(["snapshots"]);
  const chosen = resource.data?.find(({ id }) => String(id) === subject);
  return (
    <Loaded resource={resource}>
      {(snapshots) =>
        chosen ? (
          <SnapshotFiles snapshot={chosen} />
        ) : (
          <Screen title="Backups" about="The ways to get back what has been lost.">
            <WholeSystem />
            <ScheduledBackups />
            <Snapshots snapshots={snapshots} />
          </Screen>
        )
      }
    </Loaded>
  );
}
