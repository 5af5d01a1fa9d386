// The board's side of the debugger panel. While it is closed, the board has no hook of it.
import { waitUntil, type Task } from "#task";
import type { Carrier } from "../board/carrier.ts";
import type { Machine } from "../board/machine.ts";
import type { Leash } from "../board/stepper.ts";
import type { Timers } from "../board/timers.ts";
import type { Executive } from "../executive/executive.ts";
import { describeCall } from "./descriptions.ts";
import { listInstructions, type Instruction } from "./listing.ts";
import { stepOver } from "./stepping.ts";
import { Trace } from "./trace.ts";
import {
  BYTES_PER_ROW,
  CODE_ROWS,
  MAX_BREAKPOINTS,
  MEMORY_ROWS,
  REGISTER_NAMES,
  type DebugRequest,
  type DebugView,
  type RegisterName,
  type TraceOptions,
} from "./view.ts";

/** The panel is told of changes no more often than this. */
const REFRESH_MS = 80;
/** The listing moves on when fewer than this many instructions would show after the next. */
const ROWS_AHEAD = 2;
/** Where CP/M puts a record, and MicroDoZ a command. */
const FIRST_MEMORY_ADDRESS = 0x0080;

export interface DebuggerHost extends Timers {
  /** There is a new one after every reset. */
  executive(): Executive;
  show(view: DebugView): void;
}

export class Debugger {
  readonly #machine: Machine;
  readonly #host: DebuggerHost;
  readonly #trace = new Trace();
  readonly #breakpoints = new Set<number>();
  #options: TraceOptions = { showsConsole: false, stopsAtCalls: false };
  #isOpen = false;
  #holder: Task<void> | undefined;
  #memoryAddress = FIRST_MEMORY_ADDRESS;
  #codeAddress = 0;
  #followsProgram = true;
  #cancelRefresh: (() => void) | undefined;

  constructor(machine: Machine, host: DebuggerHost) {
    this.#machine = machine;
    this.#host = host;
  }

  obey(request: DebugRequest): void {
    switch (request.type) {
      case "open":
      case "close":
        return this.#setOpen(request.type === "open");
      case "stop":
        return this.#stop();
      case "run":
        return this.#letGo();
      case "step":
        return this.#letGo({ isStep: true, stopped: () => this.#stop() });
      case "stepOver":
        return this.#letGo(stepOver(this.#machine, () => this.#stop()));
      case "setBreakpoint":
        return this.#setBreakpoint(request.address, request.isSet);
      case "setRegister":
        return this.#setRegister(request.name, request.value);
      case "writeByte":
        this.#machine.noteProgress();
        return this.#machine.memory.writeByte(request.address, request.value);
      case "showMemory":
        this.#memoryAddress = request.address;
        return;
      case "showCode":
        this.#followsProgram = request.address === undefined;
        this.#codeAddress = request.address ?? this.#codeAddress;
        return;
      case "setTrace":
        this.#options = request.options;
        return;
      case "clearTrace":
        return this.#trace.clear();
    }
  }

  /** For each of the board's pauses. */
  tend(): void {
    if (this.#isOpen && !this.#cancelRefresh) {
      this.#cancelRefresh = this.#host.schedule(() => {
        this.#cancelRefresh = undefined;
        this.#host.show(this.#view());
      }, REFRESH_MS);
    }
  }

  carry(state: Carrier): void {
    this.#options = state.value("options", this.#options);
    state.contents("breakpoints", this.#breakpoints);
    const isOpen = state.value("isOpen", this.#isOpen);
    if (state.isRestoring) {
      this.#setOpen(isOpen);
    }
  }

  get #state(): DebugView["state"] {
    const { scheduler } = this.#machine;
    if (!scheduler.isHeld) {
      return "running";
    }
    return scheduler.isHeldBy(this.#holder) ? "stopped" : "monitor";
  }

  #setOpen(isOpen: boolean): void {
    const { scheduler, link } = this.#machine;
    this.#isOpen = isOpen;
    this.#cancelRefresh?.();
    this.#cancelRefresh = undefined;
    scheduler.observer = isOpen ? { entered: (name) => this.#noteCall(name) } : undefined;
    link.observer = isOpen
      ? {
          sent: (request) => this.#trace.noteCommand(request),
          answered: (answer) => this.#trace.noteAnswer(answer),
        }
      : undefined;
    this.#armBreakpoints();
    if (!isOpen && this.#state === "stopped") {
      this.#letGo();
    }
  }

  /** A step that ends after the panel has closed stops nothing. */
  #stop(): void {
    if (this.#isOpen && this.#state === "running") {
      this.#holder = waitUntil(() => false);
      this.#followsProgram = true;
      this.#machine.hold(this.#holder);
    }
  }

  #letGo(leash?: Leash): void {
    if (this.#state === "monitor") {
      this.#machine.screen.print("\r\n");
    }
    if (this.#state !== "running") {
      this.#machine.release(leash);
    }
  }

  #setBreakpoint(address: number, isSet: boolean): void {
    if (!isSet) {
      this.#breakpoints.delete(address);
    } else if (this.#breakpoints.size < MAX_BREAKPOINTS) {
      this.#breakpoints.add(address);
    }
    this.#armBreakpoints();
  }

  #armBreakpoints(): void {
    const standing = { breakpoints: [...this.#breakpoints], stopped: () => this.#stop() };
    this.#machine.scheduler.stepper.setStandingBreakpoints(this.#isOpen ? standing : undefined);
    // A board that sleeps in a polling loop must go round it again, to meet a new breakpoint.
    this.#machine.noteProgress();
  }

  #setRegister(name: RegisterName, value: number): void {
    if (this.#state === "running") {
      return;
    }
    if (name === "pc") {
      this.#machine.goTo(value);
    } else {
      this.#machine.registers[name] = value;
    }
  }

  #noteCall(routine: string): (() => void) | undefined {
    const executive = this.#host.executive();
    const { text, isConsole } = describeCall(executive, routine);
    if (isConsole && !this.#options.showsConsole) {
      return undefined;
    }
    if (this.#options.stopsAtCalls) {
      this.#stop();
    }
    return this.#trace.noteCall(executive, text);
  }

  /** The listing stays still while the program steps down it. */
  #listCode(): Instruction[] {
    const { memory, scheduler } = this.#machine;
    const inView = listInstructions(memory, this.#codeAddress, CODE_ROWS - ROWS_AHEAD);
    if (this.#followsProgram && !inView.some(({ address }) => address === scheduler.address)) {
      this.#codeAddress = scheduler.address;
    }
    return listInstructions(memory, this.#codeAddress, CODE_ROWS);
  }

  #view(): DebugView {
    const { registers, memory, scheduler } = this.#machine;
    const values = Object.fromEntries(REGISTER_NAMES.map((name) => [name, registers[name]]));
    const bytes = [...memory.read(this.#memoryAddress, MEMORY_ROWS * BYTES_PER_ROW)];
    return {
      state: this.#state,
      registers: { ...(values as DebugView["registers"]), pc: scheduler.address },
      code: this.#listCode(),
      memory: { address: this.#memoryAddress, bytes },
      breakpoints: [...this.#breakpoints].sort((one, other) => one - other),
      trace: [...this.#trace.entries],
    };
  }
}
