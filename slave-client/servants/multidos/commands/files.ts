// The commands that make, change and remove files.
import {
  DOS_SECTOR_SIZE,
  DosCode,
  DosError,
  dosSectorsFor,
  encodeProgram,
  fileNameOf,
} from "#disk-store/formats/multidos/index";
import { textOf } from "#protocol";
import type { Task } from "#task";
import { filespecOf, readArguments, scanArguments } from "../dos/arguments.ts";
import { CommandError } from "../dos/errors.ts";
import { numberBetween, parameterError } from "../dos/parameters.ts";
import type { Session } from "../session.ts";

const MAX_BYTE = 0xff;
const MAX_TITLE_LENGTH = 12;

export function* append(session: Session, tail: string): Task<void> {
  const { words } = readArguments(tail, 2);
  const [from, to] = [filespecOf(session, words[0]), filespecOf(session, words[1])];
  const source = yield* session.files.open(from);
  const target = yield* session.files.open(to);
  if (source.recordLength !== target.recordLength) {
    throw new CommandError("The files' logical record lengths differ.");
  }
  yield* target.write(target.size, yield* source.read(0, source.size));
  yield* target.close();
}

export function* kill(session: Session, tail: string): Task<void> {
  yield* session.files.kill(filespecOf(session, readArguments(tail, 1).words[0]));
}

export function* rename(session: Session, tail: string): Task<void> {
  const isRedated = tail.startsWith("#");
  const { words } = readArguments(isRedated ? tail.slice(1) : tail, 2);
  const [from, to] = [filespecOf(session, words[0]), filespecOf(session, words[1])];
  const drive = from.drive ?? to.drive;
  if (to.drive !== undefined && to.drive !== drive) {
    throw new DosError(DosCode.improperDrive);
  }
  const changes = isRedated ? { date: session.files.today() } : {};
  yield* session.files.rename({ ...from, drive }, to, changes);
}

export function* restore(session: Session, tail: string): Task<void> {
  const spec = filespecOf(session, readArguments(tail, 1).words[0]);
  if (spec.drive === undefined) {
    throw new DosError(DosCode.improperDrive);
  }
  const name = fileNameOf(spec);
  const { disk } = yield* session.drives.open(spec.drive);
  switch (yield* disk.restore(name)) {
    case "missing":
      throw new DosError(DosCode.fileNotFound);
    case "exists":
      throw new CommandError(`${name} is in the directory already.`);
    case "reassigned":
      throw new CommandError(`The space of ${name} has been reassigned.`);
    case "restored":
  }
}

export function* dump(session: Session, tail: string): Task<void> {
  const { words, parameters } = readArguments(tail, 1, ["START", "END", "TRA", "CIM", "TITLE"]);
  const isImage = parameters.isOn("CIM");
  const spec = filespecOf(session, words[0], isImage ? "CIM" : "CMD");
  const start = parameters.number("START");
  const end = parameters.number("END", start);
  if (start === undefined || end === undefined) {
    throw parameterError("give START and END");
  }
  const data = session.memory.read(start, end + 1 - start);
  const entry = parameters.number("TRA") ?? session.at.TODOS;
  const title = parameters.has("TITLE")
    ? (parameters.text("TITLE") || fileNameOf(spec)).slice(0, MAX_TITLE_LENGTH)
    : undefined;
  const program = { blocks: [{ address: start, data }], entry, title };
  yield* session.files.write(spec, isImage ? data : encodeProgram(program));
}

function patchBytesOf(text: string): Uint8Array {
  const values = text.split(/[;.]/).map((value) => value.trim());
  return Uint8Array.from(values, (value) => numberBetween(value, 0, MAX_BYTE, "a byte"));
}

function findOnce(record: Uint8Array, target: Uint8Array): number {
  const [text, wanted] = [textOf(record), textOf(target)];
  if (!text.includes(wanted)) {
    throw new CommandError("The target is not in that record.");
  }
  if (text.indexOf(wanted) !== text.lastIndexOf(wanted)) {
    throw new CommandError("The target is in that record more than once.");
  }
  return text.indexOf(wanted);
}

export function* patch(session: Session, tail: string): Task<void> {
  const { words, parameters, rest } = scanArguments(tail, ["REC", "BYTE"]);
  const spec = filespecOf(session, words[0]);
  const sector = parameters.number("REC");
  const [, target, replacement = ""] = /^(?:T=(.*)>)?(.*)$/is.exec(rest) ?? [];
  if (sector === undefined || words.length > 1 || replacement === "") {
    throw parameterError("give (REC=n), and then the bytes");
  }
  const bytes = patchBytesOf(replacement);
  const found = yield* session.files.find(spec);
  if (!found) {
    throw new DosError(DosCode.fileNotFound);
  }
  const { disk, entry } = found;
  const file = disk.openEntry(entry);
  if (sector >= dosSectorsFor(file.size)) {
    throw new DosError(DosCode.noRecord);
  }
  const record = Uint8Array.from(yield* file.readSectors(sector, 1));
  const offset =
    target === undefined
      ? (parameters.number("BYTE", 0, MAX_BYTE) ?? 0)
      : findOnce(record, patchBytesOf(target));
  if (offset + bytes.length > DOS_SECTOR_SIZE) {
    throw parameterError("the bytes go past the record's end");
  }
  record.set(bytes, offset);
  yield* file.writeSectors(sector, record);
  yield* disk.flush();
  file.release();
}
