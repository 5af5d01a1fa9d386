import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import type { BasicLoops } from "../../../board/waiting/basic-loops.ts";
import type { Line, LineOptions, Session } from "../../multidos/index.ts";
import { keyOf } from "../../trs80/index.ts";
import type { HostKeyboard } from "../host.ts";

export class BoardKeyboard implements HostKeyboard {
  readonly #session: Session;
  readonly #polls: BasicLoops;
  #loopPositions = (): number[] => [];

  constructor(session: Session) {
    this.#session = session;
    this.#polls = session.machine.judge.watchBasic({ loopPositions: () => this.#loopPositions() });
  }

  get isScripted(): boolean {
    const { machine, doFiles } = this.#session;
    const isPasting = machine.keyboard.isNextPasted || machine.keyboard.hasPastedText;
    return isPasting || doFiles.isActive || !machine.video.takesFrames;
  }

  /** The program has printed or drawn something. */
  noteActivity(): void {
    this.#polls.noteOutput();
  }

  readKey(): Task<number> {
    this.#polls.noteKey();
    return this.#session.console.readKey();
  }

  readLine(options?: LineOptions): Task<Line> {
    this.#polls.noteKey();
    return this.#session.console.readLine(options);
  }

  peekKey(): number {
    return keyOf(this.#session.machine.keyboard.peek() ?? 0);
  }

  isInterrupted(): Task<boolean> {
    return this.#session.console.isInterrupted();
  }

  *pollKey(loopPositions: () => number[]): Task<number> {
    const { console, machine, model } = this.#session;
    const key = yield* console.scan();
    this.#loopPositions = loopPositions;
    if (key === 0) {
      yield* this.#polls.noteEmptyPoll(machine.scheduler.tStates / model.tStatesPerMs);
    } else {
      this.#polls.noteKey();
    }
    return key;
  }

  carry(state: Carrier): void {
    state.parts({ polls: this.#polls });
  }
}
