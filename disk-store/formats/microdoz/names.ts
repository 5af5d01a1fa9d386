// Finding files by name: wild cards (MicroDoZ manual §2.1) and attribute fields (§2.16).
import { RefusedError } from "../errors.ts";
import { findEntry, listEntries, NAME_LENGTH, type Entry } from "./directory.ts";

const WILD_CARD = "*";

export function hasWildCard(name: string): boolean {
  return name.includes(WILD_CARD);
}

/** An asterisk stands for any one character, and so does every place past the pattern's end. */
export function fitsPattern(name: string, pattern: string): boolean {
  const letters = name.toUpperCase().padEnd(NAME_LENGTH);
  return [...pattern.toUpperCase()].every(
    (letter, index) => letter === WILD_CARD || letter === letters[index],
  );
}

/** The files that a user with that attribute field sees. */
export function visibleEntries(directory: Uint8Array, attribute: number): Entry[] {
  return listEntries(directory).filter(
    (entry) => attribute === 0 || entry.attribute === 0 || entry.attribute === attribute,
  );
}

/**
 * Every file that fits a name with a wild card, or else the first file of that name. Case counts
 * only where it tells two files apart, since North Star disks have names in lower case too.
 */
export function matchEntries(directory: Uint8Array, name: string, attribute: number): Entry[] {
  // The usual case, without decoding the whole directory.
  const exact = findEntry(directory, name);
  if (exact?.attribute === 0) {
    return [exact];
  }
  const entries = visibleEntries(directory, attribute);
  const named =
    entries.find((entry) => entry.name === name) ??
    entries.find((entry) => entry.name.toUpperCase() === name.toUpperCase());
  if (named) {
    return [named];
  }
  return hasWildCard(name) ? entries.filter((entry) => fitsPattern(entry.name, name)) : [];
}

/** The name as a new file gets it. */
export function newName(name: string): string {
  if (!/^[!-~]+$/.test(name) || /[*,:\\]/.test(name) || name.length > NAME_LENGTH) {
    throw new RefusedError(
      "invalid",
      `A new name is 1 to ${NAME_LENGTH} characters, without * , : or \\`,
    );
  }
  return name.toUpperCase();
}
