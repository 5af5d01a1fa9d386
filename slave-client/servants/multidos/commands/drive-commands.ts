// CONFIG, ASSIGN and CLRDSK.
import type { Task } from "#task";
import { driveOf, readArguments } from "../dos/arguments.ts";
import { CommandError } from "../dos/errors.ts";
import { DRIVE_NUMBERS, SYSTEM_DISK_DRIVE } from "../dos/numbered-drives.ts";
import { parameterError, type Parameters } from "../dos/parameters.ts";
import type { Session } from "../session.ts";
import { saveSettings } from "./saved-settings.ts";

/** Sides, volumes, stepping rate and medium. */
const MECHANICAL = ["SI", "V", "ST", "5", "8", "H"] as const;
const NAMES = ["P", "WP", "WE", "N", "X", ...MECHANICAL] as const;
const STEPPING_RATES = [6, 10, 12, 20, 30];
/** MULTIDOS manual, CLRDSK: what FORMAT leaves on double density. */
const ERASED = [0x6d, 0xb6];

function describe({ drives, executive }: Session, drive: number): string {
  const { isNil, physical, isProtected } = drives.dct(drive);
  if (isNil) {
    return `:${drive}, Nil`;
  }
  const isSystem = physical === SYSTEM_DISK_DRIVE;
  const isReadOnly = physical !== undefined && executive.drives.status(physical + 1)?.readOnly;
  const disk = isSystem ? "the built-in programs" : (drives.segmentName(drive) ?? "no disk");
  return [
    `:${drive}`,
    ...(physical === undefined ? ["MEMDISK"] : [`Physical = ${physical}`, disk]),
    ...(isProtected || isSystem || isReadOnly ? ["write protected"] : []),
  ].join(", ");
}

function configure({ drives }: Session, tail: string): Parameters<(typeof NAMES)[number]> {
  const { words, parameters } = readArguments(tail, 1, NAMES);
  const drive = driveOf(words[0]);
  const physical = parameters.number("P", 0, SYSTEM_DISK_DRIVE);
  const isProtected = parameters.either("WP", "WE");
  parameters.either("P", "N");
  parameters.number("SI", 1, 2);
  parameters.number("V", 1, 2);
  parameters.numberAmong("ST", STEPPING_RATES);
  if (drives.dct(drive).isMemory && (physical !== undefined || parameters.has("N"))) {
    throw parameterError(`drive ${drive} is the MEMDISK`);
  }
  if (physical !== undefined) {
    drives.connect(drive, physical);
  }
  if (parameters.has("N")) {
    drives.dct(drive).makeNil();
  }
  if (isProtected !== undefined) {
    drives.dct(drive).isProtected = isProtected;
  }
  return parameters;
}

/** Only what differs from a plain boot, since a later one may be given other segments. */
function changesToSave({ drives, executive }: Session): string[] {
  return DRIVE_NUMBERS.flatMap((drive) => {
    const { physical, isProtected } = drives.dct(drive);
    if (physical === undefined) {
      const hasDisk =
        drive === SYSTEM_DISK_DRIVE || executive.drives.status(drive + 1)?.kind === "multidos";
      return hasDisk ? [`:${drive} (N)`] : [];
    }
    const isPlain = physical === drive && !isProtected;
    return isPlain ? [] : [`:${drive} (P=${physical},${isProtected ? "WP" : "WE"})`];
  });
}

export function applySavedConfiguration(session: Session, tail: string): void {
  configure(session, tail);
}

export function* config(session: Session, tail: string): Task<void> {
  const { drives, console } = session;
  yield* drives.settle();
  const parameters = configure(session, tail);
  yield* console.printLines(DRIVE_NUMBERS.map((drive) => describe(session, drive)));
  if (MECHANICAL.some((name) => parameters.has(name))) {
    yield* console.printLine("Sides, volumes, steps and sizes only tend physical drives.");
  }
  if (parameters.has("X") && drives.memoryDrive !== undefined) {
    throw new CommandError("Nothing is saved while there is a MEMDISK.");
  }
  if (parameters.has("X")) {
    yield* saveSettings(session, "CONFIG", changesToSave(session));
  }
}

export function* assign({ devices, drives, console }: Session, tail: string): Task<void> {
  yield* devices.saveRoutedFiles();
  yield* console.printLines(yield* drives.assign(tail));
}

export function* clearDisk({ drives }: Session, tail: string): Task<void> {
  const { disk } = yield* drives.open(driveOf(readArguments(tail, 1).words[0]));
  yield* disk.fillFreeGranules(ERASED);
}
