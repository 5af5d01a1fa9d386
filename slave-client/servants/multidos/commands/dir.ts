// DIR and FREE.
import {
  BLANK_PASSWORD,
  DOS_SECTOR_SIZE,
  granuleBytes,
  LABEL_LENGTH,
  Level,
  spellDate,
  type Directory,
  type FileEntry,
  type Geometry,
} from "#disk-store/formats/multidos/index";
import type { Task } from "#task";
import { driveOf, readArguments, type Arguments } from "../dos/arguments.ts";
import { SYSTEM_DISK_DRIVE } from "../dos/numbered-drives.ts";
import { showInPages } from "../dos/pager.ts";
import { parameterError } from "../dos/parameters.ts";
import type { Session } from "../session.ts";
import { inColumns } from "./columns.ts";
import { printLine } from "./list.ts";
import { matcherOf } from "./mask.ts";

const KILOBYTE = 1024;
const NAME_WIDTH = 16;
/** The headings, and room for the prompt. */
const LINES_BESIDE_FILES = 5;
const DETAIL_WIDTHS = { date: 8, end: 10, recordLength: 4, records: 7, extents: 4, granules: 6 };

type Details = Record<keyof typeof DETAIL_WIDTHS, string | number>;

function labelOf({ label }: Directory): string {
  return `${label.name.padEnd(LABEL_LENGTH)} ${label.date.padEnd(LABEL_LENGTH)}`;
}

function freeKilobytes(directory: Directory): number {
  return (directory.freeGranules().length * granuleBytes(directory.geometry)) / KILOBYTE;
}

function headingOf(drive: number, directory: Directory): string {
  const { cylinders } = directory.geometry;
  const free = `${directory.freeGranules().length} grans ${freeKilobytes(directory).toFixed(2)} K`;
  return `${drive} ${labelOf(directory)} ${cylinders} log ${cylinders} phy cyls ${free}`;
}

function marksOf(file: FileEntry): string {
  if (file.isKilled || file.isSystem) {
    return file.isKilled ? "R" : "S";
  }
  const isProtected = file.level !== Level.full && file.updateHash !== BLANK_PASSWORD;
  return (file.isInvisible ? "I" : "") + (isProtected ? "P" : "");
}

function markedName(file: FileEntry): string {
  return `${file.name} ${marksOf(file)}`;
}

function detailLine(name: string, details: Details): string {
  const cells = Object.entries(DETAIL_WIDTHS).map(([column, width]) =>
    String(details[column as keyof Details]).padStart(width),
  );
  return name.padEnd(NAME_WIDTH) + cells.join(" ");
}

const DETAIL_HEADINGS = detailLine("Filename", {
  date: "Date  ",
  end: "Eof",
  recordLength: "Lrl",
  records: "Lrec",
  extents: "Seg",
  granules: "Grans",
});

function detailsOf(file: FileEntry): string {
  const { size, recordLength } = file;
  return detailLine(markedName(file), {
    date: file.date ? spellDate(file.date) : "",
    end: `${Math.floor(size / DOS_SECTOR_SIZE)}/${size % DOS_SECTOR_SIZE}`,
    recordLength,
    records: Math.ceil(size / recordLength),
    extents: file.extents.length,
    granules: file.granules.length,
  });
}

/** The drive may follow the mask as it does a filespec, or stand apart. */
function readTarget(words: readonly string[]): { mask: string; drive: number } {
  const parts = words.flatMap((word) => word.split(/(?=:)/));
  const drives = parts.filter((part) => /^(:|\d+'?$)/.test(part));
  const masks = parts.filter((part) => !drives.includes(part));
  if (drives.length > 1 || masks.length > 1) {
    throw parameterError("DIR takes one mask and one drive");
  }
  return { mask: masks[0] ?? "", drive: driveOf(drives[0]) };
}

export const DIR_PARAMETERS = ["A", "I", "P", "R", "S"] as const;
type Request = Arguments<(typeof DIR_PARAMETERS)[number]>;

/** In the order in which they are listed. */
export function* selectFiles(
  session: Session,
  { words, parameters }: Request,
): Task<{ heading: string; files: FileEntry[]; geometry: Geometry }> {
  const { mask, drive } = readTarget(words);
  const matches = matcherOf(mask);
  const isWanted = ({ isSystem, isInvisible }: FileEntry): boolean =>
    isSystem ? parameters.isOn("S") : !isInvisible || parameters.isOn("I");

  const { directory } = yield* session.drives.open(drive);
  const files = [...directory.files, ...(parameters.isOn("R") ? directory.killedFiles : [])]
    .filter((file) => isWanted(file) && matches(file.name))
    .sort((one, other) => (one.name < other.name ? -1 : 1));
  return { heading: headingOf(drive, directory), files, geometry: directory.geometry };
}

export function* showListing(
  session: Session,
  headings: readonly string[],
  lines: readonly string[],
  prints: boolean,
): Task<void> {
  const { console, display } = session;
  if (prints) {
    return yield* showAndPrint(session, [...headings, ...lines]);
  }
  yield* console.printLines(headings);
  yield* showInPages(console, lines, display.ram.rows - LINES_BESIDE_FILES);
}

export function* listFiles(session: Session, request: Request): Task<void> {
  const { parameters } = request;
  const { heading, files } = yield* selectFiles(session, request);
  const headings = [heading, ...(parameters.isOn("A") ? [DETAIL_HEADINGS] : [])];
  const lines = parameters.isOn("A")
    ? files.map(detailsOf)
    : inColumns(files.map(markedName), NAME_WIDTH, session.display.ram.columns);
  yield* showListing(session, headings, lines, parameters.isOn("P"));
}

export function dir(session: Session, tail: string): Task<void> {
  return listFiles(session, readArguments(tail, 2, DIR_PARAMETERS));
}

function* showAndPrint(session: Session, lines: readonly string[]): Task<void> {
  for (const line of lines) {
    if (yield* session.console.isInterrupted()) {
      return;
    }
    yield* session.console.printLine(line);
    yield* printLine(session, line);
  }
}

function freeLine(title: string, files: number, granules: string, kilobytes: number): string {
  const space = `${granules.padStart(10)} ${kilobytes.toFixed(2).padStart(9)} K`;
  return `${title.padEnd(20)} ${String(files).padStart(4)} files ${space}`;
}

export function* free(session: Session): Task<void> {
  const total = { files: 0, kilobytes: 0 };
  for (const { drive, directory } of yield* session.drives.openAll()) {
    if (session.drives.dct(drive).physical !== SYSTEM_DISK_DRIVE) {
      const files = directory.freeSlots().length;
      const kilobytes = freeKilobytes(directory);
      const granules = `${directory.freeGranules().length} grans`;
      yield* session.console.printLine(
        freeLine(`${drive} ${labelOf(directory)}`, files, granules, kilobytes),
      );
      total.files += files;
      total.kilobytes += kilobytes;
    }
  }
  yield* session.console.printLine(freeLine("Total free", total.files, "", total.kilobytes));
}
