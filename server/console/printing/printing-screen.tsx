import type { VNode } from "preact";
import type { JobState } from "#protocol";
import type { JobAction } from "#slave-client/hosts/browser/page/spool-api";
import { describeBytes, describeTime } from "#slave-client/hosts/browser/page/wording";
import {
  ACTION_LABELS,
  describeProblem,
  nameOf,
  STATES,
} from "#slave-client/hosts/browser/panels/job-row";
import type { JobRow, PrinterRow } from "../../http/routes/spool.ts";
import { confirmLoss } from "../parts/dialog.tsx";
import {
  Action,
  Card,
  dotted,
  Loaded,
  Row,
  Rows,
  Screen,
  Tag,
  type Tone,
} from "../parts/layout.tsx";
import { useResource, useSession, type Session } from "../session.ts";

const FINISHED: readonly JobState[] = ["done", "cancelled"];
const MOVABLE: readonly JobState[] = ["queued", "held"];
const TONES: Readonly<Partial<Record<JobState, Tone>>> = {
  done: "good",
  held: "notable",
  failed: "bad",
};
const DELIVERIES: Readonly<Record<PrinterRow["delivery"], string>> = {
  tray: "prints to each user's paper tray",
  folder: "prints to the paper tray and a folder",
  command: "prints to the paper tray and a command",
};
const LOSSES: Readonly<Partial<Record<JobAction, string>>> = {
  cancel: "It will not be printed. What has come so far is kept, and can be reprinted.",
  remove: "It goes from its owner's paper tray too, for good. The file that was printed is kept.",
};

function act(session: Session, job: JobRow, action: JobAction): void {
  const path = ["spool", "jobs", job.id];
  const submit = async (): Promise<void> =>
    void (await (action === "remove"
      ? session.send("DELETE", path)
      : session.send("POST", [...path, action])));
  const body = LOSSES[action];
  const verb = ACTION_LABELS[action];
  if (body) {
    const title = `${verb} ${job.owner}'s ${nameOf(job)}?`;
    confirmLoss(session, { title, body, verb: `${verb} the job`, submit });
  } else {
    session.attempt(submit());
  }
}

function Job({ job, isFirst }: { job: JobRow; isFirst: boolean }): VNode {
  const session = useSession();
  const path = ["spool", "jobs", job.id];
  const { label, actions } = STATES[job.state];
  const moveToFront = (): void =>
    session.attempt(session.send("POST", [...path, "move"], { json: { position: 1 } }));
  return (
    <Row
      title={nameOf(job)}
      about={dotted(
        `Job ${job.id}`,
        job.sender === job.owner ? job.owner : `${job.sender} to ${job.owner}`,
        describeTime(job.created),
        describeBytes(job.bytes),
        job.copies > 1 && `${job.copies} copies`,
        describeProblem(job),
      )}
      actions={
        <>
          <a
            class="button quiet"
            href={session.url([...path, "document"], { inline: true }).href}
            target="_blank"
          >
            PDF
          </a>
          {MOVABLE.includes(job.state) && !isFirst && <Action act={moveToFront}>To front</Action>}
          {actions.map((action) => (
            <Action act={() => act(session, job, action)}>{ACTION_LABELS[action]}</Action>
          ))}
        </>
      }
    >
      <Tag tone={TONES[job.state]}>{label}</Tag>
    </Row>
  );
}

function Jobs({ jobs, empty }: { jobs: readonly JobRow[]; empty: string }): VNode {
  return (
    <Rows empty={empty}>
      {jobs.map((job, index) => (
        <Job key={job.id} job={job} isFirst={index === 0} />
      ))}
    </Rows>
  );
}

function Printer({ printer, jobs }: { printer: PrinterRow; jobs: readonly JobRow[] }): VNode {
  const session = useSession();
  const { device, name, paused, delivery } = printer;
  const toggle = (): void => {
    const json = { paused: !paused };
    session.attempt(session.send("PATCH", ["spool", "printers", device], { json }));
  };
  return (
    <Card
      title={name}
      about={dotted(`Device ${device}`, paused ? "paused: jobs wait here" : DELIVERIES[delivery])}
      actions={
        <button class={paused ? "primary" : ""} onClick={toggle}>
          {paused ? "Resume" : "Pause"}
        </button>
      }
    >
      <Jobs jobs={jobs} empty="Nothing is waiting." />
    </Card>
  );
}

function Queues(props: { printers: readonly PrinterRow[]; jobs: readonly JobRow[] }): VNode {
  const { printers, jobs } = props;
  const unfinished = jobs.filter(({ state }) => !FINISHED.includes(state));
  const elsewhere = unfinished.filter((job) =>
    printers.every(({ device }) => device !== job.printer),
  );
  return (
    <>
      {printers.map((printer) => (
        <Printer
          key={printer.device}
          printer={printer}
          jobs={unfinished.filter((job) => job.printer === printer.device)}
        />
      ))}
      {elsewhere.length > 0 && (
        <Card title="Terminals' own printers">
          <Jobs jobs={elsewhere} empty="" />
        </Card>
      )}
      <Card title="Finished">
        <Jobs jobs={jobs.filter(({ state }) => FINISHED.includes(state))} empty="Nothing yet." />
      </Card>
    </>
  );
}

export function PrintingScreen(): VNode {
  const printers = useResource<PrinterRow[]>(["spool", "printers"]);
  const jobs = useResource<JobRow[]>(["spool", "jobs"]);
  return (
    <Screen title="Printing" about="Everyone's printouts, in the order of each printer's queue.">
      <Loaded resource={jobs}>
        {(all) => <Queues printers={printers.data ?? []} jobs={all} />}
      </Loaded>
    </Screen>
  );
}
