import type { Task } from "#task";
import type { TimedLoops } from "../../../board/waiting/timed-loops.ts";
import type { Line, LineOptions, Session } from "../../multidos/index.ts";
import { keyOf } from "../../trs80/index.ts";
import type { HostKeyboard } from "../host.ts";

export class BoardKeyboard implements HostKeyboard {
  readonly #session: Session;
  readonly #polls: TimedLoops;

  constructor(session: Session) {
    this.#session = session;
    this.#polls = session.machine.judge.watchTime(session.model.tStatesPerMs);
  }

  get isScripted(): boolean {
    const { machine, doFiles } = this.#session;
    const isPasting = machine.keyboard.isNextPasted || machine.keyboard.hasPastedText;
    return isPasting || doFiles.isActive || !machine.video.takesFrames;
  }

  /** The program has printed or drawn something. */
  noteActivity(): void {
    this.#polls.noteActivity();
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
      yield* this.#polls.noteEmptyPoll();
    } else {
      this.#polls.noteKey();
    }
    return key;
  }
}
