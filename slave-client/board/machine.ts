// The board's parts, wired together. This is what firmware works with.
import { waitUntil, type Task } from "../../disk-store/formats/task.ts";
import { Device } from "../../protocol/index.ts";
import {
  createCpu,
  Flag,
  type Cpu,
  type CpuOptions,
  type Memory,
  type Registers,
} from "../z80/index.ts";
import { BoardClock, T_STATES_PER_MS } from "./board-clock.ts";
import type { Expansion } from "./expansion.ts";
import { IdleDetector } from "./idle-detector.ts";
import { Keyboard, USUAL_TRAP_KEY } from "./keyboard.ts";
import type { MasterLink } from "./master-link.ts";
import { Ports, type Wiring } from "./ports/ports.ts";
import { PAUSE, Processor, type Routine } from "./processor.ts";
import { Screen } from "./screen.ts";
import type { Leash } from "./stepper.ts";
import type { Timers } from "./timers.ts";
import { Video, type VideoHost } from "./video.ts";

/** What the machine needs of the board around it. */
export interface Surroundings {
  readonly timers: Timers;
  readonly link: MasterLink;
  readonly video: VideoHost;
  /** Something has happened that a routine may be waiting for. */
  wake(): void;
  findRoutine(name: string): Routine;
  monitor(): Task<void>;
  display(bytes: Uint8Array): void;
  /** A program has written straight to a printer port. */
  print(device: number, byte: number): void;
  canPrint(): boolean;
  /** The program is in a loop that waits for a key, and there is none. */
  idle(): void;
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
  readonly processor: Processor;
  readonly idleDetector: IdleDetector;
  /** When a sleeping routine wants to go on, in the host's milliseconds. */
  alarm = Infinity;
  /** Rises with every key taken and every command sent to the master. */
  workDone = 0;

  readonly #cpu: Cpu;
  readonly #surroundings: Surroundings;
  #expansion: Expansion | undefined;
  #hasPortPoll = false;

  constructor(surroundings: Surroundings, cpuOptions?: CpuOptions) {
    this.#surroundings = surroundings;
    this.link = surroundings.link;
    this.clock = new BoardClock(surroundings.timers);
    this.keyboard = new Keyboard({
      keyTaken: () => this.#keyTaken(),
      emptyPoll: () => this.#emptyPoll(),
      feeding: () => this.tendExpansion(true),
      trapped: () => this.enterMonitor(),
      isHeld: () => this.processor.isHeld,
    });
    this.screen = new Screen({
      written: () => this.noteProgress(),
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
    this.processor = new Processor(this.#cpu, (name) => surroundings.findRoutine(name));
    this.idleDetector = new IdleDetector(this.#cpu, this.processor);
  }

  /** Whether the program sleeps, and only a key's interrupt can wake it. */
  get isHaltedForKey(): boolean {
    const { processor, ports } = this;
    return processor.awaitsInterrupt && ports.crt.interruptsOnInput && ports.nextEvent === Infinity;
  }

  /** The board time of the next interrupt that is set; Infinity if none is. */
  get nextEvent(): number {
    return this.#hardware.nextEvent;
  }

  /** At period speed. */
  get tStatesPerMs(): number {
    return this.#expansion?.tStatesPerMs ?? T_STATES_PER_MS;
  }

  get #hardware(): Ports | Expansion {
    return this.#expansion ?? this.ports;
  }

  plugIn(expansion: Expansion): void {
    this.ports.reset();
    this.#expansion = expansion;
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
    return this.processor.call(address);
  }

  /** Leaves the routine for good, from any depth. */
  jump(address: number): never {
    return this.processor.jump(address);
  }

  /** Every long loop in firmware does this, so that it keeps to 4 MHz and never blocks the host. */
  spend(tStates: number): Task<void> {
    return this.processor.spend(tStates);
  }

  *sleep(milliseconds: number): Task<void> {
    const { timers } = this.#surroundings;
    const alarm = timers.now() + milliseconds;
    this.alarm = alarm;
    yield* waitUntil(() => timers.now() >= alarm);
    this.alarm = Infinity;
  }

  /** Waits for work of the host's, and throws if that fails. */
  *waitFor<Result>(work: Promise<Result>): Task<Result> {
    let outcome: PromiseSettledResult<Result> | undefined;
    void Promise.allSettled([work]).then(([settled]) => {
      outcome = settled;
      this.#surroundings.wake();
    });
    while (!outcome) {
      yield { isOver: () => outcome !== undefined };
    }
    if (outcome.status === "rejected") {
      throw outcome.reason;
    }
    return outcome.value;
  }

  /** Sleeps, but no longer than until a key comes. `isIdle` says that there is nothing else to do. */
  *awaitKeyFor(milliseconds: number, isIdle: boolean): Task<void> {
    const { keyboard } = this;
    const { hasKey } = keyboard;
    const hasNewKey = (): boolean => !hasKey && (keyboard.hasKey || keyboard.hasPastedText);
    const { value: alarm } = this.sleep(milliseconds).next();
    keyboard.isAwaited = isIdle;
    yield* waitUntil(() => !alarm || alarm.isOver() || hasNewKey());
    keyboard.isAwaited = false;
    this.alarm = Infinity;
    keyboard.feedLine();
  }

  /** Firmware that works while it polls for a key says so, since memory does not show its work. */
  noteProgress(): void {
    this.idleDetector.noteActivity();
  }

  /** Stops the program where it is, and runs `task` in its place. */
  hold(task: Task<void>): void {
    this.noteProgress();
    this.processor.hold(task);
  }

  /** Lets a held program go on, and drops what ran in its place. */
  release(leash?: Leash): void {
    this.keyboard.returnToProgram();
    this.noteProgress();
    this.processor.release(leash);
  }

  /** Sets a held program's counter. Its present address leaves a routine undisturbed. */
  goTo(address: number): void {
    if (address !== this.processor.address || this.processor.isInProm) {
      this.alarm = Infinity;
      this.processor.goTo(address);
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

  /** For the board: one stretch of running. False if the processor is waiting. */
  run(budget: number, isPaced: boolean): boolean {
    const start = this.processor.tStates;
    const slowdown = T_STATES_PER_MS / this.tStatesPerMs;
    this.#hardware.advanceTo(this.clock.time);
    // A program that takes its keys by interrupt never asks for one.
    if (this.keyboard.isTrapKeyNext && this.ports.crt.interruptsOnInput) {
      this.keyboard.poll();
    }
    this.#updateInterruptLine();
    const isRunning = this.processor.run(isPaced ? budget / slowdown : budget);
    if (isPaced) {
      this.clock.advance((this.processor.tStates - start) * slowdown);
    }
    // Judged only now, because registers are not current inside a port handler.
    if (this.#hasPortPoll) {
      this.#hasPortPoll = false;
      this.keyboard.poll();
      return isRunning || this.processor.isHeld;
    }
    if (this.#expansion?.isProgramStuck) {
      this.idleDetector.noteAsleep();
      return false;
    }
    if (this.isHaltedForKey && !this.keyboard.hasKey && this.keyboard.hasPastedText) {
      this.keyboard.feedLine();
      return true;
    }
    return isRunning;
  }

  /** For each of the board's pauses. */
  tendExpansion(isProgramWaiting: boolean): void {
    this.#expansion?.tend(isProgramWaiting);
  }

  reset(prom: Task<void>): void {
    this.#expansion = undefined;
    this.video.hide();
    this.clock.speed = this.clock.chosenSpeed;
    this.alarm = Infinity;
    this.keyboard.isAwaited = false;
    this.keyboard.trapKey = USUAL_TRAP_KEY;
    this.ports.reset();
    this.noteProgress();
    this.processor.reset(prom);
  }

  #updateInterruptLine(): void {
    this.processor.isInterruptWanted = this.#hardware.wantsInterrupt;
    this.#cpu.setInterruptLine(this.processor.isInterruptWanted);
  }

  #stopRun(): void {
    this.processor.endRun();
    this.#cpu.requestStop();
  }

  #keyTaken(): void {
    this.workDone++;
    this.noteProgress();
    this.ports.crt.noteByteTaken();
  }

  #emptyPoll(): void {
    const verdict = this.#expansion?.judgeEmptyPoll() ?? "unknown";
    if (verdict === "waiting") {
      this.idleDetector.noteAsleep();
    } else if (verdict !== "working") {
      this.idleDetector.noteEmptyPoll();
    }
    const { idleness } = this.idleDetector;
    if (idleness !== "busy" || verdict === "expectant") {
      this.keyboard.feedLine();
    }
    if (!this.keyboard.hasKey && (idleness === "dozing" || idleness === "asleep")) {
      this.#surroundings.idle();
    }
  }

  #wiring(): Wiring {
    const surroundings = this.#surroundings;
    return {
      crt: {
        hasInput: () => this.keyboard.hasKey && !this.keyboard.isTrapKeyNext,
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
