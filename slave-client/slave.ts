// A whole slave, as its host sees it: a board with the firmware in it.
import {
  blockOutput,
  changeSpool,
  diskAccess,
  DiskOperation,
  dispatchIo,
  guardedWrite,
  type Connect,
  type Role,
} from "../protocol/index.ts";
import type { Speed } from "./board/board-clock.ts";
import { Board } from "./board/board.ts";
import type { Machine } from "./board/machine.ts";
import type { LinkState, Request } from "./board/master-link.ts";
import type { Timers } from "./board/timers.ts";
import type { VideoHost } from "./board/video.ts";
import type { CrtName } from "./crt/index.ts";
import { Debugger } from "./debugger/debugger.ts";
import type { DebugRequest, DebugView } from "./debugger/view.ts";
import { Executive } from "./executive/executive.ts";
import { signalBreak, signalCarrierLost } from "./executive/signals.ts";
import { SlaveFirmware } from "./firmware.ts";
import type { CpuOptions } from "./z80/index.ts";

const PRINT_COMMANDS = [dispatchIo.number, blockOutput.number, changeSpool.number];

export interface CurrentDrive {
  /** As the servant spells it: "A:" or "1". */
  readonly label: string;
  readonly segment: string;
  readonly readOnly: boolean;
  /** CP/M's user area. */
  readonly user?: number;
}

/** Plain data, so that it can leave a worker. */
export interface SlaveStatus {
  readonly link: LinkState;
  /** Why the master refused or dropped the connection. */
  readonly reason: string;
  readonly slave?: number;
  readonly account?: { readonly name: string; readonly role: Role };
  readonly servant?: string;
  readonly drive?: CurrentDrive;
  readonly speed: Speed;
  /** What period speed is: the board's, or that of the computer that a servant has brought. */
  readonly periodMegahertz: number;
  readonly isWaitingForKey: boolean;
  /** Only a reset can make it go on. */
  readonly isHalted?: boolean;
  readonly isPasting: boolean;
  readonly sectorsRead: number;
  readonly sectorsWritten: number;
  /** Rises whenever a program prints. */
  readonly printRequests: number;
}

export interface SlaveHost extends Timers, VideoHost {
  /** Whether a person watches, rather than a script. */
  readonly hasViewer?: boolean;
  /** Bytes for the terminal, as the program wrote them. */
  display(bytes: Uint8Array): void;
  statusChanged(status: SlaveStatus): void;
  /** An overlay has chosen a CRT; undefined at a reset, when the user's own choice holds again. */
  crtSelected?(name: CrtName | undefined): void;
  /** A bug in the firmware, which the user has been told of. */
  fault?(error: unknown): void;
}

export class Slave {
  readonly #host: SlaveHost;
  readonly #board: Board<SlaveFirmware>;
  readonly #traffic = { sectorsRead: 0, sectorsWritten: 0, printRequests: 0 };
  #lastStatus = "";
  #debugger: Debugger | undefined;

  /** Connects and boots. The host hears nothing until this has returned. */
  constructor(host: SlaveHost, connect: Connect, cpuOptions?: CpuOptions) {
    this.#host = host;
    let isFirstBoot = true;
    this.#board = new Board(
      {
        hasViewer: host.hasViewer ?? false,
        now: () => host.now(),
        schedule: (callback, delayMs) => host.schedule(callback, delayMs),
        display: (bytes) => host.display(bytes),
        showFrame: host.showFrame,
        showText: host.showText,
        beep: host.beep,
        paused: () => {
          this.#publishStatus();
          this.#debugger?.tend();
        },
        sent: (request) => this.#count(request),
      },
      connect,
      (machine) => {
        if (!isFirstBoot) {
          this.#selectCrt(machine, undefined);
        }
        isFirstBoot = false;
        const executive = new Executive(machine, (name) => this.#selectCrt(machine, name));
        return new SlaveFirmware(executive, (error) => host.fault?.(error));
      },
      cpuOptions,
    );
  }

  /** For debuggers and tests. */
  get machine(): Machine {
    return this.#board.machine;
  }

  get status(): SlaveStatus {
    const { link, clock, keyboard } = this.machine;
    const { user, servant } = this.#board.firmware.executive;
    return {
      link: link.state,
      reason: link.reason,
      slave: link.slaveNumber,
      account: user && { name: user.accountName, role: user.role },
      servant: servant?.name,
      drive: this.#currentDrive(),
      speed: clock.speed,
      periodMegahertz: Number((this.machine.tStatesPerMs / 1000).toFixed(2)),
      isWaitingForKey: this.#board.isWaitingForKey,
      isHalted: this.#board.isHaltedForGood,
      isPasting: keyboard.hasPastedText,
      ...this.#traffic,
    };
  }

  /** Keys that the program sees at once. False if too many are waiting already. */
  type(keys: Uint8Array): boolean {
    this.#stir();
    return this.machine.keyboard.type(keys);
  }

  /** For a program that reads a keyboard matrix: all the keys that are down now. */
  holdKeys(keys: Iterable<number>): void {
    this.machine.keyboard.held = new Set(keys);
    this.machine.noteProgress();
    this.#stir();
  }

  /** Text that is fed a line at a time as the program waits. False if it is too long. */
  paste(text: Uint8Array): boolean {
    this.#stir();
    return this.machine.keyboard.paste(text);
  }

  cancelPaste(): void {
    this.machine.keyboard.cancelPaste();
    this.#stir();
  }

  reset(): void {
    this.#board.reset();
  }

  sendBreak(): void {
    signalBreak(this.#board.firmware.executive);
    this.#stir();
  }

  /** The terminal has gone away, though the board goes on. */
  dropCarrier(): void {
    signalCarrierLost(this.#board.firmware.executive);
    this.#stir();
  }

  setSpeed(speed: Speed): void {
    this.#board.setSpeed(speed);
  }

  /** Whether Control-\ enters Zapple. */
  allowTrapKey(isAllowed: boolean): void {
    this.machine.keyboard.isTrapAllowed = isAllowed;
  }

  /** The board stands still while this is set. */
  setDisplayBusy(isBusy: boolean): void {
    this.#board.setDisplayBusy(isBusy);
  }

  /** While the debugger is open, the first request's `show` hears of every change. */
  debug(request: DebugRequest, show: (view: DebugView) => void): void {
    this.#debugger ??= new Debugger(this.machine, {
      now: () => this.#host.now(),
      schedule: (callback, delayMs) => this.#host.schedule(callback, delayMs),
      executive: () => this.#board.firmware.executive,
      show,
    });
    this.#debugger.obey(request);
    this.#stir();
  }

  dispose(): void {
    this.#debugger?.obey({ type: "close" });
    this.#board.dispose();
  }

  /** After input the host hears the status again, even if the program ends up just as it was. */
  #stir(): void {
    this.#lastStatus = "";
    this.#board.wake();
  }

  #selectCrt(machine: Machine, name: CrtName | undefined): void {
    machine.screen.flush();
    this.#host.crtSelected?.(name);
  }

  #currentDrive(): CurrentDrive | undefined {
    const { servant, drives } = this.#board.firmware.executive;
    const current = servant?.currentDrive();
    const status = current && drives.status(current.logicalDrive);
    return (
      status && {
        label: current.label,
        user: current.user,
        segment: status.segmentName,
        readOnly: status.readOnly,
      }
    );
  }

  #count({ command }: Request): void {
    if (command[0] === diskAccess.number || command[0] === guardedWrite.number) {
      const isRead = diskAccess.read(command).operation === DiskOperation.read;
      this.#traffic[isRead ? "sectorsRead" : "sectorsWritten"]++;
    } else if (PRINT_COMMANDS.includes(command[0] ?? 0)) {
      this.#traffic.printRequests++;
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
