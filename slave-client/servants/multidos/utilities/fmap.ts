// FMAP: the GAT as a picture, with a group of granules for each track.
import {
  GranuleTable,
  numbersFrom,
  systemGranules,
  type Directory,
} from "#disk-store/formats/multidos/index";
import type { Task } from "#task";
import { inColumns } from "../commands/columns.ts";
import { printPages, sendToPrinter } from "../dialogue.ts";
import { driveOf } from "../dos/arguments.ts";
import { CommandError } from "../dos/errors.ts";
import type { Session } from "../session.ts";
import { openDisk } from "./open-disks.ts";

const SYNTAX = /^(:?\d+'?)?\s*(P)?\s*(D)?$/i;
const LEGEND = ". free   X in use   D directory   L locked out";
const TRACKS_PER_LINE = 6;

function mapOf({ gat, geometry }: Directory): string[] {
  const { cylinders, granulesPerCylinder } = geometry;
  const assigned = new GranuleTable(gat, "assigned", geometry);
  const lockedOut = new GranuleTable(gat, "lockedOut", geometry);
  const { directory } = systemGranules(geometry);
  const symbolOf = (granule: number): string => {
    if (directory.includes(granule)) {
      return "D";
    }
    if (lockedOut.has(granule)) {
      return "L";
    }
    return assigned.has(granule) ? "X" : ".";
  };
  const tracks = numbersFrom(0, cylinders).map((track) =>
    numbersFrom(track * granulesPerCylinder, granulesPerCylinder)
      .map(symbolOf)
      .join(""),
  );
  const width = granulesPerCylinder + 1;
  return inColumns(tracks, width, TRACKS_PER_LINE * width).map((line, index) => {
    const first = index * TRACKS_PER_LINE;
    const ends = [first, Math.min(first + TRACKS_PER_LINE, cylinders) - 1];
    return `${ends.map((track) => String(track).padStart(2, "0")).join("-")}  ${line}`;
  });
}

export function* fmap(session: Session, tail: string): Task<void> {
  const [isWellFormed, driveWord, prints, doubleSpaces] = SYNTAX.exec(tail) ?? [];
  if (isWellFormed === undefined) {
    throw new CommandError("Use: FMAP [:d] [P][D]");
  }
  const drive = driveOf(driveWord);
  const directory = yield* (yield* openDisk(session, drive)).refresh();
  const { name, date } = directory.label;
  const lines = [`Drive ${drive}  ${name}  ${date}`, LEGEND, ...mapOf(directory)];
  if (!prints) {
    return yield* printPages(session, lines);
  }
  yield* session.console.printLines(lines);
  yield* sendToPrinter(session, doubleSpaces ? lines.flatMap((line) => [line, ""]) : lines);
}
