// BACKUP: a file at a time, so that the disks may differ in size. The whole source is read, and the
// copy is rehearsed in memory, before the destination is touched.
import { MemoryVolume } from "#disk-store/formats/memory-volume";
import {
  BLANK,
  Disk,
  DOS_SECTOR_SIZE,
  DosCode,
  dosSectorOf,
  isDosError,
  numbersFrom,
  SECTORS_PER_VOLUME_SECTOR,
  TABLE_SECTORS,
  type Directory,
} from "#disk-store/formats/multidos/index";
import {
  ordinaryFiles,
  type DiskContents,
  type WholeFile,
} from "#disk-store/formats/multidos/whole-files";
import type { Task } from "#task";
import { heedBreak, showTitle } from "../dialogue.ts";
import { driveOf } from "../dos/arguments.ts";
import { CommandError, linesOfFailure } from "../dos/errors.ts";
import type { Session } from "../session.ts";
import { askDrive, askToReformat, counted } from "./disk-questions.ts";
import { openDisk, openForWriting, requireTwoDisks } from "./open-disks.ts";

const SYNTAX = /^(A)?\s*(:?\d'?)?\s*(?:(?:TO|\s|(?=:))\s*(:?\d'?))?$/i;
const CHOICES = "\rY empties it first. N keeps files of other names. Q stops.";

function* readContents(session: Session, disk: Disk): Task<DiskContents> {
  const directory = yield* disk.refresh();
  const files: WholeFile[] = [];
  for (const entry of ordinaryFiles(directory)) {
    yield* heedBreak(session);
    try {
      files.push({
        name: entry.name,
        attributes: entry,
        data: yield* disk.openEntry(entry).read(),
      });
    } catch (error) {
      throw new CommandError(
        [`${entry.name} cannot be read.`, ...linesOfFailure(error)].join("\n"),
      );
    }
  }
  return { label: directory.label, files };
}

function* writeContents(disk: Disk, { label, files }: DiskContents, empties: boolean): Task<void> {
  if (empties) {
    yield* disk.format(label);
  }
  for (const { name, data, attributes } of files) {
    yield* disk.writeFile(name, data, attributes);
  }
}

/** A disk in memory with the same shape and the same directory. */
function* likenessOf({ geometry, bytes }: Directory): Task<Disk> {
  const directorySectors = TABLE_SECTORS + geometry.recordSectors;
  const volume = MemoryVolume.initialised(
    Math.ceil((geometry.granules * geometry.sectorsPerGranule) / SECTORS_PER_VOLUME_SECTOR),
    Math.ceil(directorySectors / SECTORS_PER_VOLUME_SECTOR),
    BLANK,
  );
  const disk = new Disk(volume, { geometry });
  yield* disk.patchDirectory(
    numbersFrom(0, directorySectors).map((sector) => ({
      offset: sector * DOS_SECTOR_SIZE,
      bytes: dosSectorOf(bytes, sector),
    })),
  );
  return disk;
}

function* rehearse(destination: Disk, contents: DiskContents, empties: boolean): Task<void> {
  try {
    yield* writeContents(yield* likenessOf(yield* destination.refresh()), contents, empties);
  } catch (error) {
    if (isDosError(error, DosCode.diskFull, DosCode.directoryFull, DosCode.cannotExtend)) {
      throw new CommandError(`Insufficient tracks to copy all files!\n${error.message}`);
    }
    throw error;
  }
}

export function* backup(session: Session, tail: string): Task<void> {
  const { console } = session;
  const [isWellFormed, isAbsolute, fromWord, toWord] = SYNTAX.exec(tail) ?? [];
  if (isWellFormed === undefined) {
    throw new CommandError("Use: BACKUP [A] [:source] [TO] [:destination]");
  }
  yield* showTitle(session, "disk duplicator");
  const from = fromWord
    ? driveOf(fromWord)
    : yield* askDrive(session, "Which drive contains the source diskette? ");
  const to = toWord
    ? driveOf(toWord)
    : yield* askDrive(session, "Which drive for the destination diskette? ");
  yield* requireTwoDisks(session, from, to);
  const destination = yield* openForWriting(session, to);
  const contents = yield* readContents(session, yield* openDisk(session, from));
  const files = counted(contents.files.length, "file");
  yield* console.printLine(`The source diskette, ${contents.label.name}, has ${files}.`);
  yield* rehearse(destination, contents, true);
  const empties =
    isAbsolute !== undefined ||
    (yield* askToReformat(session, yield* destination.directory(), CHOICES));
  if (!empties) {
    yield* rehearse(destination, contents, false);
  }
  // BREAK is not heeded from here on, since half a backup would be worse than either disk.
  yield* writeContents(destination, contents, empties);
  yield* console.printLine("Completed.");
}
