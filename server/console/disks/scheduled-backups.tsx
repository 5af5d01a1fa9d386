import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { counted, describeBytes, describeTime } from "#slave-client/hosts/browser/page/wording";
import type { ScheduleRow } from "../../http/routes/backup.ts";
import { Card, dotted, Loaded, Row, Rows, Tag } from "../parts/layout.tsx";
import { useResource, useSession } from "../session.ts";

const TITLE = "Scheduled backups";

function BackUpNow(): VNode {
  const session = useSession();
  const [isBusy, setBusy] = useState(false);
  function backUp(): void {
    setBusy(true);
    session.attempt(session.send("POST", ["backups"]).finally(() => setBusy(false)));
  }
  return (
    <button disabled={isBusy} onClick={backUp}>
      {isBusy ? "Backing up…" : "Back up now"}
    </button>
  );
}

function Schedule({ schedule, folder, problem, kept }: ScheduleRow): VNode {
  if (!schedule) {
    const about = (
      <>
        None are made. To have them, put <code>{'"backups": { "folder": "…" }'}</code> in the
        server's <code>settings.json</code>, and restart the master.
      </>
    );
    return <Card title={TITLE} about={about} />;
  }
  const every = schedule.hours === 1 ? "hour" : counted(schedule.hours, "hour");
  const about = `Made every ${every}${folder ? `, in ${folder}` : ""}. Each is read back and verified, and the folder keeps the last ${schedule.keep}.`;
  return (
    <Card title={TITLE} about={about} actions={folder && <BackUpNow />}>
      {problem && <p class="problem">{problem}</p>}
      <Rows empty="None has been made yet.">
        {kept.map(({ name, created, bytes, sound }, index) => (
          <Row key={name} title={describeTime(created)} about={dotted(name, describeBytes(bytes))}>
            {index === 0 && <Tag>Latest</Tag>}
            <Tag tone={sound ? "good" : "bad"}>{sound ? "Verified" : "Flawed"}</Tag>
          </Row>
        ))}
      </Rows>
    </Card>
  );
}

export function ScheduledBackups(): VNode {
  return (
    <Loaded resource={useResource<ScheduleRow>(["backups"])}>
      {(row) => <Schedule {...row} />}
    </Loaded>
  );
}
