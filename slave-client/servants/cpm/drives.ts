// The slave's disk table, as CP/M wants it.
import type { Task } from "../../../disk-store/formats/task.ts";
import { LOGICAL_DRIVES, SYSTEM_DRIVE } from "../../../protocol/index.ts";
import { SYSTEM_SEGMENT } from "../../../disk-store/formats/segment-file.ts";
import type { DriveStyle } from "../../executive/assign-command.ts";
import { usualSegments } from "../../executive/boot.ts";
import type { Executive } from "../../executive/executive.ts";
import { driveLabel } from "./characters.ts";

export const NO_DRIVES = "NO CP/M SEGMENT IS OPEN TO YOU.";

export const DRIVE_STYLE: DriveStyle = {
  kind: "cpm",
  label: (logicalDrive) => driveLabel(logicalDrive - 1),
};

export function hasCpmDrive({ drives }: Executive): boolean {
  return LOGICAL_DRIVES.some((logicalDrive) => drives.status(logicalDrive)?.kind === "cpm");
}

/** The account's home and the shared segment, with SYSTEM. Nothing changes if neither can be had. */
export function* assignUsualDrives({ drives, user }: Executive): Task<void> {
  const usual = usualSegments(yield* drives.segments(), user?.accountId ?? 0, "cpm");
  const choices = [usual, ...usual.map((segment) => [segment])];
  for (const segments of choices.filter((choice) => choice.length > 0)) {
    const table = LOGICAL_DRIVES.map(
      (drive) => [drive, drive === SYSTEM_DRIVE ? SYSTEM_SEGMENT : segments[drive - 1]] as const,
    );
    if (yield* drives.assign(new Map(table))) {
      return;
    }
  }
}
