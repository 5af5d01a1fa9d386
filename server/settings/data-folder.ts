// The data folder:
//
//   main.sqlite     the system
//   settings.json   the owner's settings, if any
//   master.lock     held while a master runs
//   master.json     where that master is, and the operator's token, for the other commands
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { DEFAULT_SYSTEM } from "../../protocol/index.ts";

export const DEFAULT_DATA_FOLDER = "mdzos-data";

const ADDRESS_FILE_NAME = "master.json";
const OWNER_ONLY = 0o600;

export interface MasterAddress {
  readonly url: string;
  readonly token: string;
}

export function dataFolderFrom(flag: string | undefined): string {
  return resolve(flag ?? (process.env.MDZOS_DATA || DEFAULT_DATA_FOLDER));
}

export function systemFileIn(folder: string): string {
  return join(folder, `${DEFAULT_SYSTEM}.sqlite`);
}

export function writeMasterAddress(folder: string, address: MasterAddress): void {
  removeMasterAddress(folder);
  writeFileSync(join(folder, ADDRESS_FILE_NAME), JSON.stringify(address), { mode: OWNER_ONLY });
}

export function readMasterAddress(folder: string): MasterAddress | undefined {
  const path = join(folder, ADDRESS_FILE_NAME);
  return existsSync(path) ? (JSON.parse(readFileSync(path, "utf8")) as MasterAddress) : undefined;
}

export function removeMasterAddress(folder: string): void {
  rmSync(join(folder, ADDRESS_FILE_NAME), { force: true });
}
