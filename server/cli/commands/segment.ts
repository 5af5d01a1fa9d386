import { SECTOR_SIZE } from "../../../protocol/index.ts";
import type { SegmentRow } from "../../http/routes/segments.ts";
import { findMaster, type MasterFlags } from "../api-client.ts";
import { printJson, printLine, printTable } from "../output.ts";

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

function kilobytesOf(segment: SegmentRow): number {
  return (segment.sectors * SECTOR_SIZE) / 1024;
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
  printLine(
    `Created ${segment.name}: ${segment.kind}, ${kilobytesOf(segment)}K on drive ${segment.drive}, ${segment.access}.`,
  );
}
