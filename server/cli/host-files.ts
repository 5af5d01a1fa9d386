// Files on the machine where a command runs.
import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { getSystemErrorMap } from "node:util";
import { replaceFile } from "../host-disk/whole-files.ts";
import { MAX_UPLOAD_BYTES } from "../http/limits.ts";
import { printLine } from "./output.ts";

/** A system error as one plain line about `path`; any other as it is. */
export function explained(path: string, error: unknown): Error {
  const [, meaning] = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0) ?? [];
  return meaning ? new Error(`${path}: ${meaning}.`, { cause: error }) : (error as Error);
}

export function explaining<Result>(path: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw explained(path, error);
  }
}

export function readHostFile(path: string, limit = MAX_UPLOAD_BYTES): Uint8Array {
  return explaining(path, () => {
    const stats = statSync(path);
    if (!stats.isFile()) {
      throw new Error(`${path} is not a plain file.`);
    }
    if (stats.size > limit) {
      throw new Error(`${path} is too large: the limit is ${limit / 1024 / 1024} MB.`);
    }
    return new Uint8Array(readFileSync(path));
  });
}

export function writeHostFile(path: string, data: Uint8Array): void {
  explaining(path, () => replaceFile(path, data));
}

export function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/** To the file `out`, where "-" is standard output, or else in a folder under the name that the master offers. */
export async function saveDownload(response: Response, name: string, out?: string): Promise<void> {
  const data = new Uint8Array(await response.arrayBuffer());
  if (out === "-") {
    process.stdout.write(data);
    return;
  }
  const [, offered = name] =
    /filename="(.*)"/.exec(response.headers.get("content-disposition") ?? "") ?? [];
  const isNamed = out !== undefined && !isFolder(out);
  const path = isNamed ? out : join(out ?? "", basename(offered));
  if (!isNamed && existsSync(path)) {
    throw new Error(`${path} exists here already. Name the file to write with --out.`);
  }
  writeHostFile(path, data);
  printLine(`${name} -> ${path}`);
}
