// A slave board: runs its machine in slices between the host's events, and not at all while it waits.
import type { Task } from "../../disk-store/formats/task.ts";
import type { Connect } from "../../protocol/index.ts";
import type { CpuOptions } from "../z80/index.ts";
import { T_STATES_PER_MS, type Speed } from "./board-clock.ts";
import { Machine } from "./machine.ts";
import { MasterLink, type Request } from "./master-link.ts";
import type { Routine } from "./processor.ts";
import type { Timers } from "./timers.ts";
import type { VideoHost } from "./video.ts";

/** The longest that a key, an answer or a reset has to wait for the board. */
const SLICE_MS = 8;
/** About a millisecond's work at full speed. */
const FULL_SPEED_BUDGET = 1_000_000;
/** At period speed the board runs in steps until it leads the wall clock so far, and then rests. */
const USUAL_PACE = { step: 16 * T_STATES_PER_MS, lead: 16 * T_STATES_PER_MS };
/** Each rest gives a frame, and this makes sixty a second. */
const FRAME_PACE = { step: 2 * T_STATES_PER_MS, lead: 15 * T_STATES_PER_MS };
/** A dozing program gets a few polls this often, so that its own time-outs still come. */
const DOZE_MS = 100;
const POLLS_PER_DOZE = 32;

/** The software in the board. It is made anew at every reset, so nothing of it survives one. */
export interface Firmware {
  /** The PROM. */
  start(): Task<void>;
  findRoutine(name: string): Routine;
  /** The resident monitor, which runs while the program is held. */
  monitor(): Task<void>;
  /** What to run after a routine has thrown. */
  recover(error: unknown): Task<void>;
  print(device: number, byte: number): void;
  canPrint(): boolean;
  /** Between slices: work that goes on whatever the program is doing. */
  tend(): void;
  /** Before the reset switch or the plug takes effect: nothing may stay in a buffer. */
  finish(): void;
}

export interface BoardHost extends Timers, VideoHost {
  /** For a person, a long wait for a key runs at 4 MHz at any speed, so that it times out as meant. */
  readonly hasViewer: boolean;
  /** Bytes for the terminal, as the program wrote them. */
  display(bytes: Uint8Array): void;
  /** The board has stopped running for the moment; its state may have changed. */
  paused(): void;
  /** A command is on its way to the master. */
  sent(request: Request): void;
}

export class Board<OwnFirmware extends Firmware> {
  readonly machine: Machine;
  firmware: OwnFirmware;

  readonly #host: BoardHost;
  readonly #createFirmware: (machine: Machine) => OwnFirmware;
  #nextSlice: { readonly isImmediate: boolean; readonly cancel: () => void } | undefined;
  #isIdle = false;
  #dozingPolls = 0;
  #isDisplayBusy = false;

  /** Connects and boots at once. */
  constructor(
    host: BoardHost,
    connect: Connect,
    createFirmware: (machine: Machine) => OwnFirmware,
    cpuOptions?: CpuOptions,
  ) {
    this.#host = host;
    this.#createFirmware = createFirmware;
    const link = new MasterLink(connect, host, {
      changed: () => this.wake(),
      sent: (request) => {
        this.machine.workDone++;
        this.machine.noteProgress();
        host.sent(request);
      },
      reset: (lostPlace) =>
        this.#restart(lostPlace ? "\r\nTHE MASTER HAS LOST THIS SLAVE'S PLACE; REBOOTING" : ""),
    });
    this.machine = new Machine(
      {
        timers: host,
        link,
        video: host,
        wake: () => this.wake(),
        findRoutine: (name) => this.firmware.findRoutine(name),
        monitor: () => this.firmware.monitor(),
        display: (bytes) => host.display(bytes),
        print: (device, byte) => this.firmware.print(device, byte),
        canPrint: () => this.firmware.canPrint(),
        idle: () => this.#noteIdlePoll(),
      },
      cpuOptions,
    );
    this.firmware = this.#restart("");
    link.open();
  }

  /** Whether the program wants a key, has had all that there are, and has nothing else in hand. */
  get isWaitingForKey(): boolean {
    const { keyboard, link, idleDetector, isHaltedForKey } = this.machine;
    const wantsKey =
      keyboard.isAwaited || isHaltedForKey || ["dozing", "asleep"].includes(idleDetector.idleness);
    return wantsKey && !keyboard.hasKey && !keyboard.hasPastedText && link.outstanding === 0;
  }

  /** Whether the program is at a HALT that no key or timer can end. */
  get isHaltedForGood(): boolean {
    const { processor, ports, link, nextEvent } = this.machine;
    const isInterruptComing =
      processor.isInterruptWanted || ports.crt.interruptsOnInput || nextEvent < Infinity;
    const canWake = processor.awaitsInterrupt && isInterruptComing;
    return processor.isAtHalt && !canWake && link.outstanding === 0;
  }

  /** The reset switch. Memory keeps its contents. It also tries the master again. */
  reset(): void {
    this.firmware.finish();
    this.machine.keyboard.clear();
    this.#restart("");
    this.machine.link.open();
  }

  setSpeed(speed: Speed): void {
    this.machine.clock.speed = speed;
    this.machine.clock.chosenSpeed = speed;
    this.wake();
  }

  /** The board stands still while its terminal is behind, so that output never piles up. */
  setDisplayBusy(isBusy: boolean): void {
    this.#isDisplayBusy = isBusy;
    if (isBusy) {
      this.machine.processor.endRun();
    } else {
      this.wake();
    }
  }

  /** Something has happened that the program may be waiting for. */
  wake(): void {
    if (!this.#nextSlice?.isImmediate) {
      this.#scheduleSlice(0);
    }
  }

  /** Leaves the master, and leaves nothing running. */
  dispose(): void {
    this.firmware.finish();
    this.machine.link.close();
    this.#scheduleSlice(Infinity);
  }

  #restart(notice: string): OwnFirmware {
    this.machine.screen.print(notice);
    this.machine.link.dropBacklog();
    this.firmware = this.#createFirmware(this.machine);
    this.machine.reset(this.firmware.start());
    this.wake();
    return this.firmware;
  }

  #noteIdlePoll(): void {
    if (this.machine.idleDetector.idleness === "asleep" || ++this.#dozingPolls >= POLLS_PER_DOZE) {
      this.#dozingPolls = 0;
      this.#isIdle = true;
      this.machine.processor.endRun();
    }
  }

  #scheduleSlice(delayMs: number): void {
    this.#nextSlice?.cancel();
    this.#nextSlice = undefined;
    if (delayMs < Infinity && this.machine.link.state !== "closed") {
      const cancel = this.#host.schedule(() => this.#runSlice(), Math.max(delayMs, 0));
      this.#nextSlice = { isImmediate: delayMs <= 0, cancel };
    }
  }

  #runSlice(): void {
    this.#nextSlice = undefined;
    try {
      this.#scheduleSlice(this.#runUntilPause());
    } catch (error) {
      this.machine.reset(this.firmware.recover(error));
      this.wake();
    }
    this.#tend();
    this.#host.paused();
  }

  #tend(): void {
    const { screen, keyboard } = this.machine;
    if (!this.#isDisplayBusy) {
      this.firmware.tend();
      this.machine.tendExpansion(this.isWaitingForKey);
    }
    screen.settle(keyboard.isAwaited || this.#isIdle);
  }

  /** Returns how long to rest. */
  #runUntilPause(): number {
    const { clock, idleDetector } = this.machine;
    const sliceEnd = this.#host.now() + SLICE_MS;
    while (!this.#isDisplayBusy) {
      if (this.#host.now() >= sliceEnd) {
        return 0;
      }
      const isPaced =
        clock.speed === "period" || (this.#host.hasViewer && idleDetector.isLingering);
      const lead = clock.millisecondsUntil(clock.time);
      const pace = this.machine.video.isShowing ? FRAME_PACE : USUAL_PACE;
      if (isPaced && lead * T_STATES_PER_MS >= pace.lead) {
        return lead;
      }
      if (!isPaced) {
        clock.catchUp(this.machine.nextEvent);
      }
      const budget = isPaced
        ? Math.min(pace.step, this.machine.nextEvent - clock.time)
        : FULL_SPEED_BUDGET;
      this.#isIdle = false;
      if (this.machine.run(Math.max(budget, 1), isPaced) && !this.#isIdle) {
        continue;
      }
      clock.catchUp(this.machine.nextEvent);
      if (clock.time < this.machine.nextEvent) {
        return this.#restTime();
      }
    }
    return Infinity;
  }

  #restTime(): number {
    const { clock, processor, idleDetector } = this.machine;
    const alarm = processor.isHeld ? Infinity : this.machine.alarm;
    const doze = this.#isIdle && idleDetector.idleness === "dozing" ? DOZE_MS : Infinity;
    return Math.min(
      doze,
      clock.millisecondsUntil(this.machine.nextEvent),
      alarm - this.#host.now(),
    );
  }
}
