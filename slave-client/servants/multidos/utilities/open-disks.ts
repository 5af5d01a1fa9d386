// Disks as the utilities open them.
import { DosCode, DosError, type Disk } from "#disk-store/formats/multidos/index";
import type { Task } from "#task";
import { CommandError } from "../dos/errors.ts";
import type { Session } from "../session.ts";

export function* openDisk({ drives }: Session, drive: number): Task<Disk> {
  return (yield* drives.open(drive)).disk;
}

/** Refuses at once, so that nobody answers questions for nothing. */
export function* openForWriting(session: Session, drive: number): Task<Disk> {
  const disk = yield* openDisk(session, drive);
  if (disk.isWriteProtected) {
    throw new DosError(DosCode.writeProtected);
  }
  return disk;
}

/** Two drive numbers may lead to one disk, and a move from one to the other would lose its files. */
export function* requireTwoDisks({ drives }: Session, from: number, to: number): Task<void> {
  if ((yield* drives.disk(from)) === (yield* drives.disk(to))) {
    throw new CommandError("The source and the destination are the same disk.");
  }
}
