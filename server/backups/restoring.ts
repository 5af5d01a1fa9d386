// Putting a backup's systems into a data folder that no master has.
import { copyFileSync, existsSync, linkSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { RefusedError } from "#disk-store/formats/errors";
import { foldLog } from "#disk-store/sqlite/connections";
import { DEFAULT_SYSTEM } from "#protocol";
import { synchronise } from "../host-disk/drafts.ts";
import { systemFileIn, systemNamesIn, timeStamp } from "../settings/data-folder.ts";
import { onBackupThread, warningsOf } from "./backing-up.ts";
import type { SystemFile, Unpacked } from "./backup-files.ts";

export interface RestoreRequest {
  readonly backup: string;
  readonly dataFolder: string;
  /** The one system to restore. Without this, each that the backup has, under its own name. */
  readonly system?: string;
  /** Whether a backup with damage is restored all the same. */
  readonly force?: boolean;
}

export interface Restoration {
  /** `kept` is where the system that had the name is now. */
  readonly systems: readonly { name: string; kept?: string }[];
  readonly warnings: readonly string[];
}

function choose(
  { names, paths }: Unpacked,
  { backup, dataFolder, system }: RestoreRequest,
): SystemFile[] {
  const all = paths.map((path, index) => ({ path, name: names[index] ?? DEFAULT_SYSTEM }));
  if (system !== undefined) {
    const named = all.filter(({ name }) => name === system);
    return named.length > 0 ? named : all.slice(0, 1).map(({ path }) => ({ name: system, path }));
  }
  if (names[0] === undefined && systemNamesIn(dataFolder).length > 0) {
    const message = `${backup} does not say which system it is. Name the one to replace with --system.`;
    throw new RefusedError("invalid", message);
  }
  return all;
}

function duplicate(path: string, copy: string): void {
  try {
    linkSync(path, copy);
  } catch {
    copyFileSync(path, copy);
    synchronise(copy, "r+");
  }
}

/** Gives where it is kept. It stays in its place too, until another is moved over it. */
function keepOld(path: string): string | undefined {
  foldLog(path);
  const kept = `${path}.replaced-${timeStamp()}`;
  // There is still a log only if the file is damaged, or its disk is full.
  for (const suffix of ["", "-wal"].filter((known) => existsSync(path + known))) {
    duplicate(path + suffix, kept + suffix);
  }
  synchronise(dirname(path));
  return existsSync(kept) ? kept : undefined;
}

/** At every moment the folder has a whole system of this name: the old one, and then the new. */
function install(draft: string, path: string): string | undefined {
  mkdirSync(dirname(path), { recursive: true });
  synchronise(draft, "r+");
  const kept = keepOld(path);
  rmSync(`${path}-wal`, { force: true });
  rmSync(`${path}-shm`, { force: true });
  renameSync(draft, path);
  synchronise(dirname(path));
  return kept;
}

/** Nothing is replaced until all of the backup has been verified. */
export async function restoreBackup(drafts: string, request: RestoreRequest): Promise<Restoration> {
  const { backup, dataFolder, force } = request;
  const unpacked = await onBackupThread.call("unpack", [drafts, backup]);
  if (unpacked.damage.length > 0 && !force) {
    throw new RefusedError(
      "invalid",
      `${backup} is damaged. ${unpacked.damage[0]} Nothing was replaced; --force restores it as it is.`,
    );
  }
  const systems = choose(unpacked, request).map(({ name, path }) => ({
    name,
    kept: install(path, systemFileIn(dataFolder, name)),
  }));
  synchronise(dataFolder);
  return { systems, warnings: warningsOf(unpacked) };
}
