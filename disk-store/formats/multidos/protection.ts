// MULTIDOS manual, ATTRIB: what a password lets its giver do.
import { DosCode, DosError } from "./errors.ts";

/** A level allows what is named here with its number or a higher one. */
export const Level = { full: 0, kill: 1, rename: 2, write: 4, read: 5, exec: 6, none: 7 } as const;

export interface Protection {
  readonly level: number;
  readonly updateHash: number;
  readonly accessHash: number;
}

/** The update password gives everything, and the access password the file's level. */
export function levelFor(file: Protection, givenHash: number): number {
  if (givenHash === file.updateHash) {
    return Level.full;
  }
  if (givenHash !== file.accessHash) {
    throw new DosError(DosCode.accessDenied);
  }
  return file.level;
}

export function requireLevel(granted: number, needed: number): void {
  if (granted > needed) {
    throw new DosError(DosCode.protectedFile);
  }
}
