// OLAY1 and OLAY2 (MDZ/OS manual §2.4, §2.5). Each takes the next command as its file's name.
import { readBytes, sizeOf } from "#disk-store/formats/microdoz/density";
import { FileType, type Entry } from "#disk-store/formats/microdoz/directory";
import type { Task } from "#task";
import { recogniseCrt } from "../../../crt/index.ts";
import { Arguments } from "../commands/arguments.ts";
import { sequenceAt } from "../console.ts";
import { invalid } from "../errors.ts";
import { Configure, IO_SECTION, IO_SECTION_SIZE, IoRoutine } from "../memory-map.ts";
import type { MicroDoz } from "../microdoz.ts";

const CRT_PART_SIZE = 0x80;
const RELATIVE_JUMP = 0x18;

interface Overlay {
  readonly entry: Entry;
  readonly bytes: Uint8Array;
}

function* readOverlay({ commandBuffer, files }: MicroDoz): Task<Overlay> {
  const args = new Arguments(commandBuffer.arguments || commandBuffer.takeNextCommand());
  const file = args.fileName();
  args.end();
  const { volume, entry } = (yield* files.findProgram(file)) ?? (yield* files.find(file));
  const bytes = yield* readBytes(volume, entry, Math.min(sizeOf(entry), IO_SECTION_SIZE));
  return { entry, bytes };
}

function notAnOverlay({ name }: Entry): Error {
  return invalid(`${name} is not an overlay, such as Z19 or SLVIOX`);
}

function hasJumpTable(bytes: Uint8Array): boolean {
  return bytes[IoRoutine.input - IO_SECTION] === RELATIVE_JUMP;
}

export function* overlayCrt(doz: MicroDoz): Task<void> {
  const { machine, executive } = doz;
  const { entry, bytes } = yield* readOverlay(doz);
  const { name, type, detail } = entry;
  // A CRT file may be the configure block alone, if its GO address says so.
  if (!hasJumpTable(bytes) && !(type === FileType.machineCode && detail === IO_SECTION)) {
    throw notAnOverlay(entry);
  }
  machine.memory.write(IO_SECTION, bytes.subarray(0, CRT_PART_SIZE));
  const clearScreen = sequenceAt(machine, Configure.clearScreen);
  const cursorPrefix = sequenceAt(machine, Configure.cursorPrefix);
  const crt = clearScreen && cursorPrefix && recogniseCrt(clearScreen, cursorPrefix);
  // Only the file's name tells apart two CRTs that clear and address alike.
  if (crt === "viewpoint" && name === "ITUBE") {
    executive.selectCrt("intertube");
  } else if (crt === "auto" && name === "ADM3A") {
    executive.selectCrt("adm3a");
  } else if (crt) {
    executive.selectCrt(crt);
  }
}

export function* overlayIo(doz: MicroDoz): Task<void> {
  const { machine } = doz;
  const { entry, bytes } = yield* readOverlay(doz);
  // Anything else would leave the user with no keyboard and no screen.
  if (!hasJumpTable(bytes)) {
    throw notAnOverlay(entry);
  }
  machine.memory.write(IO_SECTION + CRT_PART_SIZE, bytes.subarray(CRT_PART_SIZE));
  yield* machine.call(IoRoutine.initialise);
}
