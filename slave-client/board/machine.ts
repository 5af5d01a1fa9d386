// The board's parts, wired together. This is what firmware works with.
import { Device } from "#protocol";
import type { Task } from "#task";
import {
  createCpu,
  Flag,
  type Cpu,
  type CpuOptions,
  type Memory,
  type Registers,
} from "../z80/index.ts";
import { Alarm } from "./alarm.ts";
import { BoardClock, T_STATES_PER_MS } from "./board-clock.ts";
import type { Carrier } from "./carrier.ts";
import type { Door } from "./door.ts";
import type { Expansion } from "./expansion.ts";
import { Keyboard, USUAL_TRAP_KEY } from "./keyboard.ts";
import type { MasterLink } from "./master-link.ts";
import { Ports, type Wiring } from "./ports/ports.ts";
import { PAUSE, Scheduler, type Routine } from "./scheduler.ts";
import { Screen } from "./screen.ts";
import type { Leash } from "./stepper.ts";
import { Video, type VideoHost } from "./video.ts";
import { WaitJudge } from "./waiting/wait-judge.ts";

/** What the machine needs of the slave around it. */
export interface Surroundings {
  readonly door: Door;
  readonly link: MasterLink;
  readonly video: VideoHost;
  readonly hasViewer?: boolean;
  findRoutine(name: string): Routine;
  monitor(): Task<void>;
  display(bytes: Uint8Array): void;
  /** A program has written straight to a printer port. */
  print(device: number, byte: number): void;
  canPrint(): boolean;
}

export class Machine {
  readonly registers: Registers;
  readonly memory: Memory;
  readonly keyboard: Keyboard;
  readonly screen: Screen;
  readonly video: Video;
  readonly ports: Ports;
  readonly link: MasterLink;
  readonly clock: BoardClock;
  readonly scheduler: Scheduler;
  readonly door: Door;
  readonly alarm: Alarm;
  readonly judge: WaitJudge;
  /** True for a person and false for a script. Undefined if the host does not say. */
  readonly hasViewer: boolean | undefined;

  readonly #cpu: Cpu;
  readonly #surroundings: Surroundings;
  #expansion: Expansion | undefined;
  #hasPortPoll = false;

  constructor(surroundings: Surroundings, cpuOptions?: CpuOptions) {
    this.#surroundings = surroundings;
    this.link = surroundings.link;
    this.door = surroundings.door;
    this.hasViewer = surroundings.hasViewer;
    this.clock = new BoardClock(this.door);
    this.alarm = new Alarm(this.door);
    this.keyboard = new Keyboard({
      keyTaken: () => this.#keyTaken(),
      emptyPoll: () => this.judge.noteEmptyPoll(),
      blocked: () => this.judge.notePlainWait(),
      feeding: () => this.tendExpansion(true),
      trapped: () => this.enterMonitor(),
      isHeld: () => this.scheduler.isHeld,
    });
    this.screen = new Screen({
      written: () => this.judge.noteOutput(),
      display: (bytes) => {
        this.video.hide();
        surroundings.display(bytes);
      },
    });
    this.video = new Video(surroundings.video, this.screen);
    this.ports = new Ports(this.#wiring());
    this.#cpu = createCpu(
      {
        readPort: (port) => this.#hardware.readPort(port),
        writePort: (port, value) => this.#hardware.writePort(port, value),
        acknowledgeInterrupt: () => this.#hardware.acknowledgeInterrupt(),
      },
      cpuOptions,
    );
    this.registers = this.#cpu.registers;
    this.memory = this.#cpu.memory;
    this.scheduler = new Scheduler(this.#cpu, (name) => surroundings.findRoutine(name));
    this.judge = new WaitJudge(this.#cpu, this);
  }

  /** The board time of the next interrupt that is set; Infinity if none is. */
  get nextEvent(): number {
    return this.#hardware.nextEvent;
  }

  /** At period speed. */
  get tStatesPerMs(): number {
    return this.#expansion?.tStatesPerMs ?? T_STATES_PER_MS;
  }

  /** The firmware comes first, and plugs its expansion in. The scheduler needs its routines. */
  carry(state: Carrier): void {
    this.#hasPortPoll = state.value("hasPortPoll", this.#hasPortPoll);
    state.parts({
      keyboard: this.keyboard,
      screen: this.screen,
      video: this.video,
      ports: this.ports,
      link: this.link,
      clock: this.clock,
      alarm: this.alarm,
      judge: this.judge,
    });
    const cpu = state.value("cpu", this.#cpu.save());
    if (state.isRestoring) {
      this.#cpu.restore(cpu);
    }
  }

  get #hardware(): Ports | Expansion {
    return this.#expansion ?? this.ports;
  }

  plugIn(expansion: Expansion): void {
    this.ports.reset();
    this.#expansion = expansion;
    this.judge.watchScreen(expansion.hints, this.video.takesFrames);
    this.#cpu.mapMemory(expansion.memoryMap);
  }

  /** For a device: the program has looked for a key, and found none. */
  notePortPoll(): void {
    this.#hasPortPoll = true;
    this.#stopRun();
  }

  /** For a device: the INT line, or the time of its next change, may be different now. */
  noteInterruptChange(): void {
    this.#updateInterruptLine();
    this.#stopRun();
  }

  /** Runs Z80 code on the present stack until it returns. */
  call(address: number): Task<void> {
    return this.scheduler.call(address);
  }

  /** Leaves the routine for good, from any depth. */
  jump(address: number): never {
    return this.scheduler.jump(address);
  }

  /** Every long loop in firmware does this, so that it keeps to 4 MHz and never blocks the host. */
  spend(tStates: number): Task<void> {
    return this.scheduler.spend(tStates);
  }

  sleep(milliseconds: number): Task<void> {
    return this.alarm.sleep(milliseconds);
  }

  /** Firmware that works while it polls for a key says so, since memory does not show its work. */
  noteProgress(): void {
    this.judge.noteProgress();
  }

  /** Stops the program where it is, and runs `task` in its place. */
  hold(task: Task<void>): void {
    this.noteProgress();
    this.scheduler.hold(task);
  }

  /** Lets a held program go on, and drops what ran in its place. */
  release(leash?: Leash): void {
    this.keyboard.returnToProgram();
    this.noteProgress();
    this.scheduler.release(leash);
  }

  /** Sets a held program's counter. Its present address leaves a routine undisturbed. */
  goTo(address: number): void {
    if (address !== this.scheduler.address || this.scheduler.isInProm) {
      this.alarm.clear();
      this.scheduler.goTo(address);
    }
  }

  enterMonitor(): void {
    this.hold(this.#surroundings.monitor());
  }

  /** For a routine: enters the monitor, and goes on when the user does. */
  *waitInMonitor(): Task<void> {
    this.enterMonitor();
    yield PAUSE;
  }

  hasFlag(flag: keyof typeof Flag): boolean {
    return (this.registers.f & Flag[flag]) !== 0;
  }

  setFlag(flag: keyof typeof Flag, isSet: boolean): void {
    this.registers.f = isSet ? this.registers.f | Flag[flag] : this.registers.f & ~Flag[flag];
  }

  /** For the run loop: one stretch of running. False if the program is waiting. */
  run(budget: number, isPaced: boolean): boolean {
    const start = this.scheduler.tStates;
    const slowdown = T_STATES_PER_MS / this.tStatesPerMs;
    this.#hardware.advanceTo(this.clock.time);
    // A program that takes its keys by interrupt never asks for one.
    if (this.keyboard.isTrapKeyNext && this.ports.crt.interruptsOnInput) {
      this.keyboard.poll();
    }
    this.#updateInterruptLine();
    const isRunning = this.scheduler.run(isPaced ? budget / slowdown : budget);
    if (isPaced) {
      this.clock.advance((this.scheduler.tStates - start) * slowdown);
    }
    // Judged only now, because registers are not current inside a port handler.
    if (this.#hasPortPoll) {
      this.#hasPortPoll = false;
      this.keyboard.poll();
      return isRunning || this.scheduler.isHeld;
    }
    if (this.#expansion?.isProgramStuck) {
      this.judge.noteStuck();
      return false;
    }
    return this.judge.feedIfHalted() || isRunning;
  }

  /** For each of the board's pauses. */
  tendExpansion(isProgramWaiting: boolean): void {
    this.#expansion?.tend(isProgramWaiting);
  }

  reset(prom: Task<void>): void {
    this.#expansion = undefined;
    this.video.hide();
    this.clock.speed = this.clock.chosenSpeed;
    this.alarm.clear();
    this.keyboard.trapKey = USUAL_TRAP_KEY;
    this.ports.reset();
    this.judge.reset();
    this.scheduler.reset(prom);
  }

  #updateInterruptLine(): void {
    this.scheduler.isInterruptWanted = this.#hardware.wantsInterrupt;
    this.#cpu.setInterruptLine(this.scheduler.isInterruptWanted);
  }

  #stopRun(): void {
    this.scheduler.endRun();
    this.#cpu.requestStop();
  }

  #keyTaken(): void {
    this.judge.noteKey();
    this.ports.crt.noteByteTaken();
  }

  #wiring(): Wiring {
    const surroundings = this.#surroundings;
    return {
      crt: {
        hasInput: () => this.keyboard.isKeyShown && !this.keyboard.isTrapKeyNext,
        foundNoInput: () => this.notePortPoll(),
        read: () => {
          this.#stopRun();
          return this.keyboard.take();
        },
        canWrite: () => true,
        write: (byte) => this.screen.write(byte),
      },
      printer: {
        hasInput: () => false,
        foundNoInput: () => undefined,
        read: () => undefined,
        canWrite: () => surroundings.canPrint(),
        write: (byte) => surroundings.print(Device.localPrinter, byte),
      },
      writeParallel: (byte) => surroundings.print(Device.localParallelPrinter, byte),
      time: () => this.clock.time,
      changed: () => {
        this.noteProgress();
        this.noteInterruptChange();
      },
    };
  }
}
