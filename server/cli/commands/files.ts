import { fitsPattern } from "#disk-store/formats/name-patterns";
import type { FileRow, SegmentRow } from "../../http/routes/disk-schemas.ts";
import { findMaster, type MasterFlags } from "../api-client.ts";
import { isFolder, saveDownload } from "../host-files.ts";
import { printJson, printLine, printTable, reportError } from "../output.ts";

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

/** A name with no wild card, or one that a file really has, stands for itself. */
async function namesFor(segment: string, pattern: string, flags: FileFlags): Promise<string[]> {
  if (!/[*?]/.test(pattern)) {
    return [pattern];
  }
  const master = findMaster(flags);
  const { kind } = await master.json<SegmentRow>(["segments", segment]);
  const names = (await master.json<FileRow[]>(["segments", segment, "files"]))
    .filter(({ user = 0 }) => user === (flags.user ?? 0))
    // As at a prompt, a pattern passes over MULTIDOS's own files.
    .filter(({ system }) => !system || kind !== "multidos")
    .map(({ name }) => name)
    .filter((name) => fitsPattern(kind, name, pattern));
  if (names.length === 0) {
    throw new Error(`No file on ${segment} fits ${pattern}.`);
  }
  return names.includes(pattern) ? [pattern] : names;
}

/** One file that fails does not keep the others from being tried. */
async function forEachName(names: string[], work: (name: string) => Promise<void>): Promise<void> {
  for (const name of names) {
    await (names.length > 1 ? work(name).catch(reportError) : work(name));
  }
}

export async function getFiles(segment: string, pattern: string, flags: FileFlags): Promise<void> {
  const { user, text, out } = flags;
  const names = await namesFor(segment, pattern, flags);
  if (names.length > 1 && out !== undefined && out !== "-" && !isFolder(out)) {
    throw new Error(`${names.length} files fit ${pattern}, so --out must be a folder that exists.`);
  }
  await forEachName(names, async (name) => {
    const path = ["segments", segment, "files", name];
    await saveDownload(await findMaster(flags).send(path, { query: { user, text } }), name, out);
  });
}

export async function deleteFiles(
  segment: string,
  pattern: string,
  flags: FileFlags,
): Promise<void> {
  await forEachName(await namesFor(segment, pattern, flags), async (name) => {
    await findMaster(flags).send(["segments", segment, "files", name], {
      method: "DELETE",
      query: { user: flags.user },
    });
    printLine(`Deleted ${name}.`);
  });
}

export async function zipFiles(segment: string, path: string, flags: FileFlags): Promise<void> {
  const response = await findMaster(flags).send(["segments", segment, "zip"], {
    query: { binary: flags.binary },
  });
  await saveDownload(response, segment, path);
}
