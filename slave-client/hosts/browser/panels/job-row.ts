// One job in the paper tray, and its sheets on the screen.
import { DEVICES_PER_SLAVE, type JobState } from "#protocol";
import { ask } from "../page/ask.ts";
import { button, element } from "../page/dom.ts";
import type { JobAction, PrintJob } from "../page/spool-api.ts";
import type { Query } from "../page/system-address.ts";
import { describeBytes } from "../page/wording.ts";

/** Some fifty pages. The PDF and the text file have all of a longer job. */
const MAX_SHOWN_CHARACTERS = 200_000;
const MAX_SHOWN_SHEETS = 100;

export const STATES: Readonly<Record<JobState, { label: string; actions: readonly JobAction[] }>> =
  {
    open: { label: "printing…", actions: ["cancel"] },
    queued: { label: "waiting", actions: ["hold", "cancel"] },
    held: { label: "held", actions: ["release", "cancel"] },
    delivering: { label: "at the printer", actions: ["cancel"] },
    done: { label: "done", actions: ["reprint", "remove"] },
    failed: { label: "failed", actions: ["release", "remove"] },
    cancelled: { label: "cancelled", actions: ["reprint", "remove"] },
  };
export const ACTION_LABELS: Readonly<Record<JobAction, string>> = {
  hold: "Hold",
  release: "Release",
  cancel: "Cancel",
  reprint: "Reprint",
  remove: "Remove",
};

const PRINTING_ACTIONS: readonly JobAction[] = ["release", "reprint"];

export interface JobControls {
  readonly isOperator: boolean;
  documentUrl(query: Query): URL;
  view(): void;
  act(action: JobAction): void;
}

export function nameOf({ id, title }: PrintJob): string {
  return title || `Job ${id}`;
}

export function describeProblem({ cutShort, note }: PrintJob): string {
  return cutShort ? `This job was cut short. ${note}`.trim() : note;
}

function describe(job: PrintJob): string {
  return [
    `Job ${job.id}`,
    new Date(job.created).toLocaleString([], { dateStyle: "short", timeStyle: "short" }),
    describeBytes(job.bytes),
    job.printer < DEVICES_PER_SLAVE ? "local printer" : `printer ${job.printer}`,
    ...(job.sender === job.owner ? [] : [`from ${job.sender} to ${job.owner}`]),
  ].join(" · ");
}

export function jobRow(job: PrintJob, controls: JobControls): HTMLElement {
  const isBarred = job.heldByOperator && !controls.isOperator;
  const label = isBarred && job.state === "held" ? "held by an operator" : STATES[job.state].label;
  const actions = STATES[job.state].actions.filter(
    (action) => !(isBarred && PRINTING_ACTIONS.includes(action)),
  );
  const problem = describeProblem(job);
  const link = (text: string, query: Query): HTMLElement => {
    const behaviour = query.inline ? { target: "_blank" } : { download: true };
    return element("a", { href: controls.documentUrl(query).href, ...behaviour }, text);
  };
  return element(
    "li",
    { "data-state": job.state },
    element(
      "header",
      {},
      button({ class: "quiet name", title: "View" }, () => controls.view(), nameOf(job)),
      element("span", { class: "state" }, label),
    ),
    element("p", { class: "aside" }, describe(job)),
    element("p", { class: "problem", hidden: problem === "" }, problem),
    element(
      "footer",
      {},
      link("PDF", { format: "pdf", inline: true }),
      link("Text", { format: "text" }),
      link("Raw", { format: "raw" }),
      ...actions.map((action) =>
        button({ class: "quiet" }, () => controls.act(action), ACTION_LABELS[action]),
      ),
    ),
  );
}

export async function showSheets(job: PrintJob, text: string): Promise<void> {
  const pages = text
    .slice(0, MAX_SHOWN_CHARACTERS)
    .split("\f")
    .filter((page) => page.trim() !== "");
  const isCut = text.length > MAX_SHOWN_CHARACTERS || pages.length > MAX_SHOWN_SHEETS;
  const sheets = element(
    "div",
    { class: "sheets", tabindex: "0" },
    element("p", { hidden: !job.cutShort }, describeProblem(job)),
    ...pages.slice(0, MAX_SHOWN_SHEETS).map((page) => element("pre", {}, page.trimEnd())),
    element("p", { hidden: pages.length > 0 }, "It has no text. The PDF shows any graphics."),
    element("p", { hidden: !isCut }, "The PDF and the text file have the rest."),
  );
  await ask(nameOf(job), sheets, ["Close"]);
}
