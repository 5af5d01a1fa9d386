// Every file that mdzos writes on the host is replaced whole or not at all, and is then on the disk.
import {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  lstatSync,
  readlinkSync,
  realpathSync,
  renameSync,
  statSync,
  writeFileSync,
  type Stats,
} from "node:fs";
import { mkdir, rename, rm, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import {
  newDraftIn,
  removeDraft,
  sweepDrafts,
  synchronise,
  synchroniseInBackground,
} from "./drafts.ts";

export const OWNER_ONLY = 0o600;
const PERMISSION_BITS = 0o777;

/** Where a symbolic link leads, even if nothing is there yet. */
export function targetOf(path: string): string {
  if (statSync(path, { throwIfNoEntry: false })) {
    return realpathSync(path);
  }
  const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? targetOf(resolve(dirname(path), readlinkSync(path))) : path;
}

function takeAfter(draft: string, old: Stats): void {
  try {
    chmodSync(draft, old.mode & PERMISSION_BITS);
    chownSync(draft, old.uid, old.gid);
  } catch {
    // Only root can give a file away, and some file systems have no permissions.
  }
}

/** Without `mode`, the file keeps the permissions that it had. A device or a pipe is simply written. */
export function replaceFile(path: string, data: Uint8Array | string, mode?: number): void {
  const old = statSync(path, { throwIfNoEntry: false });
  if (old && !old.isFile()) {
    return writeFileSync(path, data);
  }
  const target = targetOf(path);
  if (old && mode === undefined) {
    // Moving a file into its place would get round its being read-only.
    accessSync(target, constants.W_OK);
  }
  const draft = newDraftIn(dirname(target));
  try {
    writeFileSync(draft, data, { mode: mode ?? old?.mode, flag: "wx", flush: true });
    if (old && mode === undefined) {
      takeAfter(draft, old);
    }
    renameSync(draft, target);
  } finally {
    removeDraft(draft);
  }
  synchronise(dirname(target));
}

/** For a running master. It makes the folder if need be. */
export async function addFileInBackground(path: string, data: Uint8Array): Promise<void> {
  const folder = dirname(path);
  await makeFolder(folder);
  sweepDrafts(folder);
  const draft = newDraftIn(folder);
  try {
    await writeFile(draft, data, { flag: "wx", flush: true });
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
  await synchroniseInBackground(folder);
}

export async function makeFolder(folder: string, mode?: number): Promise<void> {
  const firstMade = await mkdir(folder, { recursive: true, mode });
  if (firstMade !== undefined) {
    await synchroniseInBackground(dirname(firstMade));
  }
}
