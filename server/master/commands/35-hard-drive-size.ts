// SETHD (MDZ/OS manual §1.3.4).
import { RefusedError } from "#disk-store/formats/errors";
import { HARD_DRIVE_MEGABYTES, SECTORS_PER_MEGABYTE } from "#disk-store/sqlite/physical-drives";
import { HARD_DRIVES, hardDriveSize } from "#protocol";
import { makeWayOnDrive } from "../sleep/right-of-way.ts";
import type { MasterState } from "../state.ts";
import { refusable, requireOperator } from "./refusable.ts";

function resize(master: MasterState, drive: number, wanted: number): void {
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

export const hardDriveSizeHandler = refusable(hardDriveSize, ({ master, slave, command }) => {
  const { drive, megabytes } = hardDriveSize.read(command);
  if (!HARD_DRIVES.includes(drive)) {
    throw new RefusedError("invalid", `The hard drives are ${HARD_DRIVES.join(", ")}.`);
  }
  if (megabytes !== 0) {
    requireOperator(slave, "set a drive's size");
    resize(master, drive, megabytes);
  }
  const sectors = master.disks.store.drives.sectorsOf(drive);
  hardDriveSize.write(command, { megabytes: sectors / SECTORS_PER_MEGABYTE });
});
