// What the utilities do before they put anyone's data at stake.
import { DiskError, RefusedError } from "#disk-store/formats/errors";
import type { Task } from "#task";
import { attempt } from "../errors.ts";
import type { MicroDoz } from "../microdoz.ts";
import { count } from "../text.ts";

/** Does the work with the drive's segment locked to this slave. A reset also ends the lock. */
export function* withSoleUse(doz: MicroDoz, drive: number, work: () => Task<void>): Task<void> {
  const { drives } = doz.executive;
  yield* doz.files.openToWrite(drive);
  const entry = drives.entry(drive);
  if (!(yield* drives.assign(new Map([[drive, { ...entry, exclusive: true }]])))) {
    const { segmentName, otherSlaves } = yield* drives.refresh(drive);
    throw new RefusedError(
      "in-use",
      `${segmentName} is assigned at ${count(otherSlaves, "other slave")}`,
    );
  }
  const failure = yield* attempt(work());
  yield* drives.assign(new Map([[drive, entry]]));
  if (failure) {
    throw new DiskError(failure.code, failure.message);
  }
}

export function checkOperator({ executive }: MicroDoz, reason: string): void {
  if (executive.user?.role !== "operator") {
    throw new RefusedError("forbidden", `Only an operator may ${reason}`);
  }
}
