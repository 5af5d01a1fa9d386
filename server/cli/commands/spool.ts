import { extname } from "node:path";
import type { JobRow, PrinterRow } from "../../http/routes/spool.ts";
import { findMaster, type ApiRequest, type MasterFlags } from "../api-client.ts";
import { saveDownload } from "../host-files.ts";
import { printJson, printLine, printTable } from "../output.ts";

interface SpoolFlags extends MasterFlags {
  readonly json?: boolean;
  readonly format?: string;
  readonly out?: string;
  readonly paper?: string;
  readonly pageSize?: string;
  readonly columns?: string;
  readonly copies?: number;
  readonly banner?: boolean;
  readonly printer?: number;
}

const FORMATS_BY_ENDING = new Map([
  [".txt", "text"],
  [".prn", "raw"],
]);

function jobPath(id: number, ...rest: string[]): string[] {
  return ["spool", "jobs", String(id), ...rest];
}

async function change(flags: SpoolFlags, path: string[], request: ApiRequest): Promise<void> {
  const job = await findMaster(flags).json<JobRow>(path, request);
  printLine(`Job ${job.id} is ${job.state}.`);
}

export async function listJobs(flags: SpoolFlags): Promise<void> {
  const jobs = await findMaster(flags).json<JobRow[]>(["spool", "jobs"]);
  if (flags.json) {
    return printJson(jobs);
  }
  printTable(
    ["ID", "PRINTER", "SLAVE", "OWNER", "STATE", "BYTES", "COPIES", "TITLE"],
    jobs.map(({ id, printer, slave, owner, state, bytes, copies, title, note }) => {
      const description = note ? `${title} (${note})` : title;
      return [id, printer, slave, owner, state, bytes, copies, description];
    }),
  );
}

export async function getJob(id: number, flags: SpoolFlags): Promise<void> {
  const { out, paper, pageSize, columns } = flags;
  const format = flags.format ?? FORMATS_BY_ENDING.get(extname(out ?? "").toLowerCase()) ?? "pdf";
  const response = await findMaster(flags).send(jobPath(id, "document"), {
    query: { format, paper, pageSize, columns },
  });
  await saveDownload(response, `Job ${id}`, out);
}

export function actOn(action: string): (id: number, flags: SpoolFlags) => Promise<void> {
  return (id, flags) => change(flags, jobPath(id, action), { method: "POST" });
}

export function moveJob(id: number, position: number, flags: SpoolFlags): Promise<void> {
  return change(flags, jobPath(id, "move"), { method: "POST", json: { position } });
}

export function setJob(id: number, flags: SpoolFlags): Promise<void> {
  const { copies, banner } = flags;
  return change(flags, jobPath(id), { method: "PATCH", json: { copies, banner } });
}

export function reprintJob(id: number, flags: SpoolFlags): Promise<void> {
  const { copies, banner, printer } = flags;
  const json = { copies, banner, printer };
  return change(flags, jobPath(id, "reprint"), { method: "POST", json });
}

export async function removeJob(id: number, flags: SpoolFlags): Promise<void> {
  await findMaster(flags).send(jobPath(id), { method: "DELETE" });
  printLine(`Job ${id} is removed.`);
}

export async function listPrinters(flags: SpoolFlags): Promise<void> {
  const printers = await findMaster(flags).json<PrinterRow[]>(["spool", "printers"]);
  if (flags.json) {
    return printJson(printers);
  }
  printTable(
    ["DEVICE", "NAME", "MODE", "DELIVERY", "WAITING", ""],
    printers.map(({ device, name, mode, delivery, waiting, paused }) => {
      return [device, name, mode, delivery, waiting, paused ? "paused" : ""];
    }),
  );
}

export function setPaused(paused: boolean): (device: number, flags: SpoolFlags) => Promise<void> {
  return async (device, flags) => {
    const path = ["spool", "printers", String(device)];
    await findMaster(flags).send(path, { method: "PATCH", json: { paused } });
    printLine(`Printer ${device} is ${paused ? "paused" : "running"}.`);
  };
}
