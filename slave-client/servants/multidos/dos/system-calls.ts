// The entry points that start and end commands.
import type { Task } from "../../../../disk-store/formats/task.ts";
import { hexWord } from "../../../hex.ts";
import { Opcode } from "../machine/resident.ts";
import type { ResidentRoutine, Session } from "../session.ts";
import { runPrompt } from "./prompt.ts";
import { supervise } from "./supervisor.ts";
import { readText } from "./text.ts";

function leaveProgram({ programs, machine, at }: Session): void {
  programs.exit();
  machine.jump(at.DOS);
}

function* executeAtHl({ machine, memory, execute }: Session): Task<void> {
  const start = machine.registers.hl;
  const line = readText(memory, start);
  yield* execute(line);
  machine.registers.hl = start + line.length + 1;
}

/** Address 0, where a call into ROM that we lack also ends up. */
function* restart(session: Session): Task<void> {
  const { machine, memory, model, resident, display } = session;
  const called = memory.readWord(machine.registers.sp) - 1;
  const isInRom = called >= model.romArea.start && called < model.romArea.end;
  if (!isInRom || memory.readByte(called) !== Opcode.restart0) {
    return model.hasRom ? machine.jump(resident.addressOf("reboot")) : supervise(session);
  }
  // The program may have loaded over the DOS, so neither the DCBs nor the prompt can be trusted.
  const message = `\rThe program called ${hexWord(called)}H, a ROM routine that this system lacks.\rPress any key to reboot.\r`;
  [...message].forEach((character) => display.driver.put(character.charCodeAt(0)));
  Object.assign(machine.registers, { iff1: 0, iff2: 0 });
  yield* machine.keyboard.read();
  machine.jump(resident.addressOf("reboot"));
}

export const SYSTEM_CALLS: Readonly<Record<string, ResidentRoutine>> = {
  DOS: (session) => runPrompt(session),
  TODOS: leaveProgram,
  ABORT: leaveProgram,
  EXEC: executeAtHl,
  restart,
  nothing: () => undefined,
};
