// When DEBUG opens, and how it lets the program go. It holds the processor, as Zapple does, so it
// needs none of the program's memory or stack, and its breakpoints change no bytes.
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import { PAUSE } from "../../../board/scheduler.ts";
import { readTrap, type Trap } from "../../../board/traps.ts";
import { instructionAt } from "../../../debugger/listing.ts";
import { TRAP_OPCODE } from "../../../z80/index.ts";
import { Key } from "../../trs80/index.ts";
import type { Session } from "../session.ts";
import { takeOrder, type Order } from "./commands.ts";
import { Panel } from "./panel.ts";

/** In SM1. */
const DEBUG_ACTIVE = 0x01;
/** Even I runs these to their end. */
const REPEATS = /^(HALT|(LD|CP|IN|OT)[ID]R)\b/;
const CALLS = /^(CALL|RST)\b/;

export class Debugger {
  readonly #session: Session;
  readonly #panel: Panel;
  /** How many programs deep the outermost EXEC-only one is. */
  #closedDepth = Infinity;
  /** How many programs deep the one is that DEBUG has let go. */
  #watchedDepth: number | undefined;

  constructor(session: Session) {
    this.#session = session;
    this.#panel = new Panel(session);
  }

  get isActive(): boolean {
    const { memory, at } = this.#session;
    return (memory.readByte(at.SM1) & DEBUG_ACTIVE) !== 0;
  }

  set isActive(isActive: boolean) {
    const { memory, at } = this.#session;
    const others = memory.readByte(at.SM1) & ~DEBUG_ACTIVE;
    memory.writeByte(at.SM1, isActive ? others | DEBUG_ACTIVE : others);
  }

  carry(state: Carrier): void {
    this.#closedDepth = state.value("closedDepth", this.#closedDepth);
    this.#watchedDepth = state.value("watchedDepth", this.#watchedDepth);
    state.parts({ panel: this.#panel });
  }

  get #isClosed(): boolean {
    return this.#session.programs.depth >= this.#closedDepth;
  }

  /** A program is loaded, and about to start. */
  noteProgram(entry: number, isExecuteOnly: boolean, depth: number): void {
    const { machine } = this.#session;
    if (!this.#isClosed) {
      this.#closedDepth = isExecuteOnly ? depth : Infinity;
    }
    if (this.#watchedDepth !== undefined && this.#watchedDepth >= depth) {
      this.#watchedDepth = undefined;
      machine.scheduler.stepper.cancel();
    }
    // A built-in program has no instructions to step through.
    if (this.isActive && depth < this.#closedDepth && !this.#trapAt(entry)) {
      this.#panel.pageStart = entry;
      machine.scheduler.stepper.start({ breakpoints: [entry], stopped: () => this.#open() }, false);
    }
  }

  /** The entry point, and RST 30H: it opens at the caller's next instruction. */
  enter(): void {
    const { machine, memory } = this.#session;
    const caller = memory.readWord(machine.registers.sp);
    machine.registers.sp += 2;
    this.#open();
    machine.jump(caller);
  }

  /** SHIFT-BREAK, which is only BREAK where DEBUG may not open. */
  *interrupt(): Task<number> {
    const { machine, resident } = this.#session;
    if (!this.isActive || this.#isClosed) {
      return Key.break;
    }
    if (machine.scheduler.address === resident.addressOf("tick")) {
      machine.scheduler.stepper.start({ isStep: true, stopped: () => this.#open() }, false);
    } else {
      this.#open();
      yield PAUSE;
    }
    return 0;
  }

  #open(repeated?: Order): void {
    this.#watchedDepth = undefined;
    if (!this.#isClosed) {
      this.#session.machine.hold(this.#converse(repeated));
    }
  }

  *#converse(repeated: Order | undefined): Task<void> {
    const goesOn = repeated !== undefined && !(yield* this.#panel.glimpse());
    this.#obey(goesOn ? repeated : yield* takeOrder(this.#panel, this.#session));
  }

  #obey(order: Order): void {
    const { machine, memory, programs } = this.#session;
    const { depth } = programs;
    this.#watchedDepth = depth;
    const stopped = (): void => {
      // The program has ended, and its breakpoints with it.
      if (programs.depth >= depth) {
        this.#open(order.kind === "step" && order.repeats ? order : undefined);
      }
    };
    if (order.kind === "go") {
      return machine.release({ breakpoints: order.breakpoints, stopped });
    }
    const { text, next } = instructionAt(memory, machine.scheduler.address);
    if (REPEATS.test(text) || (!order.entersCalls && CALLS.test(text))) {
      return machine.release({ breakpoints: [next], stopped });
    }
    this.#stepOnce(stopped);
  }

  /** With the clock interrupt held off, or a step would as often as not go there. */
  #stepOnce(stopped: () => void): void {
    const { machine, programs } = this.#session;
    const { registers } = machine;
    const { depth } = programs;
    registers.iff1 = 0;
    machine.release({
      isStep: true,
      stopped: () => {
        registers.iff1 = registers.iff2;
        const isOnlyFirmware = this.#trapAt(registers.pc)?.kind === "resume";
        return isOnlyFirmware && programs.depth >= depth ? this.#stepOnce(stopped) : stopped();
      },
    });
  }

  #trapAt(address: number): Trap | undefined {
    const { memory } = this.#session;
    const isTrap = TRAP_OPCODE.every((code, index) => memory.readByte(address + index) === code);
    return isTrap ? readTrap(memory, address + TRAP_OPCODE.length) : undefined;
  }
}

const DEBUGGERS = new WeakMap<Session, Debugger>();

export function debuggerOf(session: Session): Debugger {
  const found = DEBUGGERS.get(session) ?? new Debugger(session);
  DEBUGGERS.set(session, found);
  return found;
}
