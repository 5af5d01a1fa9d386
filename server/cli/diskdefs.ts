// A format named on the command line: one of ours, or any that a diskdefs file describes.
import { existsSync } from "node:fs";
import { diskdefNames, extractDiskdef } from "#disk-store/formats/images/diskdef";
import { IMAGE_FORMATS, type FormatChoice } from "#disk-store/formats/images/index";
import { readText } from "../settings/settings.ts";
import { explaining } from "./host-files.ts";

/** Where cpmtools looks, and where its packages put the file. */
const USUAL_FILES = [
  "diskdefs",
  "/etc/cpmtools/diskdefs",
  "/usr/share/diskdefs",
  "/usr/local/share/diskdefs",
  "/opt/homebrew/share/diskdefs",
];

export interface FormatFlags {
  readonly format?: string;
  readonly diskdefs?: string;
}

/** For an image that comes in. */
export interface ImageFlags extends FormatFlags {
  readonly member?: string;
  readonly slice?: number;
}

function readDiskdefs(path: string): string {
  return explaining(path, () => readText(path));
}

function fromGivenFile(path: string, format: string | undefined): string {
  const text = readDiskdefs(path);
  const names = diskdefNames(text);
  const name = format ?? (names.length === 1 ? names[0] : undefined);
  const diskdef = name === undefined ? undefined : extractDiskdef(text, name);
  if (diskdef === undefined) {
    const lack =
      format === undefined
        ? `${names.length} definitions. Name one with --format`
        : `no diskdef ${format}`;
    throw new Error(`${path} has ${lack}.`);
  }
  return diskdef;
}

export function chooseFormat({ format, diskdefs }: FormatFlags): FormatChoice {
  if (diskdefs !== undefined) {
    return { diskdef: fromGivenFile(diskdefs, format) };
  }
  if (format === undefined || IMAGE_FORMATS.some(({ name }) => name === format.toLowerCase())) {
    return { format };
  }
  const diskdef = USUAL_FILES.filter((path) => existsSync(path))
    .map((path) => extractDiskdef(readDiskdefs(path), format))
    .find(Boolean);
  if (diskdef === undefined) {
    throw new Error(
      `There is no format ${format}. "mdzos formats" lists ours, and --diskdefs names a file of others.`,
    );
  }
  return { diskdef };
}
