// One running MULTIDOS or ESOTERIC: the machine's parts and the DOS's, as commands, utilities and
// entry points use them. It lasts until the next BOOT.
import type { Task } from "#task";
import type { Carrier } from "../../board/carrier.ts";
import type { Machine } from "../../board/machine.ts";
import type { Executive } from "../../executive/executive.ts";
import type { Memory } from "../../z80/index.ts";
import {
  addressesOf,
  Clock,
  Display,
  Hardware,
  KeyboardDriver,
  KeyMatrix,
  MODELS,
  Resident,
  type Addresses,
  type Computer,
  type Model,
} from "../trs80/index.ts";
import { Console } from "./dos/console.ts";
import { Devices, PARALLEL_PORT, withLineFeed } from "./dos/devices.ts";
import { DoFiles } from "./dos/do-files.ts";
import { FcbFiles } from "./dos/fcb-files.ts";
import { Files } from "./dos/files.ts";
import { NumberedDrives } from "./dos/numbered-drives.ts";
import { Programs } from "./dos/programs.ts";

/** Runs with the caller's registers, behind an entry point or in the ROM. */
export type ResidentRoutine = (session: Session) => Task<void> | void;

/** A library command or a built-in program. `tail` is what followed its name, trimmed. */
export type Command = (session: Session, tail: string) => Task<void>;

export interface CommandLevel {
  /** What ENTER alone repeats. */
  last: string;
  /** The prompt's line, from the command that is running. */
  running: string;
  /** From a reboot until the prompt first waits for a person. */
  isRebooting: boolean;
  /** Lines to run before the next prompt, such as AUTO's. */
  readonly waiting: { readonly line: string; readonly isShown: boolean }[];
}

/** The BASIC that comes with the DOS. It depends on MULTIDOS, which knows it only by this. */
export interface Language {
  /** Built-in programs, by name. */
  readonly programs: Readonly<Record<string, Command>>;
  readonly residentRoutines: Readonly<Record<string, ResidentRoutine>>;
  /** Its part of the ROM, by address. */
  readonly romEntries: Readonly<Record<number, ResidentRoutine>>;
  /** Puts the jumps to its resident routines in memory. */
  plant(session: Session): void;
  /** For checkpoints: its state, and the routines that go on from it. */
  carry(session: Session, state: Carrier): void;
  readonly sequels: Readonly<Record<string, ResidentRoutine>>;
}

/** What depends on the session, and so cannot be imported here. */
export interface SessionWiring {
  readonly residentNames: readonly string[];
  readonly programNames: readonly string[];
  readonly language: Language;
  readonly execute: (session: Session, line: string) => Task<void>;
}

export class Session implements Computer {
  readonly executive: Executive;
  readonly machine: Machine;
  readonly memory: Memory;
  readonly model: Model;
  readonly at: Addresses;
  readonly language: Language;
  readonly resident: Resident;
  readonly display: Display;
  readonly keyboard: KeyboardDriver;
  readonly clock: Clock;
  /** PEEK, POKE, INP and OUT go here, where the keyboard and the ROM are what the Z80 sees. */
  readonly hardware: Hardware;
  readonly devices: Devices;
  readonly console: Console;
  readonly doFiles: DoFiles;
  readonly programs: Programs;
  readonly drives: NumberedDrives;
  readonly files: Files;
  readonly fcbFiles: FcbFiles;
  readonly commandLevel: CommandLevel = { last: "", running: "", isRebooting: false, waiting: [] };
  /** What the next boot starts. */
  nextModel: Model;
  /** Runs a line of DOS commands, Z80 programs included, and shows any error. */
  readonly execute: (line: string) => Task<void>;

  constructor(executive: Executive, model: Model, wiring: SessionWiring) {
    const { machine } = executive;
    this.executive = executive;
    this.machine = machine;
    this.memory = machine.memory;
    this.model = model;
    this.nextModel = model;
    this.language = wiring.language;
    this.at = addressesOf(model.name);
    this.resident = new Resident(this, wiring.residentNames);
    this.display = new Display(this);
    const matrix = new KeyMatrix(machine);
    this.keyboard = new KeyboardDriver(this, matrix, this.display.switches);
    this.clock = new Clock(this, this.display.ram);
    this.hardware = new Hardware(this, {
      display: this.display,
      matrix,
      needsTicks: () => this.clock.hasWork || this.#isInterruptPatched,
      print: (byte) => this.#printAtPort(byte),
      canPrint: () => executive.devices.canPrint(PARALLEL_PORT),
    });
    const { resident, keyboard } = this;
    const video = this.display.driver;
    const doFiles = new DoFiles(this, {
      tell: (message) => this.console.printLine(message),
      pause: () => this.console.awaitPerson(),
      takeBreak: () => keyboard.takeBreak(),
    });
    this.doFiles = doFiles;
    this.devices = new Devices(this, { executive, resident, keyboard, video, doFiles });
    this.console = new Console(machine, { devices: this.devices, keyboard, video, doFiles });
    this.programs = new Programs(machine);
    this.drives = new NumberedDrives(this, executive, wiring.programNames, (text) =>
      this.#tell(text),
    );
    this.files = new Files(this, this.drives, this.clock);
    this.fcbFiles = new FcbFiles(this.memory, this.drives);
    this.console.beforeWaiting = () => this.drives.settle();
    this.execute = (line) => wiring.execute(this, line);
  }

  /** The jump that the clock interrupt goes through, and that programs patch. */
  get interruptVector(): number {
    return this.model.hasRom ? 0x4012 : 0x38;
  }

  carry(state: Carrier): void {
    state.parts({
      display: this.display,
      clock: this.clock,
      hardware: this.hardware,
      doFiles: this.doFiles,
      programs: this.programs,
      drives: this.drives,
      files: this.files,
      fcbFiles: this.fcbFiles,
    });
    const { printer, routing } = this.devices;
    state.parts({ printer });
    routing.carry(state, (...carried) => this.files.carryOpenFile(...carried));
    state.fields(this.commandLevel, "last", "running", "isRebooting");
    state.contents("waiting", this.commandLevel.waiting);
    this.nextModel = MODELS[state.value("nextModel", this.nextModel.name)];
  }

  get #isInterruptPatched(): boolean {
    return this.memory.readWord(this.interruptVector + 1) !== this.resident.addressOf("tick");
  }

  /** Shown at once, or it would come in the midst of the program's own message. */
  #tell(text: string): void {
    this.executive.sharing.tell(text);
    this.display.tend(false);
  }

  #printAtPort(byte: number): void {
    for (const sent of withLineFeed(byte)) {
      this.executive.devices.printUnchecked(PARALLEL_PORT, sent);
    }
  }
}
