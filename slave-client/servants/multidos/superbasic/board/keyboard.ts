// The keyboard. The board itself sees a loop that only a key can end. This sees the loop that
// counts or stirs RND as it waits, and gives it pasted text, and then no more than its true pace.
import type { Task } from "../../../../../disk-store/formats/task.ts";
import type { Line, LineOptions } from "../../dos/console.ts";
import { keyOf } from "../../machine/keys.ts";
import type { Session } from "../../session.ts";
import type { HostKeyboard } from "../host.ts";

/** More than a program takes to throw away what was typed ahead. */
const POLLS_BEFORE_PASTING = 64;
/** A program that takes longer than a dozen statements between polls is at work. */
const MAX_T_STATES_BETWEEN_POLLS = 150_000;
/** Longer than the delays that programs time by counting polls. */
const QUIET_MS_BEFORE_IDLE = 10_000;
const REST_MS = 100;

export class BoardKeyboard implements HostKeyboard {
  readonly #session: Session;
  #emptyPolls = 0;
  #lastPoll = 0;
  #quietMs = 0;

  constructor(session: Session) {
    this.#session = session;
  }

  get isScripted(): boolean {
    const { machine, doFiles } = this.#session;
    const isPasting = machine.keyboard.isNextPasted || machine.keyboard.hasPastedText;
    return isPasting || doFiles.isActive || !machine.video.takesFrames;
  }

  /** The program has printed or drawn something. */
  noteActivity(): void {
    this.#quietMs = 0;
  }

  readKey(): Task<number> {
    return this.#session.console.readKey();
  }

  readLine(options?: LineOptions): Task<Line> {
    return this.#session.console.readLine(options);
  }

  peekKey(): number {
    return keyOf(this.#session.machine.keyboard.peek() ?? 0);
  }

  isInterrupted(): Task<boolean> {
    return this.#session.console.isInterrupted();
  }

  *pollKey(): Task<number> {
    const key = yield* this.#session.console.scan();
    if (key === 0) {
      yield* this.#noteEmptyPoll();
    } else {
      this.#emptyPolls = 0;
      this.noteActivity();
    }
    return key;
  }

  *#noteEmptyPoll(): Task<void> {
    const { machine, model } = this.#session;
    const elapsed = machine.processor.tStates - this.#lastPoll;
    const isTight = elapsed <= MAX_T_STATES_BETWEEN_POLLS;
    this.#lastPoll = machine.processor.tStates;
    this.#quietMs = isTight ? this.#quietMs + elapsed / model.tStatesPerMs : 0;
    if (++this.#emptyPolls >= POLLS_BEFORE_PASTING) {
      machine.keyboard.feedLine();
    }
    if (this.#quietMs >= QUIET_MS_BEFORE_IDLE + REST_MS && machine.clock.speed === "full") {
      this.#quietMs -= REST_MS;
      yield* machine.awaitKeyFor(REST_MS, true);
    }
  }
}
