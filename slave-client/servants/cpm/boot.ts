// BOOTCPM, the MicroDoZ program that starts CP/M (MDZ/OS manual §1.1, §3.5):
//
//   BOOTCPM [COLD|WARM] [IO=FILE] [MEMORY=LARGE] [NAMES=HOST] [C=SEGMENT] [command]
import { textOf } from "#protocol";
import { together, type Task } from "#task";
import type { Machine } from "../../board/machine.ts";
import { tryAssignCommand } from "../../executive/assign-command.ts";
import { assignUsualDrives } from "../../executive/boot.ts";
import type { Executive } from "../../executive/executive.ts";
import { Vector, vectorAddress } from "./bios/bios.ts";
import { NEW_LINE, upperCase } from "./characters.ts";
import type { Dialect } from "./dialect.ts";
import { Address } from "./memory-map.ts";
import { MAX_LINE_LENGTH } from "./program.ts";
import type { Session } from "./session.ts";
import { DRIVE_STYLE, hasCpmDrive, NO_DRIVES } from "./usual-drives.ts";

const DEFAULT_OVERLAY_NAME = "CPMIOX";

/** MicroDoZ manual §3.5.1. */
const MICRODOZ_NEXT_SEPARATOR = 30;
const JP = 0xc3;

const ARGUMENTS =
  /^[ \\:]*(?:(COLD|WARM)(?:[ \\]+|$))?((?:(?:IO|MEMORY|NAMES|[A-G])=[^ \\]+(?:[ \\]+|$))*)(.*)$/s;
/** A MicroDoZ file's name may have a drive after it, which is of no use here. */
const SETTING = /(\w+)=([^ ,\\]+)/g;

/** From HL to the end of the line: a CP/M command has colons, where MicroDoZ would end it. */
function* readArguments(machine: Machine): Task<string> {
  const { memory, registers } = machine;
  const [line = ""] = textOf(memory.read(registers.hl, MAX_LINE_LENGTH)).split("\r");
  // This tells MicroDoZ that the rest of the line is not for it.
  registers.c = MICRODOZ_NEXT_SEPARATOR;
  yield* machine.call(Address.bdosJump);
  return upperCase(line.trim());
}

export function* bootCpm(executive: Executive, session: Session, dialect: Dialect): Task<void> {
  const { machine, drives } = executive;
  const { memory } = machine;
  const [, mode, given = "", command = ""] = ARGUMENTS.exec(yield* readArguments(machine)) ?? [];
  const settings = [...given.matchAll(SETTING)].map(
    ([, name = "", value = ""]) => [name, value] as const,
  );
  const {
    IO: overlayName = DEFAULT_OVERLAY_NAME,
    MEMORY: map = "NORMAL",
    NAMES: names = "ANY",
    ...segments
  } = Object.fromEntries(settings);

  function refuse(reason: string): never {
    machine.screen.print(`${NEW_LINE}${reason}${NEW_LINE}`);
    return machine.jump(Address.warmBootJump);
  }

  if (!["NORMAL", "LARGE"].includes(map) || !["ANY", "HOST"].includes(names)) {
    refuse("MEMORY IS NORMAL OR LARGE, AND NAMES IS ANY OR HOST.");
  }
  const [system, overlay] = yield* together(
    [dialect.systemFileName, overlayName].map((name) => drives.readSystemFile(name)),
  );
  if (!system || !overlay) {
    refuse(`${system ? overlayName : dialect.systemFileName} IS NOT ON SYSTEM.`);
  }
  if (overlay.data[0] !== JP) {
    refuse(`${overlayName} IS NOT A CP/M I/O OVERLAY.`);
  }
  if (!hasCpmDrive(executive)) {
    yield* assignUsualDrives(executive, "cpm");
  }
  for (const [drive, segment] of Object.entries(segments)) {
    const outcome = yield* tryAssignCommand(executive, DRIVE_STYLE, `${drive}=${segment}`);
    if (typeof outcome === "string") {
      machine.screen.print(`${NEW_LINE}${outcome}${NEW_LINE}`);
    }
  }
  if (!hasCpmDrive(executive)) {
    refuse(NO_DRIVES);
  }

  // Some programs, dBASE among them, go wrong in memory that is not clear. The trap that is running
  // goes too, so nothing may call Z80 code from here on.
  memory.fill(0, Address.executive, 0);
  memory.write(Address.ccp, system.data.subarray(0, Address.overlay - Address.ccp));
  memory.write(Address.overlay, overlay.data.subarray(0, Address.executive - Address.overlay));
  session.noteLoaded(dialect);
  session.large.isChosen = map === "LARGE";
  session.disks.keepsToHostNames = names === "HOST";
  // MicroDoZ hands over the first colon as its own separator.
  session.turnkey = { command: command.replace("\\", ":"), isAtEveryBoot: mode === "WARM" };
  machine.jump(vectorAddress(Vector.coldBoot));
}
