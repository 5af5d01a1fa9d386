// What the TRS-80 can tell the board's judge about a program that looks for a key and finds none.
import type { ScreenHints } from "../../board/waiting/screen-loops.ts";
import { isDriverBreakCheck, isMatrixBreakCheck } from "./break-check.ts";
import type { Computer } from "./computer.ts";
import { FIRST_GRAPHIC } from "./glyphs.ts";
import { SPACE, type VideoRam } from "./video-ram.ts";

export function screenHints({ machine, memory, model }: Computer, video: VideoRam): ScreenHints {
  return {
    tStatesPerMs: model.tStatesPerMs,
    scrolls: () => video.scrolls,
    picture: () => video.contents(),
    isBlank: () => video.contents().every((code) => code === SPACE || code === FIRST_GRAPHIC),
    isBreakCheck() {
      const { pc, sp } = machine.registers;
      return machine.scheduler.isAtInstruction
        ? isMatrixBreakCheck(memory, pc)
        : isDriverBreakCheck(memory, memory.readWord(sp));
    },
  };
}
