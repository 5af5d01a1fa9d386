// FILENAME[/EXT][.PASSWORD][:d]
import { DosCode, DosError } from "./errors.ts";

export const NAME_LENGTH = 8;
export const EXTENSION_LENGTH = 3;
export const PASSWORD_LENGTH = 8;
export const DRIVE_COUNT = 8;

/** The bits of SM0 that relax the rules. */
export const Relaxation = { symbols: 0x20, leadingDigit: 0x40, lowerCase: 0x80 } as const;

const SYMBOLS = '!"#$%&<>?@';
/** With `lowerCase`, every character above this one is accepted. */
const LAST_SEPARATOR = "=";

export interface Filespec {
  readonly name: string;
  /** Empty after a bare slash, which keeps a default extension off. */
  readonly extension?: string | undefined;
  readonly password?: string | undefined;
  readonly drive?: number | undefined;
}

export function isNameCharacter(character: string, sm0 = 0): boolean {
  return (
    /^[A-Za-z0-9]$/.test(character) ||
    ((sm0 & Relaxation.symbols) !== 0 && character !== "" && SYMBOLS.includes(character)) ||
    ((sm0 & Relaxation.lowerCase) !== 0 && character > LAST_SEPARATOR)
  );
}

/** Reads the filespec that starts at `start`, or after blanks there. `end` is just past it. */
export function scanFilespec(text: string, start = 0, sm0 = 0): { spec: Filespec; end: number } {
  let end = start;
  const skip = (mark: string): boolean => {
    const isThere = text[end] === mark;
    end += isThere ? 1 : 0;
    return isThere;
  };
  const field = (longest: number): string => {
    const first = end;
    while (isNameCharacter(text.charAt(end), sm0)) {
      end++;
    }
    const found = text.slice(first, end);
    if (found.length > longest || (/^\d/.test(found) && !(sm0 & Relaxation.leadingDigit))) {
      throw new DosError(DosCode.improperFileName);
    }
    return sm0 & Relaxation.lowerCase ? found : found.toUpperCase();
  };
  const driveNumber = (): number => {
    const [digits = ""] = /^\w*/.exec(text.slice(end)) ?? [];
    end += digits.length;
    if (!/^\d$/.test(digits) || Number(digits) >= DRIVE_COUNT) {
      throw new DosError(DosCode.improperDrive);
    }
    // An apostrophe asks for the second side of a two-volume drive, and we have none.
    if (skip("'")) {
      throw new DosError(DosCode.oneVolume);
    }
    return Number(digits);
  };
  while (text[end] === " ") {
    end++;
  }
  const name = field(NAME_LENGTH);
  if (name === "") {
    throw new DosError(DosCode.improperFileName);
  }
  const extension = skip("/") ? field(EXTENSION_LENGTH) : undefined;
  const password = skip(".") ? field(PASSWORD_LENGTH) : undefined;
  const drive = skip(":") ? driveNumber() : undefined;
  return { spec: { name, extension, password, drive }, end };
}

/** The text must end with the filespec, or go on with a blank or a control code. */
export function parseFilespec(text: string, sm0 = 0): Filespec {
  const { spec, end } = scanFilespec(text, 0, sm0);
  if (text.charAt(end) > " ") {
    throw new DosError(DosCode.improperFileName);
  }
  return spec;
}

export function withDefaultExtension(spec: Filespec, extension: string): Filespec {
  return { ...spec, extension: spec.extension ?? extension };
}

/** NAME/EXT, as a directory lists it and a `Disk` takes it. */
export function fileNameOf({ name, extension }: Filespec): string {
  return extension ? `${name}/${extension}` : name;
}

export function spellFilespec({ name, extension, password, drive }: Filespec): string {
  return [
    name,
    extension === undefined ? "" : `/${extension}`,
    password ? `.${password}` : "",
    drive === undefined ? "" : `:${drive}`,
  ].join("");
}

/** The eleven characters of a directory record. */
export function paddedName(fileName: string): string {
  const [name = "", ...extension] = fileName.split("/");
  const stem = name.padEnd(NAME_LENGTH).slice(0, NAME_LENGTH);
  return stem + extension.join("/").padEnd(EXTENSION_LENGTH).slice(0, EXTENSION_LENGTH);
}

export function unpaddedName(padded: string): string {
  const name = padded.slice(0, NAME_LENGTH).trimEnd();
  return fileNameOf({ name, extension: padded.slice(NAME_LENGTH).trimEnd() });
}
