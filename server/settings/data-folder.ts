// The data folder:
//
//   main.sqlite                the main system
//   systems/NAME.sqlite        each of the others
//   removed/NAME.TIME.sqlite   those that have been removed
//   settings.json              the owner's settings, if any
//   master.lock                held while a master runs
//   reserve                    room that is held in hand, for when the disk is full
//   master.json                where that master is, and operators' tokens, for the other commands
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { RefusedError } from "#disk-store/formats/errors";
import { foldLog } from "#disk-store/sqlite/connections";
import { DEFAULT_SYSTEM } from "#protocol";
import { synchronise } from "../host-disk/drafts.ts";
import { OWNER_ONLY, replaceFile } from "../host-disk/whole-files.ts";

export const DEFAULT_DATA_FOLDER = "mdzos-data";

/** SQLite's file, and the two that it keeps beside it. */
export const SQLITE_SUFFIXES = ["", "-wal", "-shm"];

const ADDRESS_FILE_NAME = "master.json";
const SYSTEMS_FOLDER_NAME = "systems";
const REMOVED_FOLDER_NAME = "removed";
const EXTENSION = ".sqlite";

/** One spelling serves as a file's name on any host, in a URL, a cookie's name and an SSH user's. */
const SYSTEM_NAME = /^[a-z0-9][a-z0-9-]{0,31}$/;

export interface MasterAddress {
  readonly url: string;
  /** The main system's. */
  readonly token: string;
  /** The other systems', by name. */
  readonly systemTokens?: Readonly<Record<string, string>>;
}

export function dataFolderFrom(flag: string | undefined): string {
  return resolve(flag ?? (process.env.MDZOS_DATA || DEFAULT_DATA_FOLDER));
}

export function checkSystemName(name: string): string {
  if (!SYSTEM_NAME.test(name)) {
    throw new RefusedError(
      "invalid",
      "A system's name is 1 to 32 of a-z (in lower case), 0-9 and dash, and starts with a letter or digit.",
    );
  }
  return name;
}

export function systemFileIn(folder: string, name = DEFAULT_SYSTEM): string {
  const fileName = checkSystemName(name) + EXTENSION;
  return join(folder, name === DEFAULT_SYSTEM ? "" : SYSTEMS_FOLDER_NAME, fileName);
}

function systemFileNamesIn(folder: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names.filter((name) => name.endsWith(EXTENSION)).sort();
}

/** All but the main one. */
export function systemNamesIn(folder: string): string[] {
  return systemFileNamesIn(join(folder, SYSTEMS_FOLDER_NAME))
    .map((fileName) => fileName.slice(0, -EXTENSION.length))
    .filter((name) => SYSTEM_NAME.test(name) && name !== DEFAULT_SYSTEM);
}

/** For a file's name. It sorts by time. */
export function timeStamp(): string {
  return new Date().toISOString().replace(/\D/g, "");
}

export function removedFileFor(folder: string, name: string): string {
  return join(folder, REMOVED_FOLDER_NAME, `${name}.${timeStamp()}${EXTENSION}`);
}

/** By the system's name. */
export function latestRemovedFiles(folder: string): Map<string, string> {
  const removed = join(folder, REMOVED_FOLDER_NAME);
  return new Map(
    systemFileNamesIn(removed).map((file) => [file.replace(/\..*/, ""), join(removed, file)]),
  );
}

/** Oldest first. */
export function removedFilesOf(folder: string, name: string): string[] {
  const removed = join(folder, REMOVED_FOLDER_NAME);
  return systemFileNamesIn(removed)
    .filter((fileName) => fileName.startsWith(`${name}.`))
    .map((fileName) => join(removed, fileName));
}

/** The system must be closed. After a crash its latest writes are in the files beside it. */
export function moveSystemFile(from: string, to: string): void {
  mkdirSync(dirname(to), { recursive: true });
  foldLog(from);
  for (const suffix of SQLITE_SUFFIXES.filter((known) => existsSync(from + known))) {
    renameSync(from + suffix, to + suffix);
  }
  synchronise(dirname(to));
  synchronise(dirname(from));
}

/** A command that reads it meanwhile finds the old one or the new. */
export function writeMasterAddress(folder: string, address: MasterAddress): void {
  replaceFile(join(folder, ADDRESS_FILE_NAME), JSON.stringify(address), OWNER_ONLY);
}

/** It is there while a master runs, and after one has crashed. */
export function hasMasterAddress(folder: string): boolean {
  return existsSync(join(folder, ADDRESS_FILE_NAME));
}

export function readMasterAddress(folder: string): MasterAddress | undefined {
  const path = join(folder, ADDRESS_FILE_NAME);
  return existsSync(path) ? (JSON.parse(readFileSync(path, "utf8")) as MasterAddress) : undefined;
}

export function removeMasterAddress(folder: string): void {
  rmSync(join(folder, ADDRESS_FILE_NAME), { force: true });
}
