// Checking a segment or the whole system, which only reads.
import type { VNode } from "preact";
import { counted } from "#slave-client/hosts/browser/page/wording";
import type { Report } from "../../system/check.ts";
import { tell } from "../parts/dialog.tsx";
import type { Path, Session } from "../session.ts";

function Findings({ report }: { report: Report }): VNode {
  const { isClean, segments, problems, notes } = report;
  return (
    <>
      <p>
        {isClean
          ? `Every sector and directory entry of ${counted(segments, "segment")} is sound.`
          : "The check has changed nothing. A snapshot or a backup may have the files whole."}
      </p>
      {problems.map((problem) => (
        <p class="problem">{problem}</p>
      ))}
      {notes.map((note) => (
        <p class="aside">{note}</p>
      ))}
    </>
  );
}

export async function runCheck(session: Session, what: string, path: Path): Promise<void> {
  let isCancelled = false;
  const report = await session.notices.during(`Checking ${what}…`, ({ signal }) => {
    signal.onabort = () => (isCancelled = true);
    return session.get<Report>(path);
  });
  if (isCancelled) {
    return;
  }
  const verdict = report.isClean ? "No damage" : counted(report.problems.length, "problem");
  tell(`${verdict} in ${what}`, <Findings report={report} />);
}
