// FORMAT: an empty directory and a new label. A segment's tracks and density are not for choosing.
import { LABEL_LENGTH, passwordHash, type Label } from "#disk-store/formats/multidos/index";
import type { Task } from "#task";
import { askFor, askText, Cancelled, showTitle } from "../dialogue.ts";
import { driveOf } from "../dos/arguments.ts";
import { CommandError } from "../dos/errors.ts";
import type { Session } from "../session.ts";
import { askDrive, askToReformat, describeRoom } from "./disk-questions.ts";
import { openForWriting } from "./open-disks.ts";

const SYNTAX = /^(:?\d+'?)?\s*(A)?\s*!?\s*(?:-(.{1,8}))?$/i;
const USUAL_NAME = "* DATA *";
const USUAL_PASSWORD = "PASSWORD";
const DATE = /^(0[1-9]|1[0-2])\/(0[1-9]|[12]\d|3[01])\/\d\d$/;
/** One that a filespec can give. */
const PASSWORD = /^[A-Z][A-Z\d]{0,7}$/;

function* askLabel(session: Session, givenName: string | undefined): Task<Partial<Label>> {
  const today = session.clock.date;
  const namePrompt = `Name of the diskette (default "${USUAL_NAME}")? `;
  const name = givenName ?? (yield* askText(session, namePrompt, LABEL_LENGTH));
  const date = yield* askFor(
    session,
    `Date for the diskette (default ${today})? `,
    (answer) => DATE.exec(answer || today)?.[0],
  );
  const password = yield* askFor(
    session,
    `Master password (default ${USUAL_PASSWORD})? `,
    (answer) => PASSWORD.exec(answer || USUAL_PASSWORD)?.[0],
  );
  return { name: name || USUAL_NAME, date, masterHash: passwordHash(password) };
}

export function* format(session: Session, tail: string): Task<void> {
  const [isWellFormed, driveWord, isAbsolute, name] = SYNTAX.exec(tail) ?? [];
  if (isWellFormed === undefined) {
    throw new CommandError("Use: FORMAT [:d] [A] [-name], with a name of up to 8 characters.");
  }
  yield* showTitle(session, "formatter");
  const drive = driveWord
    ? driveOf(driveWord)
    : yield* askDrive(session, "Which drive contains the diskette to be formatted? ");
  const disk = yield* openForWriting(session, drive);
  const { cylinders, directoryCylinder } = disk.geometry;
  yield* session.console.printLine(
    `Drive ${drive} has ${cylinders} tracks, with the directory on track ${directoryCylinder}.`,
  );
  const label = yield* askLabel(session, name);
  if (!isAbsolute && !(yield* askToReformat(session, yield* disk.refresh()))) {
    throw new Cancelled();
  }
  yield* disk.format(label);
  yield* session.console.printLine(`Completed. ${describeRoom(yield* disk.directory())}`);
}
