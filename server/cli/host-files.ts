// Files on the machine where a command runs.
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { getSystemErrorMap } from "node:util";
import { MAX_UPLOAD_BYTES } from "../http/limits.ts";
import { printLine } from "./output.ts";

/** Runs `work`, and turns a system error into one plain line about `path`. */
export function explaining<Result>(path: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const [, meaning] = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0) ?? [];
    throw meaning ? new Error(`${path}: ${meaning}.`, { cause: error }) : error;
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
  explaining(path, () => writeFileSync(path, data));
}

/** To `out`, where "-" is standard output, or else under the name that the master offers. */
export async function saveDownload(response: Response, name: string, out?: string): Promise<void> {
  const data = new Uint8Array(await response.arrayBuffer());
  if (out === "-") {
    process.stdout.write(data);
    return;
  }
  const [, offered = name] =
    /filename="(.*)"/.exec(response.headers.get("content-disposition") ?? "") ?? [];
  const path = out ?? basename(offered);
  if (out === undefined && existsSync(path)) {
    throw new Error(`${path} exists here already. Name the file to write with --out.`);
  }
  writeHostFile(path, data);
  printLine(`${name} -> ${path}`);
}
