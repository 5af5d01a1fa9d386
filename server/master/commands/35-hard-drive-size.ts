// SETHD (MDZ/OS manual §1.3.4).
import { RefusedError } from "#disk-store/formats/errors";
import { SECTORS_PER_MEGABYTE } from "#disk-store/sqlite/physical-drives";
import { HARD_DRIVES, hardDriveSize } from "#protocol";
import { resizeDrive } from "../segments/drive-sizes.ts";
import { refusable, requireOperator } from "./refusable.ts";

export const hardDriveSizeHandler = refusable(hardDriveSize, ({ master, slave, command }) => {
  const { drive, megabytes } = hardDriveSize.read(command);
  if (!HARD_DRIVES.includes(drive)) {
    throw new RefusedError("invalid", `The hard drives are ${HARD_DRIVES.join(", ")}.`);
  }
  if (megabytes !== 0) {
    requireOperator(slave, "set a drive's size");
    resizeDrive(master, drive, megabytes);
  }
  const sectors = master.disks.store.drives.sectorsOf(drive);
  hardDriveSize.write(command, { megabytes: sectors / SECTORS_PER_MEGABYTE });
});
