// Adding a hard drive, or giving one another size.
import { RefusedError } from "#disk-store/formats/errors";
import { HARD_DRIVE_MEGABYTES, SECTORS_PER_MEGABYTE } from "#disk-store/sqlite/physical-drives";
import { makeWayOnDrive } from "../sleep/right-of-way.ts";
import type { MasterState } from "../state.ts";

export function resizeDrive(master: MasterState, drive: number, wanted: number): void {
  const megabytes = HARD_DRIVE_MEGABYTES.find((size) => size === wanted);
  if (!megabytes) {
    throw new RefusedError(
      "invalid",
      `The sizes are ${HARD_DRIVE_MEGABYTES.join(", ")} megabytes.`,
    );
  }
  const damage = master.catalogue.damage();
  if (damage) {
    throw new RefusedError("invalid", `No drive can be resized, because ${damage}.`);
  }
  const end = megabytes * SECTORS_PER_MEGABYTE;
  const cutOff = master.catalogue
    .list()
    .find((segment) => segment.drive === drive && segment.offset + segment.sectors > end);
  if (cutOff) {
    throw new RefusedError("in-use", `That would cut off the segment ${cutOff.name}.`);
  }
  makeWayOnDrive(master, drive);
  master.outsideWrites.checkUnlocked(drive);
  master.disks.store.drives.resizeHardDrive(drive, megabytes);
}
