// Loads /CMD files. One that is damaged, or has no room, changes no memory.
import {
  decodeProgram,
  DosCode,
  DosError,
  isDosError,
  Level,
  type LoadBlock,
} from "#disk-store/formats/multidos/index";
import type { Task } from "#task";
import type { Area, Model } from "../../trs80/index.ts";
import type { FileName } from "../dos/files.ts";
import type { Session } from "../session.ts";

const MEMORY_SIZE = 0x10000;

/** The ROM and the keyboard are no RAM, and on the other models the DOS's traps must stay. */
function areasWithoutRoom(model: Model): readonly Area[] {
  return model.hasRom ? [{ start: 0, end: model.videoStart }] : model.residentAreas;
}

function fits(model: Model, { address, data }: LoadBlock): boolean {
  const end = address + data.length;
  return (
    end <= MEMORY_SIZE &&
    !areasWithoutRoom(model).some((area) => address < area.end && end > area.start)
  );
}

/** Gives the entry point. */
export function placeProgram({ memory, model }: Session, file: Uint8Array): number {
  const { blocks, entry } = decodeProgram(file);
  if (!blocks.every((block) => fits(model, block))) {
    throw new DosError(DosCode.memoryFault);
  }
  blocks.forEach(({ address, data }) => memory.write(address, data));
  return entry;
}

/** Gives the entry point. A program that is only executable loads only `toRun`. */
export function* loadProgram(
  session: Session,
  name: FileName,
  { toRun = false } = {},
): Task<number> {
  try {
    return placeProgram(session, yield* session.files.read(name, toRun ? Level.exec : Level.read));
  } catch (error) {
    throw isDosError(error, DosCode.fileNotFound) ? new DosError(DosCode.programNotFound) : error;
  }
}
