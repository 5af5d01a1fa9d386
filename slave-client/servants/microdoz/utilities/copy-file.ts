// COPYFILE (MDZ/OS manual §1.3.4).
//
//   COPYFILE OLD,1 NEW,2      one file, under any name
//   COPYFILE A*,1 2           files, to another drive
//   COPYFILE <NAMES,1 2       the files of drive 1 that NAMES lists
//   COPYFILE A*,1 2 REPLACE   without asking about files that are there
import { RefusedError } from "#disk-store/formats/errors";
import { checkNotSystem, checkUnprotected } from "#disk-store/formats/microdoz/changes";
import { readContents } from "#disk-store/formats/microdoz/density";
import type { Entry } from "#disk-store/formats/microdoz/directory";
import { writeWholeFile } from "#disk-store/formats/microdoz/files";
import { decodeNameList } from "#disk-store/formats/microdoz/name-list";
import { matchEntries, newName } from "#disk-store/formats/microdoz/names";
import type { Task } from "#task";
import type { Arguments } from "../commands/arguments.ts";
import { isSegmentFile } from "../commands/entries.ts";
import { invalid } from "../errors.ts";
import type { FileName } from "../files.ts";
import type { MicroDoz } from "../microdoz.ts";
import { count } from "../text.ts";
import { askFor, givenArguments } from "./dialogue.ts";

export interface Copy {
  readonly entries: readonly Entry[];
  readonly from: number;
  readonly to: number;
  /** Without this, each file keeps its name. */
  readonly name?: string;
  readonly replaces: boolean;
}

/** The files of a drive that a file of names lists, and the names that stand for none. */
export function* listedFiles(
  { files }: MicroDoz,
  list: FileName,
  drive: number,
): Task<{ entries: Entry[]; missing: string[] }> {
  const { volume, entry } = yield* files.find(list);
  const names = decodeNameList(yield* readContents(volume, entry));
  const directory = yield* files.directory(drive);
  const matches = (name: string): Entry[] => matchEntries(directory, name, files.attribute);
  return {
    entries: names.flatMap(matches),
    missing: names.filter((name) => matches(name).length === 0),
  };
}

/** The file that a copy under this name would replace. A refusal if it must not be replaced. */
function replacedBy(
  doz: MicroDoz,
  directory: Uint8Array,
  drive: number,
  name: string,
): Entry | undefined {
  const [old] = matchEntries(directory, name, 0);
  if (isSegmentFile(doz, drive, name)) {
    throw new RefusedError("forbidden", `${name} is the record of every segment, and is kept`);
  }
  if (old && matchEntries(directory, name, doz.files.attribute).length === 0) {
    throw new RefusedError("in-use", `${name} on drive ${drive} has another attribute`);
  }
  if (old) {
    checkUnprotected(old);
  }
  return old;
}

export function* copyFiles(doz: MicroDoz, copy: Copy): Task<void> {
  const { files, console } = doz;
  const source = yield* files.open(copy.from);
  const target = yield* files.openToWrite(copy.to);
  const directory = yield* files.directory(copy.to);
  const plan = copy.entries.map((entry) => {
    checkNotSystem(entry);
    const name = copy.name ?? entry.name;
    return { entry, name, old: replacedBy(doz, directory, copy.to, name) };
  });
  let copied = 0;
  for (const { entry, name, old } of plan) {
    if (yield* console.isInterrupted()) {
      throw invalid(`Stopped after ${count(copied, "FILE")}`);
    }
    if (!old || copy.replaces || (yield* doz.agrees(`REPLACE ${name},${copy.to}`))) {
      const data = yield* readContents(source, entry);
      yield* writeWholeFile(target, { ...entry, name: old?.name ?? name, data });
      copied++;
    }
  }
  yield* console.printLine(`${count(copied, "FILE")} COPIED`);
}

function readSource(args: Arguments): FileName & { isList: boolean } {
  return { isList: args.skip("<"), ...args.fileName() };
}

/** A lone digit is a drive. */
function readTarget(args: Arguments): Partial<FileName> {
  return /^ *\d( |$)/.test(args.rest) || args.skip(",") ? { drive: args.drive() } : args.fileName();
}

export function* copyFile(doz: MicroDoz): Task<void> {
  const { files } = doz;
  const args = givenArguments(doz);
  const source = yield* askFor(doz, args, "FILE TO COPY (NAME,DRIVE, OR <LIST,DRIVE)", readSource);
  const target = yield* askFor(doz, args, "COPY TO (NAME,DRIVE, OR A DRIVE)", readTarget);
  const replaces = args.skip("REPLACE");
  args.end();

  const from = source.drive ?? files.defaultDrive;
  const to = target.drive ?? files.defaultDrive;
  const { entries, missing } = source.isList
    ? yield* listedFiles(doz, source, from)
    : { entries: files.match(yield* files.directory(from), source), missing: [] };
  const name = target.name === undefined ? undefined : newName(target.name);
  if (name !== undefined && entries.length > 1) {
    throw invalid(`${entries.length} files cannot all be named ${name}: give a drive alone`);
  }
  if (from === to && (name === undefined || name === entries[0]?.name)) {
    throw invalid("A file cannot be copied onto itself");
  }
  for (const absent of missing) {
    yield* doz.console.printLine(`THERE IS NO FILE ${absent} ON DRIVE ${from}`);
  }
  yield* copyFiles(doz, { entries, from, to, name, replaces });
}
