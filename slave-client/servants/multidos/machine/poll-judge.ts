// What it means when a TRS-80 program looks for a key and finds none. The board's own judgement
// (idle-detector.ts) suits programs that stand still while they wait, which games do not.
//
//   it only looks for BREAK       it is working, unless it comes round to the very same state
//   it has gone on looking        it wants a key, whatever it draws meanwhile
import { sameBytes } from "../../../../disk-store/formats/volume.ts";
import type { PollVerdict } from "../../../board/expansion.ts";
import { isDriverBreakCheck, isMatrixBreakCheck } from "./break-check.ts";
import type { Computer } from "./computer.ts";
import { FIRST_GRAPHIC } from "./glyphs.ts";
import { SPACE, type VideoRam } from "./video-ram.ts";

/** In milliseconds at the machine's own speed. */
const PATIENCE_WHILE_DRAWING = 3000;
/** Longer, since a still screen may belong to a computation that any key would stop. */
const PATIENCE_WHILE_STILL = 30_000;
/** A program that looks less often than this is not waiting all the while. */
const LONGEST_GAP = 1000;
const COMPARISON_INTERVAL = 130;
/** Enough for the board to find a loop, and too few for it to take a computation for a wait. */
const STUDIED_BREAK_CHECKS = 100;

export class PollJudge {
  readonly #computer: Computer;
  readonly #video: VideoRam;
  #breakChecks = 0;
  #lastPoll = 0;
  /** In milliseconds, since the last key or other work. */
  #timeLooking = 0;
  #nextComparison = 0;
  #picture: Uint8Array | undefined;
  #hasDrawn = false;
  #workDone = 0;

  constructor(computer: Computer, video: VideoRam) {
    this.#computer = computer;
    this.#video = video;
  }

  /** With nobody to watch it, a game that wants a key stands still until it gets one. */
  get isProgramParked(): boolean {
    const { keyboard, idleDetector, video } = this.#computer.machine;
    const isAsleep = idleDetector.idleness === "asleep" && !video.takesFrames;
    return isAsleep && this.#isPatienceSpent && !keyboard.hasKey && !keyboard.hasPastedText;
  }

  /** The registers must be current. */
  judge(): PollVerdict {
    const { idleDetector, video } = this.#computer.machine;
    if (this.#isBreakCheck) {
      return this.#judgeBreakCheck();
    }
    this.#breakChecks = 0;
    this.#countTime();
    if (!this.#isPatienceSpent) {
      return "unknown";
    }
    if (!video.takesFrames) {
      return this.#isBetweenPictures ? "unknown" : "waiting";
    }
    return idleDetector.idleness === "busy" ? "expectant" : "unknown";
  }

  get #isPatienceSpent(): boolean {
    return this.#timeLooking >= (this.#hasDrawn ? PATIENCE_WHILE_DRAWING : PATIENCE_WHILE_STILL);
  }

  /** Some games wipe the screen for every picture, and that is no moment to show it. */
  get #isBetweenPictures(): boolean {
    const isBlank = (code: number): boolean => code === SPACE || code === FIRST_GRAPHIC;
    const hasTime = this.#timeLooking < 2 * PATIENCE_WHILE_DRAWING;
    return hasTime && this.#video.contents().every(isBlank);
  }

  get #isBreakCheck(): boolean {
    const { machine, memory } = this.#computer;
    const { pc, sp } = machine.registers;
    return machine.processor.isAtInstruction
      ? isMatrixBreakCheck(memory, pc)
      : isDriverBreakCheck(memory, memory.readWord(sp));
  }

  #judgeBreakCheck(): PollVerdict {
    const { machine } = this.#computer;
    if (machine.idleDetector.idleness === "asleep") {
      this.#breakChecks = 0;
    } else if (++this.#breakChecks > STUDIED_BREAK_CHECKS) {
      machine.noteProgress();
      return "working";
    }
    return "unknown";
  }

  #countTime(): void {
    const { machine } = this.#computer;
    const { tStates } = machine.processor;
    const workDone = machine.workDone + this.#video.scrolls;
    this.#timeLooking += Math.min((tStates - this.#lastPoll) / machine.tStatesPerMs, LONGEST_GAP);
    this.#lastPoll = tStates;
    if (workDone !== this.#workDone) {
      this.#workDone = workDone;
      this.#timeLooking = 0;
      this.#nextComparison = 0;
      this.#picture = undefined;
      this.#hasDrawn = false;
    } else if (!this.#hasDrawn && this.#timeLooking >= this.#nextComparison) {
      this.#comparePicture();
    }
  }

  #comparePicture(): void {
    const picture = this.#video.contents();
    this.#hasDrawn = this.#picture !== undefined && !sameBytes(picture, this.#picture);
    this.#picture = picture;
    this.#nextComparison = this.#timeLooking + COMPARISON_INTERVAL;
  }
}
