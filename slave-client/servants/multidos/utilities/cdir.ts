// CDIR: wipes the directory records that no file is using.
import type { Task } from "#task";
import { driveOf, readArguments } from "../dos/arguments.ts";
import type { Session } from "../session.ts";
import { counted } from "./disk-questions.ts";
import { openForWriting } from "./open-disks.ts";

export function* cdir(session: Session, tail: string): Task<void> {
  const disk = yield* openForWriting(session, driveOf(readArguments(tail, 1).words[0]));
  const { killedFiles } = yield* disk.refresh();
  yield* disk.clearKilled();
  yield* session.console.printLine(`${counted(killedFiles.length, "killed file")} wiped.`);
}
