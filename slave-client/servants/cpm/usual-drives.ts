// The slave's disk table, as CP/M wants it.
import { LOGICAL_DRIVES } from "#protocol";
import type { DriveStyle } from "../../executive/assign-command.ts";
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
