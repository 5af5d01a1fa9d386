// A whole board, as its host sees it: a machine, its firmware, and its link to the master.
import type { Connect } from "#protocol";
import type { Speed } from "./board/board-clock.ts";
import type { Carrier } from "./board/carrier.ts";
import { Door, type Outside } from "./board/door.ts";
import type { Input } from "./board/input.ts";
import { Machine } from "./board/machine.ts";
import { MasterLink } from "./board/master-link.ts";
import { RunLoop } from "./board/run-loop.ts";
import type { VideoHost } from "./board/video.ts";
import type { CrtName } from "./crt/index.ts";
import { Debugger } from "./debugger/debugger.ts";
import type { DebugRequest, DebugView } from "./debugger/view.ts";
import type { CommandEvent } from "./executive/command-events.ts";
import { Executive } from "./executive/executive.ts";
import { signalBreak, signalCarrierLost } from "./executive/signals.ts";
import { SlaveFirmware } from "./firmware.ts";
import { countRequest, isWaitingForKey, statusOf, type SlaveStatus } from "./slave-status.ts";
import type { CpuOptions } from "./z80/index.ts";

export type { CurrentDrive, SlaveStatus } from "./slave-status.ts";

const PLACE_LOST = "\r\nTHE MASTER HAS LOST THIS SLAVE'S PLACE; REBOOTING";

export interface SlaveHost extends Outside, VideoHost {
  /** For a board that keeps a journal. It takes the place of the host's time and connection. */
  readonly door?: Door;
  /** Whether a person watches, rather than a script. */
  readonly hasViewer?: boolean;
  /** Bytes for the terminal, as the program wrote them. */
  display(bytes: Uint8Array): void;
  statusChanged(status: SlaveStatus): void;
  /** An overlay has chosen a CRT; undefined at a reset, when the user's own choice holds again. */
  crtSelected?(name: CrtName | undefined): void;
  /** The user's choice, from `chooseCrt`. */
  crtChosen?(name: CrtName): void;
  readonly commandEvent?: ((event: CommandEvent) => void) | undefined;
  /** A bug in the firmware, which the user has been told of. */
  fault?(error: unknown): void;
}

export class Slave {
  /** For debuggers and tests. */
  readonly machine: Machine;

  readonly #host: SlaveHost;
  readonly #door: Door;
  readonly #loop: RunLoop;
  readonly #traffic = { sectorsRead: 0, sectorsWritten: 0, printRequests: 0 };
  #firmware: SlaveFirmware;
  #lastStatus = "";
  #debugger: Debugger | undefined;
  #showDebugView: ((view: DebugView) => void) | undefined;

  /** Connects and boots. The host hears nothing until this has returned. */
  constructor(host: SlaveHost, connect: Connect, cpuOptions?: CpuOptions) {
    this.#host = host;
    this.#door = host.door ?? new Door(host, connect);
    this.#door.leadTo({ obey: (input) => this.#obey(input), wake: () => this.#loop.wake() });
    this.machine = this.#createMachine(cpuOptions);
    this.#loop = this.#createLoop();
    this.#firmware = this.#boot();
    this.machine.link.open();
  }

  get status(): SlaveStatus {
    return statusOf(this.#firmware.executive, this.#traffic);
  }

  /** The prefixes of the firmware that has been fetched late. */
  get lateModules(): string[] {
    return this.#firmware.lateModules;
  }

  /** How many of the door's timers `carry` answers for. */
  get timerCount(): number {
    return Number(this.#loop.isSliceDue);
  }

  /** Keys that the program sees at once. False if too many are waiting already. */
  type(keys: Uint8Array): boolean {
    return this.#door.admit({ type: "keys", bytes: keys });
  }

  /** For a program that reads a keyboard matrix: all the keys that are down now. */
  holdKeys(keys: Iterable<number>): void {
    this.#door.admit({ type: "held-keys", keys: [...keys] });
  }

  /** Text that is fed a line at a time as the program waits. False if it is too long. */
  paste(text: Uint8Array): boolean {
    return this.#door.admit({ type: "paste", bytes: text });
  }

  cancelPaste(): void {
    this.#door.admit({ type: "cancel-paste" });
  }

  /** The reset switch. Memory keeps its contents. It also tries the master again. */
  reset(): void {
    this.#door.admit({ type: "reset" });
  }

  sendBreak(): void {
    this.#door.admit({ type: "break" });
  }

  /** The terminal has gone away, though the board goes on. */
  dropCarrier(): void {
    this.#door.admit({ type: "carrier-lost" });
  }

  setSpeed(speed: Speed): void {
    this.#door.admit({ type: "speed", speed });
  }

  /** Whether Control-\ enters Zapple. */
  allowTrapKey(isAllowed: boolean): void {
    this.#door.admit({ type: "trap-key", isOn: isAllowed });
  }

  /** The board stands still while this is set. */
  setDisplayBusy(isBusy: boolean): void {
    this.#door.admit({ type: "display-busy", isOn: isBusy });
  }

  /** While the debugger is open, the first request's `show` hears of every change. */
  debug(request: DebugRequest, show: (view: DebugView) => void): void {
    this.#showDebugView ??= show;
    this.#door.admit({ type: "debug", request });
  }

  /** The change takes its turn among the board's output. */
  chooseCrt(name: CrtName): void {
    this.#door.admit({ type: "crt", name });
  }

  /** Ends a slice at the next moment when a checkpoint could be taken. */
  seekRest(): void {
    if (!this.machine.scheduler.isSeekingRest) {
      this.#door.admit({ type: "seek-rest" });
    }
  }

  /** For a saved board that has been taken up: connects again, with the debugger closed. */
  rejoin(): void {
    this.#door.admit({ type: "rejoin" });
  }

  carry(state: Carrier): void {
    const { machine } = this;
    state.fields(this.#traffic, "sectorsRead", "sectorsWritten", "printRequests");
    state.object("debugger", this.#debugger, (own) => {
      this.#openDebugger().carry(own);
      return this.#openDebugger();
    });
    state.parts({ firmware: this.#firmware, machine, loop: this.#loop });
    machine.scheduler.carry(state, (name) => this.#firmware.findSequel(name));
  }

  /** Leaves the master, and leaves nothing running. */
  dispose(): void {
    this.#debugger?.obey({ type: "close" });
    this.#firmware.finish();
    this.machine.link.close();
    this.#loop.stop();
  }

  /** Its timer only refreshes the panel, and so is the host's own. */
  #openDebugger(): Debugger {
    return (this.#debugger ??= new Debugger(this.machine, {
      now: () => this.#host.now(),
      schedule: (callback, delayMs) => this.#host.schedule(callback, delayMs),
      executive: () => this.#firmware.executive,
      show: (view) => this.#showDebugView?.(view),
    }));
  }

  #createMachine(cpuOptions: CpuOptions | undefined): Machine {
    const link = new MasterLink(this.#door.connect, this.#door, {
      changed: () => this.#loop.wake(),
      sent: (request) => {
        this.machine.judge.noteWork();
        countRequest(this.#traffic, request);
      },
      reset: (lostPlace) => this.#reboot(lostPlace ? PLACE_LOST : ""),
    });
    const { showFrame, showText, beep } = this.#host;
    return new Machine(
      {
        door: this.#door,
        link,
        video: { showFrame, showText, beep },
        hasViewer: this.#host.hasViewer,
        findRoutine: (name) => this.#firmware.findRoutine(name),
        monitor: () => this.#firmware.monitor(),
        display: (bytes) => this.#host.display(bytes),
        print: (device, byte) => this.#firmware.print(device, byte),
        canPrint: () => this.#firmware.canPrint(),
      },
      cpuOptions,
    );
  }

  #createLoop(): RunLoop {
    const { machine } = this;
    return new RunLoop(machine, this.#host.hasViewer ?? false, {
      failed: (error) => machine.reset(this.#firmware.recover(error)),
      tend: () => {
        this.#firmware.tend();
        machine.tendExpansion(isWaitingForKey(machine));
      },
      paused: () => {
        this.#publishStatus();
        this.#debugger?.tend();
      },
    });
  }

  #boot(): SlaveFirmware {
    const executive = new Executive(
      this.machine,
      (name) => this.#selectCrt(name),
      (event) => this.#report(event),
    );
    const firmware = new SlaveFirmware(executive, (error) => this.#host.fault?.(error));
    this.machine.reset(firmware.start());
    this.#loop.wake();
    return firmware;
  }

  #reboot(notice: string): void {
    this.machine.screen.print(notice);
    this.machine.link.dropBacklog();
    this.#selectCrt(undefined);
    this.#firmware = this.#boot();
  }

  #obey(input: Input): boolean {
    const { keyboard, clock, link } = this.machine;
    switch (input.type) {
      case "keys":
        this.#stir();
        return keyboard.type(input.bytes);
      case "paste":
        this.#stir();
        return keyboard.paste(input.bytes);
      case "held-keys":
        keyboard.held = new Set(input.keys);
        this.machine.noteProgress();
        this.#stir();
        break;
      case "cancel-paste":
        keyboard.cancelPaste();
        this.#stir();
        break;
      case "reset":
        this.#firmware.finish();
        keyboard.clear();
        this.#reboot("");
        link.open();
        break;
      case "break":
        signalBreak(this.#firmware.executive);
        this.#stir();
        break;
      case "carrier-lost":
        signalCarrierLost(this.#firmware.executive);
        this.#stir();
        break;
      case "speed":
        clock.speed = input.speed;
        clock.chosenSpeed = input.speed;
        this.#loop.wake();
        break;
      case "trap-key":
        keyboard.isTrapAllowed = input.isOn;
        break;
      case "display-busy":
        this.#loop.setDisplayBusy(input.isOn);
        break;
      case "crt":
        this.#host.crtChosen?.(input.name as CrtName);
        break;
      case "debug":
        this.#openDebugger().obey(input.request as DebugRequest);
        this.#stir();
        break;
      case "seek-rest":
        this.machine.scheduler.isSeekingRest = true;
        break;
      case "rejoin":
        this.#debugger?.obey({ type: "close" });
        keyboard.held = new Set();
        this.#loop.setDisplayBusy(false);
        link.rejoin();
        this.#stir();
        break;
    }
    return true;
  }

  /** After input the host hears the status again, even if the program ends up just as it was. */
  #stir(): void {
    this.#lastStatus = "";
    this.#loop.wake();
  }

  #selectCrt(name: CrtName | undefined): void {
    this.machine.screen.flush();
    this.#host.crtSelected?.(name);
  }

  #report(event: CommandEvent): void {
    if (this.#host.commandEvent) {
      this.machine.screen.flush();
      this.#host.commandEvent(event);
    }
  }

  #publishStatus(): void {
    const { status } = this;
    const summary = JSON.stringify(status);
    if (summary !== this.#lastStatus) {
      this.#lastStatus = summary;
      this.#host.statusChanged(status);
    }
  }
}
