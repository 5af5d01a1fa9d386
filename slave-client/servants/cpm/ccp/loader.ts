// Reads a command's program: NAME.COM from its drive, @NAME from SYSTEM, or else NAME.COM
// from the search path.
import { RECORD_SIZE } from "#disk-store/formats/cpm/geometry";
import { bytesOf } from "#protocol";
import { started, type Task } from "#task";
import type { Executive } from "../../../executive/executive.ts";
import type { Memory } from "../../../z80/index.ts";
import { Call } from "../bdos/calls.ts";
import { ignoringDiskErrors } from "../bios/mounts.ts";
import { Fcb, FCB_SIZE, SECOND_NAME } from "../files/fcb.ts";
import { Address, LARGE_MAP } from "../memory-map.ts";
import type { Program } from "../program.ts";
import { CommandLine } from "./command-line.ts";

const SYSTEM_COMMAND_MARK = "@";

export interface ProgramFile {
  /** Of one that is too large for any map, only enough to show that it is. */
  readonly bytes: Uint8Array;
  /** These call the executive, which only the documented map has. */
  readonly isFromSystem: boolean;
}

function* readProgram(program: Program, fcb: Fcb): Task<Uint8Array> {
  const bytes = new Uint8Array(LARGE_MAP.bdos - Address.program + RECORD_SIZE);
  let length = 0;
  while (length < bytes.length) {
    const record = yield* program.read(fcb);
    if (!record) {
      break;
    }
    bytes.set(record, length);
    length += RECORD_SIZE;
  }
  return bytes.subarray(0, length);
}

export function* findProgram(
  executive: Executive,
  program: Program,
  command: Fcb,
): Task<ProgramFile | undefined> {
  const name = SYSTEM_COMMAND_MARK + command.fileName;
  const reading = ignoringDiskErrors(executive.drives.readSystemFile(name));
  // A likely one comes in the round trip that looks for NAME.COM.
  const isBuiltIn = executive.drives.hadSystemFile(name);
  const systemCommand = isBuiltIn ? started(reading) : reading;
  // Naming the drive keeps the search path out, so that nobody's file takes a built-in command's place.
  const drive = isBuiltIn ? (yield* program.driveOf(command)) + 1 : command.drive;
  const fcb = Fcb.named(drive, `${command.fileName}.COM`);
  if (yield* program.succeeds(Call.open, fcb)) {
    return { bytes: yield* readProgram(program, fcb), isFromSystem: false };
  }
  const file = yield* systemCommand;
  return file && { bytes: file.data, isFromSystem: true };
}

/** Leaves the command's tail at 0080H, and its first two names at 005CH and 006CH. */
export function passArguments(memory: Memory, rest: string): void {
  const line = new CommandLine(rest);
  const names = new Uint8Array(FCB_SIZE);
  names.set(line.takeName().bytes);
  names.set(line.takeName().bytes.subarray(0, SECOND_NAME), SECOND_NAME);
  memory.write(Address.defaultFcb, names);
  const tail = rest.replace(/^\S*/, "");
  memory.write(Address.defaultDma, [tail.length, ...bytesOf(tail), 0]);
}
