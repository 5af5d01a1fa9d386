import { basename } from "node:path";
import type { FileRow, PutResult } from "../../http/routes/files.ts";
import { ApiError, findMaster, type MasterFlags } from "../api-client.ts";
import { readHostFile, saveDownload } from "../host-files.ts";
import { printJson, printLine, printTable, printWarning, reportError } from "../output.ts";

interface FileFlags extends MasterFlags {
  readonly json?: boolean;
  readonly replace?: boolean;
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

export async function listFiles(segment: string, flags: FileFlags): Promise<void> {
  const files = await findMaster(flags).json<FileRow[]>(["segments", segment, "files"]);
  if (flags.json) {
    return printJson(files);
  }
  printTable(
    ["NAME", "BYTES", ""],
    files.map((file) => [file.name, file.bytes, notesOn(file)]),
  );
}

export async function putFiles(segment: string, paths: string[], flags: FileFlags): Promise<void> {
  const master = findMaster(flags);
  const { replace, binary, user } = flags;
  // A wrong segment or an unreadable file stops it before anything is copied.
  await master.send(["segments", segment, "files"]);
  const files = paths.map((path) => ({ path, bytes: readHostFile(path) }));

  for (const { path, bytes } of files) {
    try {
      const result = await master.json<PutResult>(["segments", segment, "files", basename(path)], {
        method: "PUT",
        query: { replace, binary, user },
        bytes,
      });
      printLine(`${path} -> ${result.file.name}${result.replaced ? " (replaced)" : ""}`);
      result.warnings.forEach((warning) => printWarning(`${path}: ${warning}`));
    } catch (error) {
      if (!(error instanceof ApiError)) {
        throw error;
      }
      reportError(
        `${path}: ${error.message}${error.word === "exists" ? " Use --replace to replace it." : ""}`,
      );
    }
  }
}

export async function getFile(segment: string, name: string, flags: FileFlags): Promise<void> {
  const { user, text, out } = flags;
  const response = await findMaster(flags).send(["segments", segment, "files", name], {
    query: { user, text },
  });
  await saveDownload(response, name, out);
}
