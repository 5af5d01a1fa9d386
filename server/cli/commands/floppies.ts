import { MAX_IMAGE_BYTES } from "#disk-store/formats/images/image-format";
import { kilobytes } from "#disk-store/formats/volume";
import type { DriveRow, MountResult } from "../../http/routes/drives.ts";
import { findMaster, type MasterFlags } from "../api-client.ts";
import { chooseFormat, type ImageFlags } from "../diskdefs.ts";
import { readHostFile } from "../host-files.ts";
import { printJson, printLine, printTable, printWarning } from "../output.ts";

interface MountFlags extends MasterFlags, ImageFlags {
  readonly kind?: string;
  readonly density?: string;
  readonly protect?: boolean;
}

function floppyPath(drive: number): string[] {
  return ["drives", String(drive), "floppy"];
}

function describeContents({ sectors, segments, writeProtected, locked }: DriveRow): string {
  const names = sectors === 0 ? "(empty)" : segments.map(({ name }) => name).join(" ");
  return [names, writeProtected && "write protected", locked && "locked"]
    .filter(Boolean)
    .join(", ");
}

export async function listDrives(flags: MasterFlags & { json?: boolean }): Promise<void> {
  const drives = await findMaster(flags).json<DriveRow[]>(["drives"]);
  if (flags.json) {
    return printJson(drives);
  }
  printTable(
    ["DRIVE", "TYPE", "SIZE", "FREE", "SEGMENTS"],
    drives.map((row) => [
      row.drive,
      row.type,
      kilobytes(row.sectors),
      row.type === "hard" ? kilobytes(row.freeSectors) : "",
      describeContents(row),
    ]),
  );
}

export async function mount(
  drive: number,
  image: string | undefined,
  flags: MountFlags,
): Promise<void> {
  const { kind, density, protect: writeProtected, member, slice } = flags;
  if ((image === undefined) === (kind === undefined)) {
    throw new Error("Give either an image, or --kind for a blank floppy.");
  }
  const master = findMaster(flags);
  const result =
    image === undefined
      ? await master.json<MountResult>(floppyPath(drive), {
          method: "POST",
          json: { kind, density, writeProtected },
        })
      : await master.json<MountResult>([...floppyPath(drive), "image"], {
          method: "POST",
          query: { ...chooseFormat(flags), member, slice, density, writeProtected },
          bytes: readHostFile(image, MAX_IMAGE_BYTES),
        });
  result.warnings.forEach((warning) => printWarning(`${image}: ${warning}`));
  printLine(`Drive ${drive} holds ${describeContents(result)}: ${kilobytes(result.sectors)}.`);
}

export async function eject(
  drive: number,
  flags: MasterFlags & { force?: boolean },
): Promise<void> {
  await findMaster(flags).send(floppyPath(drive), {
    method: "DELETE",
    query: { force: flags.force },
  });
  printLine(`Drive ${drive} is empty. The floppy is kept as a snapshot.`);
}

export async function protect(
  drive: number,
  flags: MasterFlags & { off?: boolean },
): Promise<void> {
  await findMaster(flags).send(floppyPath(drive), {
    method: "PATCH",
    json: { writeProtected: !flags.off },
  });
  printLine(`The floppy in drive ${drive} ${flags.off ? "can be written" : "is write protected"}.`);
}
