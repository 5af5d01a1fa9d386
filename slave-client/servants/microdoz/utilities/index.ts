// The built-in programs on SYSTEM, by the name of the trap in each one's file.
import { MENU_SEGMENT_NAME, SYSTEM_SEGMENT } from "#disk-store/formats/segment-file";
import type { BuiltInProgram } from "../microdoz.ts";
import { m2d00m } from "../monitor/m2d00m.ts";
import { compactDrive } from "./compact.ts";
import { copyFile } from "./copy-file.ts";
import { copySystem } from "./copy-system.ts";
import { formatFloppyDisk } from "./format-floppy.ts";
import { formatHardDrive, mapHardDrive } from "./hard-drives.ts";
import { imageCopy } from "./image-copy.ts";
import { overlayCrt, overlayIo } from "./overlays.ts";
import { SHARED_UTILITIES } from "./shared-programs.ts";
import { assign, help, welcome } from "./welcome.ts";

export const UTILITIES: Readonly<Record<string, BuiltInProgram>> = {
  "microdoz.welcome": welcome,
  "microdoz.help": help,
  "microdoz.assign": assign,
  "microdoz.olay1": overlayCrt,
  "microdoz.olay2": overlayIo,
  "microdoz.monitor": m2d00m,
  "microdoz.compact": compactDrive,
  "microdoz.copyfile": copyFile,
  "microdoz.icopy": imageCopy,
  "microdoz.formatfd": formatFloppyDisk,
  "microdoz.formatd": formatHardDrive,
  "microdoz.maphd": mapHardDrive,
  "microdoz.copysys": copySystem(SYSTEM_SEGMENT.name, "SYSFILE"),
  "microdoz.copysys1": copySystem(MENU_SEGMENT_NAME, "SYS1FILE"),
  ...SHARED_UTILITIES,
};
