// Which folders on the host make up each of `mdzos run`'s drives.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { pathInUserArea, userAreaOf } from "#disk-store/formats/host-paths";
import { explaining } from "../host-files.ts";
import { printWarning } from "../output.ts";

/** E: holds SYSTEM, and a slave has seven logical drives. */
export const DRIVE_LETTERS = ["A", "B", "C", "D", "F", "G"];

const RUNCPM_DRIVE = /^[A-P]$/;
const RUNCPM_USER = /^[0-9A-F]$/;
const HEXADECIMAL = 16;

export interface DriveLayout {
  /** The folders to read, each for a user area. Of two files with one name, the earlier stays. */
  readonly sources: readonly { readonly folder: string; readonly user?: number }[];
  /** Where a new file goes. */
  pathFor(hostName: string, user: number | undefined): string;
}

/** In order, without those that are hidden. */
export function namesIn(folder: string, kind: "isFile" | "isDirectory"): string[] {
  return explaining(folder, () => readdirSync(folder))
    .filter((name) => !name.startsWith("."))
    .filter((name) => statSync(join(folder, name), { throwIfNoEntry: false })?.[kind]())
    .sort();
}

/** A folder that cannot be read is no part of a drive, and no reason to give up the run. */
function runCpmAreasIn(folder: string): string[] {
  try {
    return namesIn(folder, "isDirectory").filter((name) => RUNCPM_USER.test(name));
  } catch {
    return [];
  }
}

export function plainLayout(folder: string, hasUserAreas: boolean): DriveLayout {
  const areas = (hasUserAreas ? namesIn(folder, "isDirectory") : [])
    .map((name) => ({ folder: join(folder, name), user: userAreaOf(`${name}/`) }))
    .filter(({ user }) => user !== undefined);
  return {
    sources: [{ folder }, ...areas],
    pathFor: (hostName, user) => join(folder, pathInUserArea(hostName, user)),
  };
}

/** RunCPM has a folder for each drive, and in it one for each user area, named in hexadecimal. */
function runCpmLayout(folder: string): DriveLayout {
  return {
    sources: runCpmAreasIn(folder).map((name) => ({
      folder: join(folder, name),
      user: parseInt(name, HEXADECIMAL),
    })),
    pathFor: (hostName, user = 0) =>
      join(folder, user.toString(HEXADECIMAL).toUpperCase(), hostName),
  };
}

function layoutOf(folder: string): DriveLayout {
  return runCpmAreasIn(folder).length > 0 && namesIn(folder, "isFile").length === 0
    ? runCpmLayout(folder)
    : plainLayout(folder, true);
}

/** The drives of CP/M, by letter. */
export class DriveLayouts {
  readonly byLetter = new Map<string, DriveLayout>();

  /** `folder` is A:. Those that are named win over what a RunCPM folder has. */
  constructor(folder: string, named: ReadonlyMap<string, string>) {
    named.forEach((path, letter) => this.byLetter.set(letter, layoutOf(path)));
    const letters = namesIn(folder, "isDirectory").filter(
      (name) => RUNCPM_DRIVE.test(name) && runCpmAreasIn(join(folder, name)).length > 0,
    );
    const own = plainLayout(folder, true);
    const first = letters.includes("A") ? runCpmLayout(join(folder, "A")) : undefined;
    this.byLetter.set("A", first ? { ...first, sources: [...first.sources, ...own.sources] } : own);
    for (const letter of letters.filter((name) => DRIVE_LETTERS.includes(name))) {
      this.byLetter.set(letter, this.byLetter.get(letter) ?? runCpmLayout(join(folder, letter)));
    }
    const leftOut = letters.filter((letter) => !DRIVE_LETTERS.includes(letter));
    if (leftOut.length > 0) {
      const example = `--drive G=${join(folder, leftOut[0] ?? "")}`;
      printWarning(
        `There is no drive ${leftOut.join(", ")} here. Put one on another, as in ${example}.`,
      );
    }
  }

  /** Puts the folder on the first drive that is free, and gives its letter. */
  add(folder: string): string {
    const letter = DRIVE_LETTERS.find((candidate) => !this.byLetter.has(candidate));
    if (letter === undefined) {
      throw new Error(`No drive is left for ${folder}.`);
    }
    this.byLetter.set(letter, layoutOf(folder));
    return letter;
  }
}
