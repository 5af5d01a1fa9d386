// COPY: one file, with its date, record length and protection.
import {
  fileNameOf,
  Level,
  passwordHash,
  type Attributes,
  type FileEntry,
  type Filespec,
} from "#disk-store/formats/multidos/index";
import type { Task } from "#task";
import { driveOf, filespecOf } from "../dos/arguments.ts";
import { CommandError } from "../dos/errors.ts";
import type { Session } from "../session.ts";

/** A $ asked for diskettes to be swapped in drive 0, which is never needed. */
const SYNTAX = /^\$?\s*(?:(:?\d'?)\s+)?\$?\s*(#)?\s*([^\s#$]\S*)(?:\s+(?:TO\s+)?(\S+))?$/i;
const DRIVE_ALONE = /^:?\d'?$/;

interface Request {
  readonly from: Filespec;
  readonly to: Filespec;
  readonly redates: boolean;
}

function requestOf(session: Session, tail: string): Request {
  const [, driveWord, redates, fromWord, toWord] = SYNTAX.exec(tail) ?? [];
  if (fromWord === undefined || (toWord ?? driveWord) === undefined) {
    throw new CommandError("Use: COPY [#]file1[:d] [TO] [file2][:d]");
  }
  const drive = driveWord === undefined ? undefined : driveOf(driveWord);
  const from = filespecOf(session, fromWord);
  const named = (word: string): Filespec =>
    DRIVE_ALONE.test(word) ? { ...from, drive: driveOf(word) } : filespecOf(session, word);
  const to = toWord === undefined ? from : named(toWord);
  return {
    from: { ...from, drive: from.drive ?? drive },
    to: { ...to, drive: to.drive ?? drive },
    redates: redates !== undefined,
  };
}

/** A file that is there keeps its protection. A new one has the source's, or its own password. */
function attributesOf(
  { from, to }: Request,
  source: FileEntry,
  isNew: boolean,
): Partial<Attributes> {
  if (!isNew) {
    return { date: source.date, recordLength: source.recordLength };
  }
  const hash = passwordHash(to.password);
  const hasOwnPassword = to.password !== undefined && to.password !== from.password;
  return hasOwnPassword ? { ...source, updateHash: hash, accessHash: hash } : source;
}

export function* copy(session: Session, tail: string): Task<void> {
  const { files } = session;
  const request = requestOf(session, tail);
  const { disk, entry } = yield* files.require(request.from, Level.read);
  const data = yield* disk.openEntry(entry).read();
  const existing = yield* files.find(request.to);
  if (existing?.disk === disk && fileNameOf(request.to) === entry.name && !request.redates) {
    throw new CommandError("That would copy the file onto itself.");
  }
  const attributes = attributesOf(request, entry, !existing);
  const date = request.redates ? files.today() : entry.date;
  yield* files.write(request.to, data, { ...attributes, date });
}
