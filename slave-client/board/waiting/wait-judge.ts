// The one judge of whether a program is waiting for a key. A waiting program is fed pasted text, and
// costs its host nothing. Servants only give hints, each of which is a kind of evidence:
//
//   z80-loops.ts      the Z80's own state, always        stepped-loops.ts  baZic's steps and variables
//   screen-loops.ts   a TRS-80's screen and BREAK key    timed-loops.ts    SUPERBASIC's statements
import { waitUntil, type Task } from "#task";
import type { Cpu } from "../../z80/index.ts";
import type { Alarm } from "../alarm.ts";
import type { BoardClock } from "../board-clock.ts";
import type { Keyboard } from "../keyboard.ts";
import type { Ports } from "../ports/ports.ts";
import type { Scheduler } from "../scheduler.ts";
import type { Rests } from "./rests.ts";
import { ScreenLoops, type ScreenHints } from "./screen-loops.ts";
import { SteppedLoops } from "./stepped-loops.ts";
import { DOZE } from "./thresholds.ts";
import { TimedLoops } from "./timed-loops.ts";
import { Z80Loops } from "./z80-loops.ts";

export interface JudgedParts {
  readonly scheduler: Scheduler;
  readonly keyboard: Keyboard;
  readonly ports: Ports;
  readonly clock: BoardClock;
  readonly alarm: Alarm;
}

export class WaitJudge implements Rests {
  /** Rises with every key taken and every command sent to the master. */
  workDone = 0;
  /** The last run was cut short, because the program only polls. */
  hasStoppedRun = false;

  readonly #parts: JudgedParts;
  readonly #z80: Z80Loops;
  #screen: ScreenLoops | undefined;
  #dozingPolls = 0;

  constructor(cpu: Cpu, parts: JudgedParts) {
    this.#parts = parts;
    this.#z80 = new Z80Loops(cpu, parts.scheduler);
  }

  /** Whether the program wants a key, and has had all that there are. */
  get isWaitingForKey(): boolean {
    const wantsKey = this.#parts.keyboard.isAwaited || this.#isHaltedForKey || this.#isResting;
    return wantsKey && !this.#hasInput;
  }

  /** Whether the program is in a loop that nothing but a key or an interrupt can end. */
  get isAsleep(): boolean {
    return this.#z80.idleness === "asleep";
  }

  /** Whether the program has been expecting a key for a while. */
  get isLingering(): boolean {
    return this.#z80.isLingering;
  }

  /** Whether even the clock's ticks may stop until a key comes. */
  get isProgramParked(): boolean {
    return this.isAsleep && this.#screen?.mayBeParked === true && !this.#hasInput;
  }

  /** How long a program that has been stopped may rest if no key comes. */
  get longestRestMs(): number {
    return this.hasStoppedRun && this.#z80.idleness === "dozing" ? DOZE.restMs : Infinity;
  }

  /** Until the next reset. */
  watchScreen(hints: ScreenHints, hasViewer: boolean): void {
    this.#screen = new ScreenLoops(hints, this.#parts.scheduler, hasViewer);
  }

  watchSteps(numbers: Float64Array): SteppedLoops {
    return new SteppedLoops(this, numbers);
  }

  watchTime(tStatesPerMs: number): TimedLoops {
    return new TimedLoops(this.#parts, this, tStatesPerMs);
  }

  noteProgress(): void {
    this.#z80.noteActivity();
  }

  /** The program has taken a key, or sent a command. */
  noteWork(): void {
    this.workDone++;
    this.noteProgress();
  }

  /** The program has ended by jumping to itself. */
  noteStuck(): void {
    this.#z80.noteAsleep();
  }

  noteEmptyPoll(): void {
    const { keyboard } = this.#parts;
    const verdict = this.#screen?.judge(this.#z80.idleness, this.workDone) ?? "unknown";
    if (verdict === "waiting") {
      this.#z80.noteAsleep();
    } else if (verdict === "working") {
      this.noteProgress();
    } else {
      this.#z80.noteEmptyPoll();
    }
    if (this.#z80.idleness !== "busy" || verdict === "expectant") {
      keyboard.feedLine();
    }
    if (!keyboard.hasKey && this.#isResting) {
      this.#stopRunIfDue();
    }
  }

  /** A program that takes its keys by interrupt never polls. Says whether it has been fed a line. */
  feedIfHalted(): boolean {
    const { keyboard } = this.#parts;
    const isFed = this.#isHaltedForKey && !keyboard.hasKey && keyboard.hasPastedText;
    if (isFed) {
      keyboard.feedLine();
    }
    return isFed;
  }

  *awaitKeyFor(milliseconds: number, isIdle: boolean): Task<void> {
    const { keyboard, alarm } = this.#parts;
    const { hasKey } = keyboard;
    const hasRung = alarm.set(milliseconds);
    keyboard.isAwaited = isIdle;
    yield* waitUntil(() => hasRung() || (!hasKey && this.#hasInput));
    keyboard.isAwaited = false;
    alarm.clear();
    keyboard.feedLine();
  }

  *sleep(milliseconds: number, isIdle: boolean): Task<void> {
    const { keyboard, alarm } = this.#parts;
    keyboard.isAwaited = isIdle;
    yield* alarm.sleep(milliseconds);
    keyboard.isAwaited = false;
  }

  reset(): void {
    this.#screen = undefined;
    this.#parts.keyboard.isAwaited = false;
    this.noteProgress();
  }

  get #hasInput(): boolean {
    return this.#parts.keyboard.hasKey || this.#parts.keyboard.hasPastedText;
  }

  get #isResting(): boolean {
    return this.isAsleep || this.#z80.idleness === "dozing";
  }

  /** Whether the program sleeps, and only a key's interrupt can wake it. */
  get #isHaltedForKey(): boolean {
    const { scheduler, ports } = this.#parts;
    return scheduler.awaitsInterrupt && ports.crt.interruptsOnInput && ports.nextEvent === Infinity;
  }

  #stopRunIfDue(): void {
    if (this.isAsleep || ++this.#dozingPolls >= DOZE.polls) {
      this.#dozingPolls = 0;
      this.hasStoppedRun = true;
      this.#parts.scheduler.endRun();
    }
  }
}
