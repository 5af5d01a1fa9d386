// Making, verifying and unpacking backups, in a folder of drafts. These run on a thread.
import { chmodSync, copyFileSync, existsSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import { RefusedError } from "#disk-store/formats/errors";
import { backUp, carry, seal, takeOut, unseal, verifyBackup } from "#disk-store/sqlite/backup";
import { foldLog, openToRead, type Company } from "#disk-store/sqlite/connections";
import { isLackOfRoom } from "#disk-store/sqlite/failures";
import { OWNER_ONLY } from "../host-disk/whole-files.ts";
import { checkSystemName } from "../settings/data-folder.ts";
import { damageInFile } from "../system/check.ts";

const FIRST_FILE_NAME = "backup";

export interface SystemFile {
  readonly name: string;
  readonly path: string;
}

export interface Verdict {
  /** The first is the one whose file it is. Its name is undefined in an older release's backup. */
  readonly names: readonly [string | undefined, ...string[]];
  /** What would not come back as it was. */
  readonly damage: readonly string[];
  readonly leftOut: readonly string[];
}

export interface Unpacked extends Verdict {
  /** A plain system's file for each of the names. */
  readonly paths: readonly string[];
}

async function namingLackOfRoom<Result>(work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw isLackOfRoom(error)
      ? new RefusedError(
          "no-room",
          "There is no room on the disk for the copy. Nothing was changed.",
        )
      : error;
  }
}

async function copySystem(source: string, company: Company, path: string): Promise<void> {
  const database = openToRead(source, company);
  try {
    await backUp(database, path);
  } finally {
    database.close();
  }
}

/** Gives its path. One of the `others` that cannot be read is left out, and the backup says so. */
export function makeBackup(
  drafts: string,
  [first, ...others]: readonly [SystemFile, ...SystemFile[]],
  company: Company,
): Promise<string> {
  const path = join(drafts, FIRST_FILE_NAME);
  const otherPath = join(drafts, "other");
  const label = { name: first.name, carried: [] as string[], leftOut: [] as string[] };
  return namingLackOfRoom(async () => {
    await copySystem(first.path, company, path);
    for (const other of others) {
      try {
        await copySystem(other.path, company, otherPath);
        await carry(path, other.name, otherPath);
        label.carried.push(other.name);
      } catch (error) {
        if (isLackOfRoom(error)) {
          throw error;
        }
        label.leftOut.push(other.name);
      }
    }
    rmSync(otherPath, { force: true });
    await seal(path, label);
    return path;
  });
}

/** Each system that the backup carries is taken out to be examined, and may be left in `drafts`. */
async function examine(
  drafts: string,
  path: string,
  title: string,
  keepsCarried: boolean,
): Promise<Unpacked> {
  const { name, carried, leftOut, isSealBroken } = verifyBackup(path, title);
  const damage = damageInFile(path);
  const paths = [path];
  for (const other of carried) {
    const otherPath = join(drafts, `${checkSystemName(other)}.sqlite`);
    await takeOut(path, other, otherPath);
    verifyBackup(otherPath, `The system ${other} in ${title}`);
    damage.push(...damageInFile(otherPath).map((line) => `In ${other}: ${line}`));
    if (keepsCarried) {
      paths.push(otherPath);
    } else {
      rmSync(otherPath);
    }
  }
  if (isSealBroken) {
    damage.push("It has changed since it was made.");
  }
  return { names: [name, ...carried], damage, leftOut, paths };
}

/** Reads it all back: its structure, its seal and every sector's checksum. */
export function verify(drafts: string, path: string, title: string): Promise<Verdict> {
  return namingLackOfRoom(() => examine(drafts, path, title, false));
}

/** `source` may also be a system's own file, with the log that a master left when it crashed. */
export function unpack(drafts: string, source: string): Promise<Unpacked> {
  const path = join(drafts, FIRST_FILE_NAME);
  return namingLackOfRoom(async () => {
    const real = realpathSync(source);
    for (const suffix of ["", "-wal"].filter((known) => existsSync(real + known))) {
      copyFileSync(real + suffix, path + suffix);
      chmodSync(path + suffix, OWNER_ONLY);
    }
    foldLog(path);
    const unpacked = await examine(drafts, path, source, true);
    for (const systemPath of unpacked.paths) {
      await unseal(systemPath);
    }
    return unpacked;
  });
}
