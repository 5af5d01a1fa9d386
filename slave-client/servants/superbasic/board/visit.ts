// One visit to BASIC, from the DOS command that starts it until it is left.
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import { setFlag, showingErrors, type Session } from "../../multidos/index.ts";
import type { Toolkit } from "../hooks.ts";
import type { Rest } from "../host.ts";
import { Interpreter } from "../interpreter.ts";
import { BoardHost } from "./host.ts";
import { plantUsrRoutines } from "./machine-code.ts";

/** Each session's innermost, since a program can start BASIC again with CMD. */
const VISITS = new WeakMap<Session, Visit | undefined>();

export class Visit {
  readonly #session: Session;
  readonly #toolkit: Toolkit;
  readonly #host: BoardHost;
  readonly #interpreter: Interpreter;
  #callerStack: number;

  constructor(session: Session, toolkit: Toolkit) {
    this.#session = session;
    this.#toolkit = toolkit;
    this.#host = new BoardHost(session);
    this.#interpreter = new Interpreter(this.#host, toolkit);
    this.#callerStack = session.machine.registers.sp;
  }

  static carryIn(session: Session, state: Carrier, toolkits: readonly Toolkit[]): void {
    const carried = state.object("basic", VISITS.get(session), (own, existing) => {
      const toolkit = own.choice<Toolkit | undefined>(
        "toolkit",
        existing && existing.#toolkit,
        toolkits,
      );
      const visit = existing ?? new Visit(session, toolkit as Toolkit);
      visit.#carry(own);
      return visit;
    });
    VISITS.set(session, carried);
  }

  /** From a checkpoint that was taken at that place. */
  static goOnIn(session: Session, place: keyof typeof Rest): Task<void> {
    const visit = VISITS.get(session) as Visit;
    return showingErrors(session, () => visit.#leaveAfter(visit.#interpreter.goOnFrom(place)));
  }

  *start(tail: string): Task<void> {
    const session = this.#session;
    const outer = VISITS.get(session);
    plantUsrRoutines(session);
    setFlag(session, "inBasic", true);
    VISITS.set(session, this);
    try {
      yield* this.#leaveAfter(this.#interpreter.converse(tail));
    } finally {
      VISITS.set(session, outer);
    }
  }

  *#leaveAfter(conversation: Task<void>): Task<void> {
    yield* conversation;
    VISITS.delete(this.#session);
    setFlag(this.#session, "inBasic", false);
    this.#host.setStack(this.#callerStack);
  }

  #carry(state: Carrier): void {
    const { files, keyboard } = this.#host;
    this.#callerStack = state.value("callerStack", this.#callerStack);
    state.fields(files, "lastError");
    state.parts({ keyboard, interpreter: this.#interpreter });
    this.#interpreter.runtime.buffers.carry(state, (...carried) => files.carryFile(...carried));
  }
}
