// Brings a command's program into memory: NAME.COM from its drive, @NAME from SYSTEM, or else NAME.COM
// from the search path.
import { RECORD_SIZE } from "#disk-store/formats/cpm/geometry";
import type { WholeFile } from "#disk-store/formats/microdoz/files";
import { bytesOf } from "#protocol";
import { started, type Task } from "#task";
import type { Executive } from "../../../executive/executive.ts";
import type { Memory } from "../../../z80/index.ts";
import { Call } from "../bdos/calls.ts";
import { ignoringDiskErrors } from "../bios/mounts.ts";
import { Fcb, FCB_SIZE, SECOND_NAME } from "../files/fcb.ts";
import { Address } from "../memory-map.ts";
import type { Program } from "../program.ts";
import { CommandLine } from "./command-line.ts";

const SYSTEM_COMMAND_MARK = "@";

export type Loaded = "loaded" | "missing" | "too-large";

function* loadFile(program: Program, fcb: Fcb): Task<Loaded> {
  for (let address: number = Address.program; ; address += RECORD_SIZE) {
    const record = yield* program.read(fcb);
    if (!record) {
      return "loaded";
    }
    if (address + RECORD_SIZE > Address.ccp) {
      return "too-large";
    }
    program.machine.memory.write(address, record);
  }
}

function placeSystemCommand({ machine }: Executive, file: WholeFile | undefined): Loaded {
  if (!file) {
    return "missing";
  }
  if (Address.program + file.data.length > Address.ccp) {
    return "too-large";
  }
  machine.memory.write(Address.program, file.data);
  return "loaded";
}

export function* load(executive: Executive, program: Program, command: Fcb): Task<Loaded> {
  const name = SYSTEM_COMMAND_MARK + command.fileName;
  const reading = ignoringDiskErrors(executive.drives.readSystemFile(name));
  // A likely one comes in the round trip that looks for NAME.COM.
  const isBuiltIn = executive.drives.hadSystemFile(name);
  const systemCommand = isBuiltIn ? started(reading) : reading;
  // Naming the drive keeps the search path out, so that nobody's file takes a built-in command's place.
  const drive = isBuiltIn ? (yield* program.driveOf(command)) + 1 : command.drive;
  const fcb = Fcb.named(drive, `${command.fileName}.COM`);
  if (yield* program.succeeds(Call.open, fcb)) {
    return yield* loadFile(program, fcb);
  }
  return placeSystemCommand(executive, yield* systemCommand);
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
