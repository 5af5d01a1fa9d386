// WELCOME, HELP and ASSIGN: what a newcomer needs at the prompt.
import type { Task } from "#task";
import {
  describeDrives,
  runAssignCommand,
  type DriveStyle,
} from "../../../executive/assign-command.ts";
import type { MicroDoz } from "../microdoz.ts";

const DRIVE_STYLE: DriveStyle = { kind: "microdoz", label: (drive) => `  ${drive}` };

const HELP = `\
LI [#dev] [drive] [,A*C]    list files       DD drive      default drive
CR name blocks              create a file    DE name       delete a file
RE new old                  rename a file    TY name type [GO address]
LF name address             load a file      SF name address   save it
RD sector address blocks    read the disk    WR ...        write the disk
GO name, or just the name   run a program    JP address    run from memory
RO name, WE name            protect, or not  SS name, NS name  system, or not
OD dev, ID dev              output, input    AF number     attribute field
IN [drive]                  erase a disk     CL            clear the screen

NAME,2 is a file on drive 2. Put \\ between commands. Control-G recalls a line.

BOOTCPM    start CP/M              ASSIGN     show or change the drives
COPYFILE   copy files              ICOPY      copy a whole drive
COMPACT    win back free space     FORMATFD   format a floppy
M2D00M     the monitor             DOS2000    run North Star programs
SPOOL      print jobs              WHO, SEND  other terminals
UNERASE    bring back what was deleted or saved over
BAZIC10    the BASIC               EXIT       reboot, back to the menu
MULTIDOS   start the TRS-80        LI 5       list every program on SYSTEM`;

function* printLines({ console }: MicroDoz, lines: readonly string[]): Task<void> {
  for (const line of lines) {
    yield* console.printLine(line);
  }
}

export function* welcome(doz: MicroDoz): Task<void> {
  const { executive } = doz;
  const { accountName, slave } = executive.user ?? (yield* executive.identify(0));
  yield* printLines(doz, [
    `Welcome to mdzos, ${accountName}. This is MicroDoZ, on slave ${slave}. Your drives:`,
    "",
    ...(yield* describeDrives(executive, DRIVE_STYLE)),
    "",
    "HELP lists the commands. EXIT returns to the menu.",
    "",
  ]);
}

export function help(doz: MicroDoz): Task<void> {
  return printLines(doz, HELP.split("\n"));
}

export function* assign(doz: MicroDoz): Task<void> {
  const { executive, commandBuffer } = doz;
  yield* printLines(doz, yield* runAssignCommand(executive, DRIVE_STYLE, commandBuffer.arguments));
}
