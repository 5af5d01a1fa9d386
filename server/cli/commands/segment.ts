import { SECTOR_SIZE } from "#protocol";
import type { SegmentRow } from "../../http/routes/disk-schemas.ts";
import type { SegmentOutlook } from "../../http/routes/segment-upkeep.ts";
import type { Report } from "../../system/check.ts";
import { findMaster, type MasterFlags } from "../api-client.ts";
import { printJson, printLine, printTable } from "../output.ts";
import { printReport } from "./report.ts";

interface ListFlags extends MasterFlags {
  readonly json?: boolean;
}

interface CreateFlags extends ListFlags {
  readonly kind: string;
  readonly size: string;
  readonly access: string;
  readonly owner?: string;
  readonly drive?: number;
}

interface ChangeFlags extends MasterFlags {
  readonly size?: string;
  readonly owner?: string;
  readonly force?: boolean;
}

function kilobytesOf(segment: SegmentRow): number {
  return (segment.sectors * SECTOR_SIZE) / 1024;
}

function describe(segment: SegmentRow): string {
  return `${segment.name}: ${segment.kind}, ${kilobytesOf(segment)}K on drive ${segment.drive}, ${segment.access}`;
}

export async function listSegments(flags: ListFlags): Promise<void> {
  const segments = await findMaster(flags).json<SegmentRow[]>(["segments"]);
  if (flags.json) {
    return printJson(segments);
  }
  printTable(
    ["NAME", "KIND", "DRIVE", "OFFSET", "KB", "ACCESS", "OWNER"],
    segments.map((row) => [
      row.name,
      row.kind,
      row.drive,
      row.offset,
      kilobytesOf(row),
      row.access,
      row.owner ?? "",
    ]),
  );
}

export async function createSegment(name: string, flags: CreateFlags): Promise<void> {
  const { kind, size, access, owner, drive } = flags;
  const segment = await findMaster(flags).json<SegmentRow>(["segments"], {
    method: "POST",
    json: { name, kind, size, access, owner, drive },
  });
  if (flags.json) {
    return printJson(segment);
  }
  printLine(`Created ${describe(segment)}.`);
}

async function change(name: string, json: object, flags: ChangeFlags): Promise<void> {
  const segment = await findMaster(flags).json<SegmentRow>(["segments", name], {
    method: "PATCH",
    query: { force: flags.force },
    json,
  });
  const home = segment.home ? `, the home of ${segment.owner}` : "";
  printLine(`Now ${describe(segment)}${home}.`);
}

export function renameSegment(name: string, newName: string, flags: ChangeFlags): Promise<void> {
  return change(name, { name: newName }, flags);
}

export function growSegment(name: string, flags: ChangeFlags): Promise<void> {
  return change(name, { size: flags.size }, flags);
}

export function setAccess(name: string, access: string, flags: ChangeFlags): Promise<void> {
  return change(name, { access, owner: flags.owner }, flags);
}

export function setHome(name: string, owner: string, flags: ChangeFlags): Promise<void> {
  return change(name, { owner, home: true }, flags);
}

export async function deleteSegment(name: string, flags: ChangeFlags): Promise<void> {
  const master = findMaster(flags);
  // An older master has no such route, and any other failure comes again below.
  const outlook = await master
    .json<SegmentOutlook>(["segments", name, "outlook"])
    .catch(() => undefined);
  await master.send(["segments", name], {
    method: "DELETE",
    query: { force: flags.force },
  });
  printLine(`Deleted ${name.toUpperCase()}. It is kept as a snapshot.`);
  for (const { menu, number, name: option } of outlook?.options ?? []) {
    printLine(`Option ${number} of ${menu}, ${option}, uses it and cannot run now.`);
  }
}

export async function checkSegment(name: string, flags: ListFlags): Promise<void> {
  printReport(await findMaster(flags).json<Report>(["segments", name, "check"]), flags);
}
