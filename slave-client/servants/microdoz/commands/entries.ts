// The commands that change a directory: CR, TY, DE, RE, RO, WE, SS and NS (MicroDoZ manual §2.7-2.15).
import { RefusedError } from "#disk-store/formats/errors";
import {
  checkNotSystem,
  checkUnprotected,
  withNewFile,
} from "#disk-store/formats/microdoz/changes";
import { sizeOf } from "#disk-store/formats/microdoz/density";
import {
  FileType,
  MAX_FILE_TYPE,
  withEntry,
  withoutEntry,
  type Entry,
} from "#disk-store/formats/microdoz/directory";
import { hasWildCard, matchEntries, newName } from "#disk-store/formats/microdoz/names";
import { BLOCK_SIZE } from "#disk-store/formats/north-star-block";
import { SEGMENT_FILE_NAME, SYSTEM_SEGMENT } from "#disk-store/formats/segment-file";
import type { Task } from "#task";
import { invalid } from "../errors.ts";
import type { FileName } from "../files.ts";
import type { MicroDoz } from "../microdoz.ts";
import { MAX_WORD } from "./arguments.ts";
import type { Command, Invocation } from "./command.ts";

const MAX_BLOCKS = 2 * MAX_WORD;
const MAX_PROGRAM_BLOCKS = 0xff;

/** Changes every file that the name stands for, or none if `change` refuses any. */
function* changeEach(
  { files }: MicroDoz,
  file: FileName,
  change: (directory: Uint8Array, entry: Entry) => Uint8Array,
): Task<void> {
  yield* files.change(file.drive ?? files.defaultDrive, (directory) =>
    files.match(directory, file).reduce((changed, entry) => change(changed, entry), directory),
  );
}

export function isSegmentFile({ executive }: MicroDoz, drive: number, name: string): boolean {
  const isSystem = executive.drives.status(drive)?.segmentName === SYSTEM_SEGMENT.name;
  return isSystem && name === SEGMENT_FILE_NAME;
}

/** A slip of the hand must not cost every segment. A program is trusted to know its business. */
function checkRemovable({ doz, caller }: Invocation, file: FileName, entry: Entry): void {
  checkUnprotected(entry);
  if (caller === "user" && isSegmentFile(doz, file.drive ?? doz.files.defaultDrive, entry.name)) {
    throw new RefusedError(
      "forbidden",
      `${entry.name} is the record of every segment, and is kept`,
    );
  }
}

export function* createFile({ doz, args }: Invocation): Task<void> {
  const { name, drive = doz.files.defaultDrive } = args.fileName();
  const blocks = args.decimal("size", 0, MAX_BLOCKS);
  const address =
    args.skip(",") || args.hasNumber ? args.decimal("disk address", 0, MAX_WORD) : undefined;
  const doubleDensity = args.isDoubleDensity();
  args.end();
  const { attribute } = doz.files;
  const file = { name, blocks, address, doubleDensity, attribute, type: FileType.plain };
  yield* doz.files.change(drive, (directory, volume) => withNewFile(volume, directory, file));
}

/** A file that becomes a program is taken to be full, so that all of it is loaded. */
function detailFor(entry: Entry, type: number): number {
  const becomesProgram = type === FileType.bazicProgram && entry.type !== type;
  return becomesProgram ? Math.min(sizeOf(entry) / BLOCK_SIZE, MAX_PROGRAM_BLOCKS) : entry.detail;
}

export function* typeFile({ doz, args }: Invocation): Task<void> {
  const file = args.fileName();
  const type = args.decimal("type", 0, MAX_FILE_TYPE);
  const goAddress = type === FileType.machineCode ? args.hex("GO address") : undefined;
  args.end();
  yield* changeEach(doz, file, (directory, entry) => {
    checkNotSystem(entry);
    return withEntry(directory, { ...entry, type, detail: goAddress ?? detailFor(entry, type) });
  });
}

export function* deleteFile(invocation: Invocation): Task<void> {
  const { doz, args, caller } = invocation;
  const file = args.fileName();
  args.end();
  if (caller === "user" && hasWildCard(file.name)) {
    const directory = yield* doz.files.directory(file.drive ?? doz.files.defaultDrive);
    const entries = doz.files.match(directory, file);
    entries.forEach((entry) => checkRemovable(invocation, file, entry));
    if (entries.length > 1) {
      yield* doz.confirm(`DELETE ${entries.length} FILES`);
    }
  }
  yield* changeEach(doz, file, (directory, entry) => {
    checkRemovable(invocation, file, entry);
    return withoutEntry(directory, entry);
  });
}

export function* renameFile(invocation: Invocation): Task<void> {
  const { files } = invocation.doz;
  const { args } = invocation;
  const name = newName(args.name());
  const old = args.fileName();
  args.end();
  yield* files.change(old.drive ?? files.defaultDrive, (directory) => {
    const [entry, ...others] = files.match(directory, old);
    if (others.length > 0) {
      throw invalid(`${old.name} stands for more than one file`);
    }
    checkRemovable(invocation, old, entry);
    if (matchEntries(withoutEntry(directory, entry), name, files.attribute).length > 0) {
      throw new RefusedError("exists", `${name} exists already`);
    }
    return withEntry(directory, { ...entry, name, attribute: files.attribute });
  });
}

export function setFlags(flags: Partial<Pick<Entry, "readOnly" | "system">>): Command {
  return function* ({ doz, args }) {
    const file = args.fileName();
    args.end();
    yield* changeEach(doz, file, (directory, entry) =>
      withEntry(directory, { ...entry, ...flags }),
    );
  };
}
