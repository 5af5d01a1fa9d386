// Backing up, restoring and checking: through the master if one runs, or else on its data folder.
import { createWriteStream, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { RefusedError } from "#disk-store/formats/errors";
import type { Company } from "#disk-store/sqlite/connections";
import { DEFAULT_SYSTEM } from "#protocol";
import {
  keepVerified,
  MAX_BACKUP_MINUTES,
  onBackupThread,
  systemFilesIn,
  warningsOf,
  withDrafts,
} from "../../backups/backing-up.ts";
import { restoreBackup } from "../../backups/restoring.ts";
import { removeDraft } from "../../host-disk/drafts.ts";
import { OWNER_ONLY, targetOf } from "../../host-disk/whole-files.ts";
import { dataFolderFrom, systemFileIn } from "../../settings/data-folder.ts";
import { lockDataFolder } from "../../settings/folder-lock.ts";
import { checkFile, type Report } from "../../system/check.ts";
import {
  ApiError,
  findMaster,
  systemFrom,
  type ApiClient,
  type MasterFlags,
} from "../api-client.ts";
import { explained, explaining } from "../host-files.ts";
import { printLine, printWarning } from "../output.ts";
import { printReport } from "./report.ts";

const INTERRUPTIONS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Undefined if a master has the folder. */
function lockIfStopped(folder: string): (() => void) | undefined {
  try {
    return lockDataFolder(folder);
  } catch (error) {
    if (error instanceof RefusedError && error.refusal === "in-use") {
      return undefined;
    }
    throw error;
  }
}

function isRemote(flags: MasterFlags): boolean {
  return flags.data === undefined && Boolean(process.env.MDZOS_URL);
}

/** Undefined unless one has been asked for. */
function chosenSystem(flags: MasterFlags): string | undefined {
  return flags.system !== undefined || process.env.MDZOS_SYSTEM ? systemFrom(flags) : undefined;
}

async function reachSystem<Result>(
  flags: MasterFlags,
  running: (master: ApiClient) => Promise<Result>,
  stopped: (path: string) => Result | Promise<Result>,
): Promise<Result> {
  if (isRemote(flags)) {
    return running(findMaster(flags));
  }
  const folder = dataFolderFrom(flags.data);
  const name = systemFrom(flags);
  const path = systemFileIn(folder, name);
  if (!statSync(path, { throwIfNoEntry: false })?.size) {
    const system = name === DEFAULT_SYSTEM ? "system" : `system named ${name}`;
    throw new Error(`There is no ${system} in ${folder}. Give its data directory with --data.`);
  }
  const unlock = lockIfStopped(folder);
  if (!unlock) {
    return running(findMaster(flags));
  }
  try {
    return await stopped(path);
  } finally {
    unlock();
  }
}

export async function check(flags: MasterFlags & { json?: boolean }): Promise<void> {
  const report = await reachSystem(
    flags,
    (master) => master.json<Report>(["check"]),
    (path) => checkFile(path, "alone"),
  );
  printReport(report, flags);
}

/** Like `withDrafts`, and they also go if the command is interrupted. */
function withTidyDrafts<Result>(
  folder: string,
  work: (drafts: string) => Promise<Result>,
): Promise<Result> {
  let made: string | undefined;
  const stopListening = (): void => INTERRUPTIONS.forEach((name) => process.off(name, end));
  function end(signal: NodeJS.Signals): void {
    if (made !== undefined) {
      removeDraft(made);
    }
    stopListening();
    process.kill(process.pid, signal);
  }
  INTERRUPTIONS.forEach((name) => process.on(name, end));
  return withDrafts(folder, (drafts) => work((made = drafts))).finally(stopListening);
}

/** Gives the draft's path. */
function copyTo(drafts: string, flags: MasterFlags): Promise<string> {
  const system = chosenSystem(flags);
  const fromFolder = (company: Company): Promise<string> => {
    const files = systemFilesIn(dataFolderFrom(flags.data), system);
    return onBackupThread.call("makeBackup", [drafts, files, company]);
  };

  async function download(master: ApiClient): Promise<string> {
    const draft = join(drafts, "download");
    const request = {
      query: { alone: system && true },
      signal: AbortSignal.timeout(MAX_BACKUP_MINUTES * 60_000),
    };
    try {
      const { body } = await master.send(["backup"], request);
      await pipeline(body ?? [], createWriteStream(draft, { mode: OWNER_ONLY }));
      return draft;
    } catch (error) {
      if (error instanceof ApiError && error.word === "no-room" && !isRemote(flags)) {
        return fromFolder("beside-master");
      }
      throw error instanceof TypeError
        ? new Error("The master's answer was cut off, and no backup was kept.", { cause: error })
        : error;
    }
  }
  return reachSystem(flags, download, () => fromFolder("alone"));
}

export async function backup(path: string, flags: MasterFlags): Promise<void> {
  const target = explaining(path, () => targetOf(resolve(path)));
  if (systemFilesIn(dataFolderFrom(flags.data)).some((file) => targetOf(file.path) === target)) {
    throw new Error(`${path} is the system's own file. Name another to write.`);
  }
  if (statSync(target, { throwIfNoEntry: false })?.isFile() === false) {
    throw new Error(`${path} is not a plain file.`);
  }
  const verdict = await withTidyDrafts(dirname(target), async (drafts) =>
    keepVerified(await copyTo(drafts, flags), () => target),
  ).catch((error: unknown) => Promise.reject(explained(path, error)));
  const { names } = verdict;
  printLine(`Backed up to ${path}.`);
  if (names.length > 1) {
    printLine(`It holds the systems ${names.join(", ")}.`);
  }
  warningsOf(verdict).forEach(printWarning);
}

export async function restore(
  path: string,
  flags: MasterFlags & { force?: boolean },
): Promise<void> {
  const dataFolder = dataFolderFrom(flags.data);
  const request = { backup: path, dataFolder, system: chosenSystem(flags), force: flags.force };
  if (!explaining(path, () => statSync(path)).isFile()) {
    throw new Error(`${path} is not a plain file.`);
  }
  const unlock = lockIfStopped(dataFolder);
  if (!unlock) {
    throw new Error(
      `A master is running on ${dataFolder}. Stop it first, or restore to another directory with --data.`,
    );
  }
  const { systems, warnings } = await withTidyDrafts(dataFolder, (drafts) =>
    restoreBackup(drafts, request),
  ).finally(unlock);
  const names = systems.map(({ name }) => name).join(", ");
  printLine(`Restored ${path} to ${dataFolder}${names === DEFAULT_SYSTEM ? "" : `, as ${names}`}.`);
  for (const { kept } of systems.filter((system) => system.kept)) {
    printLine(`The system that was there is kept as ${kept}.`);
  }
  warnings.forEach(printWarning);
}
