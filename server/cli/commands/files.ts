import type { FileRow } from "../../http/routes/disk-schemas.ts";
import { findMaster, type MasterFlags } from "../api-client.ts";
import { saveDownload } from "../host-files.ts";
import { printJson, printLine, printTable } from "../output.ts";

interface FileFlags extends MasterFlags {
  readonly json?: boolean;
  readonly binary?: boolean;
  readonly text?: boolean;
  readonly user?: number;
  readonly out?: string;
}

function notesOn({ user, type, readOnly, system }: FileRow): string {
  const notes = [
    user && `user ${user}`,
    type !== undefined && `type ${type}`,
    readOnly && "read-only",
    system && "system",
  ];
  return notes.filter(Boolean).join(", ");
}

export function printFiles(files: readonly FileRow[], { json }: FileFlags): void {
  if (json) {
    return printJson(files);
  }
  printTable(
    ["NAME", "BYTES", ""],
    files.map((file) => [file.name, file.bytes, notesOn(file)]),
  );
}

export async function listFiles(segment: string, flags: FileFlags): Promise<void> {
  printFiles(await findMaster(flags).json<FileRow[]>(["segments", segment, "files"]), flags);
}

export async function getFile(segment: string, name: string, flags: FileFlags): Promise<void> {
  const { user, text, out } = flags;
  const response = await findMaster(flags).send(["segments", segment, "files", name], {
    query: { user, text },
  });
  await saveDownload(response, name, out);
}

export async function deleteFile(segment: string, name: string, flags: FileFlags): Promise<void> {
  await findMaster(flags).send(["segments", segment, "files", name], {
    method: "DELETE",
    query: { user: flags.user },
  });
  printLine(`Deleted ${name}.`);
}

export async function zipFiles(segment: string, path: string, flags: FileFlags): Promise<void> {
  const response = await findMaster(flags).send(["segments", segment, "zip"], {
    query: { binary: flags.binary },
  });
  await saveDownload(response, segment, path);
}
