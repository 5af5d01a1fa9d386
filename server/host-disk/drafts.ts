// A file is made under another name beside its place, and moved there when it is whole.
import { randomBytes } from "node:crypto";
import { closeSync, fsyncSync, openSync, readdirSync, rmSync } from "node:fs";
import { open } from "node:fs/promises";
import { join } from "node:path";

const DRAFT_NAME = /^\.mdzos-(\d+)-([0-9a-f]{8})-\d+\.part$/;
/** Tells this process's drafts from those of an earlier one with its number, as in a container. */
const RUN = randomBytes(4).toString("hex");

let count = 0;

export function newDraftIn(folder: string): string {
  return join(folder, `.mdzos-${process.pid}-${RUN}-${++count}.part`);
}

export function removeDraft(path: string): void {
  rmSync(path, { recursive: true, force: true });
}

function isAbandoned(name: string): boolean {
  const [, owner, run] = DRAFT_NAME.exec(name) ?? [];
  if (owner === undefined || Number(owner) === process.pid) {
    return run !== undefined && run !== RUN;
  }
  try {
    // Signal 0 only asks whether the process is there.
    return !process.kill(Number(owner), 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}

/** Removes what processes that were killed have left there, as far as it can. */
export function sweepDrafts(folder: string): void {
  try {
    readdirSync(folder)
      .filter(isAbandoned)
      .forEach((name) => removeDraft(join(folder, name)));
  } catch {
    // Whatever is to be written there next will find the same fault, and name it.
  }
}

/** Windows, and some network file systems, cannot synchronise a folder. Nor can one that is unreadable. */
function passOverIfUnable(error: unknown): void {
  const { code = "" } = error as NodeJS.ErrnoException;
  if (!["EISDIR", "EPERM", "EINVAL", "ENOTSUP", "EACCES"].includes(code)) {
    throw error;
  }
}

/** Sends a file's contents, or a folder's names, to the disk. */
export function synchronise(path: string, flags: "r" | "r+" = "r"): void {
  try {
    const descriptor = openSync(path, flags);
    try {
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    passOverIfUnable(error);
  }
}

/** Likewise, without holding up this thread. */
export async function synchroniseInBackground(
  path: string,
  flags: "r" | "r+" = "r",
): Promise<void> {
  try {
    const file = await open(path, flags);
    await file.sync().finally(() => file.close());
  } catch (error) {
    passOverIfUnable(error);
  }
}
