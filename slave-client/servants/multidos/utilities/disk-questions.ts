// What FORMAT, BACKUP, VFU and ZAP all ask.
import {
  DRIVE_COUNT,
  granuleBytes,
  numbersFrom,
  type Directory,
} from "#disk-store/formats/multidos/index";
import { ordinaryFiles } from "#disk-store/formats/multidos/whole-files";
import type { Task } from "#task";
import { askFor, askKey, Cancelled, ENTER, oneOf } from "../dialogue.ts";
import type { Session } from "../session.ts";

export const DRIVE_DIGITS = numbersFrom(0, DRIVE_COUNT).join("");
const KILOBYTE = 1024;

export function describeRoom(directory: Directory): string {
  const bytes = directory.freeGranules().length * granuleBytes(directory.geometry);
  return `${Math.floor(bytes / KILOBYTE)}K is free.`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** A line with 2 or :2 on it. */
export function askDrive(session: Session, prompt: string): Task<number> {
  return askFor(session, prompt, (answer) => {
    const digit = answer.replace(/^:/, "");
    return digit.length === 1 && DRIVE_DIGITS.includes(digit) ? Number(digit) : undefined;
  });
}

/** One keystroke, where ENTER is drive 0. */
export function* askDriveKey(session: Session, prompt: string): Task<number> {
  const key = yield* askKey(session, prompt, DRIVE_DIGITS + ENTER);
  return key === ENTER ? 0 : Number(key);
}

/** True for Y or ENTER, and false for N. Q cancels. */
export function* askToReformat(session: Session, directory: Directory, note = ""): Task<boolean> {
  const { console } = session;
  const { name, date } = directory.label;
  yield* console.printLine(
    `\rDisk contains data: ${counted(ordinaryFiles(directory).length, "file")}.`,
  );
  yield* console.printLine(`The disk name is ${name}, dated ${date}.${note}`);
  const answer = yield* askFor(session, "Re-format this diskette (Y/N/Q)? ", oneOf("YNQ"));
  if (answer === "Q") {
    throw new Cancelled();
  }
  return answer === "Y";
}
