import { SECTOR_SIZE } from "#protocol";
import type { SegmentRow } from "../../http/routes/disk-schemas.ts";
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
  printLine(`Now ${describe(segment)}.`);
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

export async function deleteSegment(name: string, flags: ChangeFlags): Promise<void> {
  await findMaster(flags).send(["segments", name], {
    method: "DELETE",
    query: { force: flags.force },
  });
  printLine(`Deleted ${name.toUpperCase()}. It is kept as a snapshot.`);
}

export async function checkSegment(name: string, flags: ListFlags): Promise<void> {
  printReport(await findMaster(flags).json<Report>(["segments", name, "check"]), flags);
}
