// A slave's way to its drives, for the disk controller and for the host's own disk commands.
import { DiskError } from "#disk-store/formats/errors";
import { CARRY, diskAccess, DiskCode } from "#protocol";
import type { Access } from "../access/disk-tables.ts";
import type { Outcome, Request } from "./handler.ts";

export function answerDiskError(command: Uint8Array, error: number): void {
  diskAccess.write(command, { error, flags: CARRY });
}

/** Throws `DiskError` if the slave cannot reach the drive. */
export function reachDrive({ master, slave }: Request, logicalDrive: number): Access {
  const access = master.diskTables.accessTo(slave, logicalDrive);
  if (master.driveLocks.excludes(slave, access.drive)) {
    throw new DiskError(DiskCode.notReady);
  }
  master.writeRules.checkCurrent(access);
  return access;
}

/** Runs `work`, and hands the code of a disk error to `answer`. */
export function catchDiskError<Result = Outcome>(
  request: Request,
  work: () => NoInfer<Result>,
  answer: (code: number, reason: string) => NoInfer<Result>,
): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof DiskError)) {
      throw error;
    }
    if (error.code === DiskCode.checksum || error.code === DiskCode.verify) {
      request.master.log.error({ slave: request.slave.number }, error.message);
    }
    return answer(error.code, error.message);
  }
}
