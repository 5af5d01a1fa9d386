// Writing a backup so that it is there whole and verified, or not there at all.
import { mkdir, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { DEFAULT_SYSTEM } from "#protocol";
import { newDraftIn, sweepDrafts, synchroniseInBackground } from "../host-disk/drafts.ts";
import { systemFileIn, systemNamesIn } from "../settings/data-folder.ts";
import { ThreadPool } from "../threads/thread-pool.ts";
import type * as backupFiles from "./backup-files.ts";
import type { SystemFile, Verdict } from "./backup-files.ts";

/** Time for the most systems that a server runs, on a slow disk. */
export const MAX_BACKUP_MINUTES = 120;
const OWNER_ONLY_FOLDER = 0o700;

export const onBackupThread = new ThreadPool<typeof backupFiles>(
  "server/backups/backup-files",
  MAX_BACKUP_MINUTES,
);

/** With no name, all of the server's. */
export function systemFilesIn(dataFolder: string, name?: string): [SystemFile, ...SystemFile[]] {
  const fileOf = (system: string): SystemFile => ({
    name: system,
    path: systemFileIn(dataFolder, system),
  });
  return name === undefined
    ? [fileOf(DEFAULT_SYSTEM), ...systemNamesIn(dataFolder).map(fileOf)]
    : [fileOf(name)];
}

/** Gives `work` a folder of drafts within `folder`, which is gone afterwards. */
export async function withDrafts<Result>(
  folder: string,
  work: (drafts: string) => Promise<Result>,
): Promise<Result> {
  sweepDrafts(folder);
  const drafts = newDraftIn(folder);
  await mkdir(drafts, { mode: OWNER_ONLY_FOLDER });
  try {
    return await work(drafts);
  } finally {
    await rm(drafts, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** Moves a draft to the path that `pathFor` gives, if it is a whole backup. */
export async function keepVerified(
  draft: string,
  pathFor: (verdict: Verdict) => string,
  signal?: AbortSignal,
): Promise<Verdict> {
  await synchroniseInBackground(draft, "r+");
  const verdict = await onBackupThread.call("verify", [dirname(draft), draft, "The copy"], signal);
  const path = pathFor(verdict);
  await rename(draft, path);
  await synchroniseInBackground(dirname(path));
  return verdict;
}

/** A line for each thing that its owner should know. */
export function warningsOf({ damage, leftOut }: Verdict): string[] {
  return [
    ...damage,
    ...leftOut.map((name) => `The system ${name} could not be read, and is left out.`),
  ];
}
