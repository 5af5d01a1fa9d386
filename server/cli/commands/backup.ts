// Backing up, restoring and checking: through the master if one runs, or else on its data folder.
import { randomUUID } from "node:crypto";
import {
  chmodSync,
  closeSync,
  copyFileSync,
  createWriteStream,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { RefusedError } from "#disk-store/formats/errors";
import { backUp, verifyBackup } from "#disk-store/sqlite/backup";
import { DiskStore } from "#disk-store/sqlite/disk-store";
import { DEFAULT_SYSTEM } from "#protocol";
import {
  dataFolderFrom,
  moveSystemFile,
  SQLITE_SUFFIXES,
  systemFileIn,
  systemNamesIn,
  timeStamp,
} from "../../settings/data-folder.ts";
import { lockDataFolder } from "../../settings/folder-lock.ts";
import { checkSystem, type Report } from "../../system/check.ts";
import { findMaster, systemFrom, type ApiClient, type MasterFlags } from "../api-client.ts";
import { explaining } from "../host-files.ts";
import { printLine } from "../output.ts";
import { printReport } from "./report.ts";

/** A backup holds everyone's private segments. */
const OWNER_ONLY = 0o600;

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

async function reachSystem<Result>(
  flags: MasterFlags,
  running: (master: ApiClient) => Promise<Result>,
  stopped: (store: DiskStore) => Result | Promise<Result>,
): Promise<Result> {
  if (flags.data === undefined && process.env.MDZOS_URL) {
    return running(findMaster(flags));
  }
  const folder = dataFolderFrom(flags.data);
  const name = systemFrom(flags);
  if (!statSync(systemFileIn(folder, name), { throwIfNoEntry: false })?.size) {
    const system = name === DEFAULT_SYSTEM ? "system" : `system named ${name}`;
    throw new Error(`There is no ${system} in ${folder}. Give its data directory with --data.`);
  }
  const unlock = lockIfStopped(folder);
  if (!unlock) {
    return running(findMaster(flags));
  }
  let store: DiskStore | undefined;
  try {
    store = new DiskStore(systemFileIn(folder, name));
    return await stopped(store);
  } finally {
    store?.close();
    unlock();
  }
}

export async function check(flags: MasterFlags & { json?: boolean }): Promise<void> {
  printReport(
    await reachSystem(flags, (master) => master.json<Report>(["check"]), checkSystem),
    flags,
  );
}

/** `fill` writes a file beside `path`, which is moved there only if it is a whole backup. */
async function writeVerified(
  path: string,
  title: string,
  fill: (draft: string) => void | Promise<void>,
  beforeMove?: () => void,
): Promise<void> {
  const draft = `${path}.${randomUUID()}.part`;
  explaining(path, () => writeFileSync(draft, "", { mode: OWNER_ONLY }));
  try {
    await fill(draft);
    chmodSync(draft, OWNER_ONLY);
    verifyBackup(draft, title);
    const descriptor = openSync(draft, "r+");
    fsyncSync(descriptor);
    closeSync(descriptor);
    beforeMove?.();
    explaining(path, () => renameSync(draft, path));
  } finally {
    SQLITE_SUFFIXES.forEach((suffix) => rmSync(draft + suffix, { force: true }));
  }
}

export async function backup(path: string, flags: MasterFlags): Promise<void> {
  const folder = dataFolderFrom(flags.data);
  const names = [DEFAULT_SYSTEM, ...systemNamesIn(folder)];
  if (names.some((name) => resolve(path) === systemFileIn(folder, name))) {
    throw new Error(`${path} is the system's own file. Name another to write.`);
  }
  await writeVerified(path, "The copy", (draft) =>
    reachSystem(
      flags,
      async (master) =>
        pipeline((await master.send(["backup"])).body ?? [], createWriteStream(draft)),
      (store) => backUp(store.database, draft),
    ),
  );
  printLine(`Backed up to ${path}.`);
}

export async function restore(path: string, flags: MasterFlags): Promise<void> {
  const folder = dataFolderFrom(flags.data);
  const target = systemFileIn(folder, systemFrom(flags));
  if (!explaining(path, () => statSync(path)).isFile()) {
    throw new Error(`${path} is not a plain file.`);
  }
  const unlock = lockIfStopped(folder);
  if (!unlock) {
    throw new Error(
      `A master is running on ${folder}. Stop it first, or restore to another directory with --data.`,
    );
  }
  const kept = `${target}.replaced-${timeStamp()}`;
  try {
    mkdirSync(dirname(target), { recursive: true });
    await writeVerified(
      target,
      path,
      (draft) => explaining(path, () => copyFileSync(path, draft)),
      () => moveSystemFile(target, kept),
    );
  } finally {
    unlock();
  }
  printLine(`Restored ${path} to ${folder}.`);
  if (existsSync(kept)) {
    printLine(`The system that was there is kept as ${kept}.`);
  }
}
