// The commands that start again, or leave.
import type { Task } from "#task";
import { MODEL_NAMES, MODELS, Opcode } from "../../trs80/index.ts";
import { parameterError } from "../dos/parameters.ts";
import type { Command, Session } from "../session.ts";

function* finishOutput({ devices, drives }: Session): Task<void> {
  yield* devices.saveRoutedFiles();
  yield* drives.settle();
  devices.endPrinting();
}

/** AUTO runs at every boot, so one that it has caused would be followed by another. */
function wouldBootForever({ commandLevel, programs }: Session): boolean {
  return commandLevel.isRebooting && programs.depth === 0;
}

function* boot(session: Session, tail: string): Task<void> {
  const name = MODEL_NAMES.find((known) => known === (tail.toLowerCase() || session.model.name));
  if (!name) {
    throw parameterError(`the models are ${MODEL_NAMES.join(", ").toUpperCase()}`);
  }
  if (wouldBootForever(session)) {
    return;
  }
  yield* finishOutput(session);
  session.nextModel = MODELS[name];
  session.machine.jump(session.resident.addressOf("reboot"));
}

function* reset(session: Session): Task<void> {
  const { memory, at, model, devices, drives, clock, commandLevel } = session;
  yield* finishOutput(session);
  devices.routing.unlinkAll();
  devices.routing.unrouteAll();
  clock.tasks.clear();
  clock.isShown = false;
  memory.writeByte(at.DOTIT, Opcode.return);
  // A MEMDISK that is up there must stay out of programs' reach.
  const { memoryDrive } = drives;
  const diskStart = memoryDrive === undefined ? 0 : drives.dct(memoryDrive).memoryAddress;
  const top = diskStart >= model.programStart ? diskStart - 1 : model.topOfMemory;
  memory.writeWord(at.TOPMM, top);
  memory.writeWord(at.MEMTP, top);
  memory.writeWord(at.KIM, at.COMBF);
  commandLevel.last = "";
}

export const RESTART_COMMANDS: Readonly<Record<string, Command>> = {
  BOOT: boot,
  *DEAD(session) {
    const { memory, model } = session;
    if (wouldBootForever(session)) {
      return;
    }
    yield* finishOutput(session);
    // The boot clears what is below.
    memory.fill(model.programStart, model.topOfMemory + 1 - model.programStart, 0);
    session.machine.jump(session.resident.addressOf("reboot"));
  },
  *EXIT(session) {
    yield* finishOutput(session);
    yield* session.executive.reboot();
  },
  RESET: reset,
};
