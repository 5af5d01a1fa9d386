// SPOOL: the printers and one's jobs, and changes to them. The master decides what is allowed.
import {
  changeSpool,
  jobRecord,
  listJobs,
  listPrinters,
  PRINTER_NAME_LENGTH,
  printerRecord,
  recordsIn,
  textOf,
  type SpoolOperation,
  type ValuesOf,
} from "#protocol";
import type { Task } from "#task";
import type { MasterLink } from "../../board/master-link.ts";
import type { Invocation } from "./program.ts";

const USAGE = [
  "SPOOL, SPOOL ALL                the printers, and the first jobs or all",
  "SPOOL HOLD job, RELEASE job     keep a job from printing, or let it go",
  "SPOOL CANCEL job                stop it",
  "SPOOL MOVE job place            1 is the front of its queue",
  "SPOOL COPIES job number         how many to print",
  "SPOOL BANNER job ON, or OFF     a banner page before it",
  "SPOOL REPRINT job [copies]      print it again",
  "SPOOL PAUSE printer, RESUME printer   for operators",
];

/** With the printers and the headings, one screen. */
const FIRST_JOBS = 12;
const SCREEN_WIDTH = 79;
const MAX_SUBJECT = 0xffffffff;
const MAX_VALUE = 0xffff;

interface Verb {
  readonly operation: SpoolOperation;
  /** What may follow the job or the printer. */
  readonly value: RegExp;
  done(subject: number, value: number): string;
}

const NOTHING = /^$/;
const NUMBER = /^\d+$/;
const VERBS: readonly Verb[] = [
  { operation: "hold", value: NOTHING, done: (id) => `Job ${id} is held.` },
  { operation: "release", value: NOTHING, done: (id) => `Job ${id} is released.` },
  { operation: "cancel", value: NOTHING, done: (id) => `Job ${id} is cancelled.` },
  { operation: "move", value: NUMBER, done: (id) => `Job ${id} is moved.` },
  { operation: "copies", value: NUMBER, done: (id, count) => `Copies of job ${id}: ${count}.` },
  {
    operation: "banner",
    value: /^(on|off|)$/,
    done: (id, isOn) => `Job ${id} has ${isOn ? "a" : "no"} banner page.`,
  },
  { operation: "reprint", value: /^([1-9]\d*)?$/, done: (id) => `It is queued as job ${id}.` },
  { operation: "pause", value: NOTHING, done: (device) => `Printer ${device} is paused.` },
  { operation: "resume", value: NOTHING, done: (device) => `Printer ${device} is running.` },
];

function* describePrinters(link: MasterLink): Task<string[]> {
  const { data } = yield* link.exchange(listPrinters.create());
  return recordsIn(data, printerRecord).map(({ device, name, direct, paused, waiting }) => {
    const notes = [direct ? "direct" : "spooled", paused && "PAUSED", `${waiting} waiting`];
    return `${device}  ${name.padEnd(PRINTER_NAME_LENGTH)}  ${notes.filter(Boolean).join(", ")}`;
  });
}

function jobRow(cells: Record<Exclude<keyof ValuesOf<typeof jobRecord>, "note">, unknown>): string {
  const right = (cell: unknown, width: number): string => String(cell).padStart(width);
  const left = (cell: unknown, width: number): string => String(cell).padEnd(width).slice(0, width);
  return [
    right(cells.id, 5),
    right(cells.printer, 7),
    right(cells.slave, 5),
    left(cells.owner, 10),
    left(cells.state, 10),
    right(cells.bytes, 7),
    right(cells.copies, 6),
    String(cells.title),
  ]
    .join(" ")
    .slice(0, SCREEN_WIDTH)
    .trimEnd();
}

const JOB_HEADINGS = jobRow({
  id: "JOB",
  printer: "PRINTER",
  slave: "SLAVE",
  owner: "OWNER",
  state: "STATE",
  bytes: "BYTES",
  copies: "COPIES",
  title: "TITLE",
});

function* describeJobs(link: MasterLink, most: number): Task<string[]> {
  const jobs: ValuesOf<typeof jobRecord>[] = [];
  let total: number;
  do {
    const { command, data } = yield* link.exchange(listJobs.create({ skip: jobs.length }));
    jobs.push(...recordsIn(data, jobRecord));
    total = listJobs.read(command).total;
  } while (jobs.length < Math.min(total, most));
  if (jobs.length === 0) {
    return ["There are no jobs."];
  }
  return [
    JOB_HEADINGS,
    ...jobs.flatMap((job) => (job.note ? [jobRow(job), `      ${job.note}`] : [jobRow(job)])),
    ...(total > jobs.length ? [`SPOOL ALL lists ${total - jobs.length} more.`] : []),
  ];
}

function valueOf(word: string): number {
  return NUMBER.test(word) ? Math.min(Number(word), MAX_VALUE) : Number(word !== "off");
}

function* change(link: MasterLink, verb: Verb, subject: number, value: number): Task<string> {
  const { operation } = verb;
  const { command, data } = yield* link.exchange(changeSpool.create({ operation, subject, value }));
  const answer = changeSpool.read(command);
  if (answer.refused) {
    return textOf(data) || "The master could not keep the change.";
  }
  return verb.done(answer.subject, value);
}

export function* spool({ executive, tail }: Invocation): Task<string[]> {
  const { link } = executive.machine;
  const [word = "", subject = "", ...rest] = tail.toLowerCase().match(/[^\s,]+/g) ?? [];
  if (word === "" || word === "all") {
    return [
      ...(yield* describePrinters(link)),
      "",
      ...(yield* describeJobs(link, word === "all" ? Infinity : FIRST_JOBS)),
      "SPOOL HELP lists the commands.",
    ];
  }
  const verb = VERBS.find(({ operation }) => operation === word);
  const value = rest.join(" ");
  if (!verb?.value.test(value) || !NUMBER.test(subject) || Number(subject) > MAX_SUBJECT) {
    return USAGE;
  }
  return [yield* change(link, verb, Number(subject), valueOf(value))];
}
