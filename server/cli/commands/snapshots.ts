import { kilobytes } from "#disk-store/formats/volume";
import type { FileRow, PutResult, SegmentRow } from "../../http/routes/disk-schemas.ts";
import type { SnapshotRow } from "../../http/routes/snapshots.ts";
import { findMaster, type MasterFlags } from "../api-client.ts";
import { printJson, printLine, printTable } from "../output.ts";
import { printFiles } from "./files.ts";

interface SnapshotFlags extends MasterFlags {
  readonly json?: boolean;
  readonly label?: string;
  readonly file?: string;
  readonly user?: number;
  readonly as?: string;
  readonly force?: boolean;
}

export async function listSnapshots(
  segment: string | undefined,
  flags: SnapshotFlags,
): Promise<void> {
  const snapshots = await findMaster(flags).json<SnapshotRow[]>(["snapshots"], {
    query: { segment },
  });
  if (flags.json) {
    return printJson(snapshots);
  }
  printTable(
    ["ID", "SEGMENT", "TAKEN", "CAUSE", "KEEPS", ""],
    snapshots.map((row) => [
      row.id,
      row.orphan ? `${row.segment} (gone)` : row.segment,
      row.created.replace(/\.\d+/, ""),
      row.cause,
      kilobytes(row.keptSectors),
      row.label,
    ]),
  );
}

export async function createSnapshot(segment: string, flags: SnapshotFlags): Promise<void> {
  const snapshot = await findMaster(flags).json<SnapshotRow>(["segments", segment, "snapshots"], {
    method: "POST",
    json: { label: flags.label },
  });
  return flags.json
    ? printJson(snapshot)
    : printLine(`Took snapshot ${snapshot.id} of ${snapshot.segment}.`);
}

export async function listSnapshotFiles(id: number, flags: SnapshotFlags): Promise<void> {
  printFiles(await findMaster(flags).json<FileRow[]>(["snapshots", String(id), "files"]), flags);
}

export async function restoreSnapshot(id: number, flags: SnapshotFlags): Promise<void> {
  const master = findMaster(flags);
  const { file, user, as: name, force } = flags;
  const path = ["snapshots", String(id), ...(file === undefined ? [] : ["files", file]), "restore"];
  const result = await master.json<SegmentRow | PutResult>(path, {
    method: "POST",
    query: { user, name, force },
  });
  printLine(`Restored ${"file" in result ? result.file.name : result.name} from snapshot ${id}.`);
}

export async function deleteSnapshot(id: number, flags: SnapshotFlags): Promise<void> {
  await findMaster(flags).send(["snapshots", String(id)], { method: "DELETE" });
  printLine(`Deleted snapshot ${id}.`);
}
