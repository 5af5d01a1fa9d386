import type { VNode } from "preact";
import type { LockRow } from "../../http/routes/overview.ts";
import { confirmLoss } from "../parts/dialog.tsx";
import { Action, Card, dotted, Row, Rows, Tag } from "../parts/layout.tsx";
import { capitalised, describeSlaves } from "../parts/wording.ts";
import { useSession, type Session } from "../session.ts";

const UNAWARE = "The program goes on as if it still had the lock";

const KINDS: Readonly<Record<LockRow["kind"], { label: string; outcome: string }>> = {
  file: { label: "file", outcome: `${UNAWARE}, so two users may overwrite each other's changes.` },
  lease: {
    label: "writing",
    outcome:
      "Others can then write to the file. This program's further writes to it fail, and it loses what it has not finished saving.",
  },
  segment: { label: "whole segment", outcome: `Others can then use the segment. ${UNAWARE}.` },
  writer: {
    label: "only writer",
    outcome:
      "This slave's software does not share disks, and so keeps others to reading. It can then only read, and loses what it has not finished saving.",
  },
  drive: { label: "whole drive", outcome: "Others can then use the drive. A format is cut short." },
  device: { label: "device", outcome: "The printout so far is kept, and others can then print." },
  table: { label: "table", outcome: "The slave's change to the table is refused." },
};

function askToBreak(session: Session, { id, kind, subject, account }: LockRow): void {
  confirmLoss(session, {
    title: `Break ${account}'s lock on ${subject}?`,
    body: `${KINDS[kind].outcome} Saved files are kept, and ${account} is told.`,
    verb: "Break lock",
    async submit() {
      await session.send("DELETE", ["locks", id]);
      return `Broke the lock on ${subject}.`;
    },
  });
}

export function Locks({ locks }: { locks: readonly LockRow[] }): VNode {
  const session = useSession();
  return (
    <Card title="Locks" about="What one slave keeps the others from changing.">
      <Rows empty="Nothing is locked.">
        {locks.map((lock) => (
          <Row
            key={lock.id}
            title={capitalised(lock.subject)}
            about={dotted(
              `${lock.account} at slave ${lock.slave}`,
              lock.others.length > 0 && `also open at ${describeSlaves(lock.others)}`,
            )}
            actions={<Action act={() => askToBreak(session, lock)}>Break</Action>}
          >
            <Tag>{KINDS[lock.kind].label}</Tag>
          </Row>
        ))}
      </Rows>
    </Card>
  );
}
