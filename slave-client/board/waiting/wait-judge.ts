// The one judge of whether a program is waiting for a key. A waiting program is fed pasted text, and
// costs its host nothing. Each kind of evidence has a file, and all share one patience:
//
//   z80-loops.ts       the Z80's own state          printing-loops.ts  the same, across output
//   basic-loops.ts     baZic's and SUPERBASIC's     screen-loops.ts    a TRS-80's screen and BREAK key
import { waitUntil, type Task } from "#task";
import type { Cpu } from "../../z80/index.ts";
import type { Alarm } from "../alarm.ts";
import type { BoardClock } from "../board-clock.ts";
import type { Carrier } from "../carrier.ts";
import type { Keyboard } from "../keyboard.ts";
import type { Ports } from "../ports/ports.ts";
import type { Scheduler } from "../scheduler.ts";
import { BasicLoops, type BasicHints, type BasicJudge } from "./basic-loops.ts";
import { Patience, type Idleness } from "./patience.ts";
import { PrintingLoops } from "./printing-loops.ts";
import { ScreenLoops, type ScreenHints } from "./screen-loops.ts";
import { DOZE, FIRST_LOOK_POLLS, NEXT_KEY_POLLS, Z80_LOOP, type LoopKind } from "./thresholds.ts";
import { Z80Loops } from "./z80-loops.ts";

export interface JudgedParts {
  readonly scheduler: Scheduler;
  readonly keyboard: Keyboard;
  readonly ports: Ports;
  readonly clock: BoardClock;
  readonly alarm: Alarm;
  readonly hasViewer: boolean | undefined;
}

export class WaitJudge implements BasicJudge {
  /** Rises with every key taken and every command sent to the master. */
  workDone = 0;
  /** The last run was cut short, because the program only polls. */
  hasStoppedRun = false;
  readonly patience: Patience;

  readonly #parts: JudgedParts;
  readonly #z80: Z80Loops;
  readonly #printing: PrintingLoops;
  #screen: ScreenLoops | undefined;
  #isBasicAtWork = false;
  /** Since the last key or output. */
  #silentPolls = 0;
  #dozingPolls = 0;

  constructor(cpu: Cpu, parts: JudgedParts) {
    this.#parts = parts;
    this.patience = new Patience(parts.clock, parts.hasViewer ?? false);
    this.#z80 = new Z80Loops(cpu, parts.scheduler, (polls, kind) => this.#ceilingFor(polls, kind));
    this.#printing = new PrintingLoops(cpu);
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

  get isPacedForViewer(): boolean {
    return this.#parts.hasViewer === true && this.#parts.clock.speed === "period";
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

  watchBasic(hints: BasicHints): BasicLoops {
    return new BasicLoops(this, hints);
  }

  excuse(isAtWork: boolean): void {
    this.#isBasicAtWork = isAtWork;
    if (isAtWork) {
      this.#screen?.noteWork();
    }
  }

  feed(): void {
    this.#parts.keyboard.feedLine();
  }

  noteProgress(): void {
    this.#z80.noteActivity();
    this.#printing.noteActivity();
  }

  noteOutput(): void {
    this.#silentPolls = 0;
    this.#z80.noteActivity();
    this.#printing.noteOutput();
    this.patience.noteOutput();
  }

  /** The program has sent a command. */
  noteWork(): void {
    this.workDone++;
    this.patience.noteWork();
    this.noteProgress();
  }

  /** The program has taken a key. */
  noteKey(): void {
    const { keyboard, ports } = this.#parts;
    this.#silentPolls = 0;
    this.patience.noteKey();
    this.noteWork();
    // A TRS-80 paces its keys itself, and a program that takes them by interrupt never asks.
    keyboard.isWithholding = !this.#screen && !ports.crt.interruptsOnInput;
  }

  /** The program has asked for a key, and will do nothing until it has one. */
  notePlainWait(): void {
    this.#isBasicAtWork = false;
    this.patience.notePlainWait();
  }

  /** The program has ended by jumping to itself. */
  noteStuck(): void {
    this.#z80.noteAsleep();
  }

  noteEmptyPoll(): void {
    const { keyboard } = this.#parts;
    const screen = this.#isBasicAtWork ? undefined : this.#screen;
    const verdict = screen?.judge(this.#z80.idleness, this.workDone) ?? "unknown";
    if (verdict === "waiting") {
      this.#z80.noteAsleep();
    } else if (verdict === "working") {
      this.noteProgress();
    } else {
      this.#z80.noteEmptyPoll();
    }
    if (this.isAsleep && this.#z80.polls < Z80_LOOP.expectantPolls) {
      this.patience.notePlainWait();
    }
    if (this.#z80.idleness !== "busy" || verdict === "expectant" || this.#wantsPastedText()) {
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
    const hadKey = keyboard.isKeyShown;
    const hasRung = alarm.set(milliseconds);
    keyboard.isAwaited = isIdle;
    yield* waitUntil(() => hasRung() || (!hadKey && this.#hasInput));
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
    this.notePlainWait();
    this.noteProgress();
  }

  carry(state: Carrier): void {
    state.fields(this, "workDone", "hasStoppedRun");
    this.#isBasicAtWork = state.value("isBasicAtWork", this.#isBasicAtWork);
    this.#silentPolls = state.value("silentPolls", this.#silentPolls);
    this.#dozingPolls = state.value("dozingPolls", this.#dozingPolls);
    state.parts({ patience: this.patience, z80: this.#z80, printing: this.#printing });
    state.parts(this.#screen ? { screen: this.#screen } : {});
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

  /** Machine code on a TRS-80 is timed by its screen instead. */
  #ceilingFor(polls: number, kind: LoopKind): Idleness {
    if (this.#isBasicAtWork) {
      return "busy";
    }
    return this.#screen ? "dozing" : this.patience.spend(polls, kind);
  }

  /** For a program that is not idle. Within a line, little is needed to show that it wants more. */
  #wantsPastedText(): boolean {
    const { keyboard } = this.#parts;
    const isMidLine = ++this.#silentPolls >= NEXT_KEY_POLLS && keyboard.hasKey;
    // The first polls after each output will do, and no poll then has two snapshots to compare.
    const isAfterOutput = this.#z80.polls < FIRST_LOOK_POLLS && !this.#screen;
    return isMidLine || (isAfterOutput && this.#hasInput && this.#printing.hasComeRound());
  }

  #stopRunIfDue(): void {
    if (this.isAsleep || ++this.#dozingPolls >= DOZE.polls) {
      this.#dozingPolls = 0;
      this.hasStoppedRun = true;
      this.#parts.scheduler.endRun();
    }
  }
}
