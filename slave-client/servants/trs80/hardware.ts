// The TRS-80's ports and memory-mapped devices, in place of the board's own.
//
//   37E0H  Model I: the interrupt latch       84H  Model 4: video page, 80 columns, reverse
//   37E8H  Model I and III: the printer       E0H  interrupt mask and status
//                                             ECH  wide and alternate characters; clears the tick
//                                             F8H  the printer
//                                             FFH  Model I: wide characters
//
// There is no disk controller, cassette or sound: those read as an empty bus.
import { T_STATES_PER_MS } from "../../board/board-clock.ts";
import type { Carrier } from "../../board/carrier.ts";
import type { Expansion } from "../../board/expansion.ts";
import type { ScreenHints } from "../../board/waiting/screen-loops.ts";
import type { MemoryMap } from "../../z80/index.ts";
import type { Computer } from "./computer.ts";
import type { Display } from "./display.ts";
import type { KeyMatrix } from "./key-matrix.ts";
import { chordOf } from "./keys.ts";
import { screenHints } from "./screen-hints.ts";
import { isAtSelfJump } from "./self-jump.ts";

const Port = {
  options: 0x84,
  interrupts: 0xe0,
  mode: 0xec,
  printer: 0xf8,
  cassette: 0xff,
} as const;
/** Each of the Model III's ports answers at four addresses. */
const PORT_GROUP = 0xfc;
const Mode = { wide: 0x04, usualSpecials: 0x08 } as const;
const MODEL_I_WIDE = 0x08;
const MODEL_I_NARROW_STATUS = 0x40;
const TICK_BIT = 0x04;
const MODEL_I_TICK_BIT = 0x80;

const Mapped = { interruptLatch: 0x37e0, printer: 0x37e8 } as const;
const DEVICE_PAGE = 0x3700;
const ADDRESS_GROUP = 0xfffc;
const KEYBOARD_SIZE = 0x400;
const PRINTER_READY = 0x30;
const PRINTER_BUSY = 0x80;
const EMPTY_BUS = 0xff;
/** Reporting a poll stops the Z80, so while the picture moves only one in this many is reported. */
const POLLS_PER_REPORT = 61;

export interface HardwareParts {
  readonly display: Display;
  readonly matrix: KeyMatrix;
  /** Whether ticks matter even while the program waits for a key. */
  needsTicks(): boolean;
  print(byte: number): void;
  canPrint(): boolean;
}

export class Hardware implements Expansion {
  readonly tStatesPerMs: number;
  readonly memoryMap: MemoryMap;
  readonly hints: ScreenHints;
  readonly #computer: Computer;
  readonly #parts: HardwareParts;
  readonly #tickPeriod: number;
  #unreportedPolls = 0;
  #nextTick = 0;
  #hasTicked = false;
  #isTickEnabled = true;

  constructor(computer: Computer, parts: HardwareParts) {
    const { model } = computer;
    this.#computer = computer;
    this.#parts = parts;
    this.hints = screenHints(computer, parts.display.ram);
    this.tStatesPerMs = model.tStatesPerMs;
    this.#tickPeriod = (T_STATES_PER_MS * 1000) / model.ticksPerSecond;
    this.memoryMap = {
      readsPage: (address) =>
        this.#isKeyboard(address) || (model.hasRom && address === DEVICE_PAGE),
      writesPage: (address) => model.hasRom && address < model.videoStart,
      read: (address) => this.peek(address),
      write: (address, value) => this.poke(address, value),
    };
  }

  get wantsInterrupt(): boolean {
    return this.#hasTicked && this.#isTickEnabled;
  }

  get isProgramStuck(): boolean {
    const { machine } = this.#computer;
    const { scheduler, registers } = machine;
    const isRunning =
      scheduler.isAtInstruction && !scheduler.isHeld && !scheduler.stepper.isLeashed;
    return (
      isRunning && isAtSelfJump(machine) && (registers.iff1 === 0 || !this.#parts.needsTicks())
    );
  }

  get nextEvent(): number {
    const { keyboard, judge } = this.#computer.machine;
    // The clock interrupt acts on a chord, whatever is running.
    const isStuck = this.isProgramStuck && !chordOf(keyboard.peek() ?? 0);
    const isAsleep = isStuck || (keyboard.isAwaited && !this.#parts.needsTicks());
    return this.#hasTicked || isAsleep || judge.isProgramParked ? Infinity : this.#nextTick;
  }

  advanceTo(time: number): void {
    if (time >= this.#nextTick) {
      const { machine } = this.#computer;
      this.#nextTick = (Math.floor(time / this.#tickPeriod) + 1) * this.#tickPeriod;
      this.#hasTicked = true;
      // Its loop could be ended by the tick as well as by a key, so it must be judged afresh.
      if (machine.judge.isAsleep) {
        machine.noteProgress();
      }
    }
  }

  tend(isProgramWaiting: boolean): void {
    this.#parts.matrix.tend();
    this.#parts.display.tend(isProgramWaiting || this.isProgramStuck);
  }

  /** Returns whether there was one. */
  clearTick(): boolean {
    const hadTicked = this.#hasTicked;
    this.#hasTicked = false;
    this.#computer.machine.noteInterruptChange();
    return hadTicked;
  }

  acknowledgeInterrupt(): number {
    return EMPTY_BUS;
  }

  /** As the Z80 reads it. */
  peek(address: number): number {
    const { machine, memory, model } = this.#computer;
    if (this.#isKeyboard(address)) {
      const { matrix } = this.#parts;
      if ((matrix.isIdle && this.#isPollReported()) || machine.keyboard.isTrapKeyNext) {
        machine.notePortPoll();
      }
      return matrix.read(address);
    }
    if (!model.hasRom || address < Mapped.interruptLatch || address >= model.keyboardStart) {
      return memory.readByte(address);
    }
    if ((address & ADDRESS_GROUP) === Mapped.interruptLatch && model.name === "1") {
      return this.clearTick() ? MODEL_I_TICK_BIT : 0;
    }
    return (address & ADDRESS_GROUP) === Mapped.printer ? this.#printerStatus : EMPTY_BUS;
  }

  /** As the Z80 writes it. */
  poke(address: number, value: number): void {
    const { memory, model } = this.#computer;
    if (!model.hasRom || address >= model.videoStart) {
      memory.writeByte(address, value);
    } else if ((address & ADDRESS_GROUP) === Mapped.printer) {
      this.#parts.print(value);
    }
  }

  readPort(address: number): number {
    const port = address & 0xff;
    if (this.#computer.model.name === "1") {
      const isWide = port === Port.cassette && this.#parts.display.ram.isWide;
      return isWide ? EMPTY_BUS & ~MODEL_I_NARROW_STATUS : EMPTY_BUS;
    }
    switch (port & PORT_GROUP) {
      case Port.interrupts:
        return this.#hasTicked ? EMPTY_BUS & ~TICK_BIT : EMPTY_BUS;
      case Port.mode:
        this.clearTick();
        return EMPTY_BUS;
      case Port.printer:
        return this.#printerStatus;
      default:
        return EMPTY_BUS;
    }
  }

  writePort(address: number, value: number): void {
    const port = address & 0xff;
    const { ram } = this.#parts.display;
    if (this.#computer.model.name === "1") {
      ram.isWide = port === Port.cassette ? (value & MODEL_I_WIDE) !== 0 : ram.isWide;
      return;
    }
    switch (port & PORT_GROUP) {
      case Port.options:
        ram.options = value;
        return;
      case Port.interrupts:
        this.#isTickEnabled = (value & TICK_BIT) !== 0;
        return this.#computer.machine.noteInterruptChange();
      case Port.mode:
        ram.isWide = (value & Mode.wide) !== 0;
        ram.isAlternateSet = (value & Mode.usualSpecials) === 0;
        return;
      case Port.printer:
        return this.#parts.print(value);
    }
  }

  carry(state: Carrier): void {
    this.#unreportedPolls = state.value("unreportedPolls", this.#unreportedPolls);
    this.#nextTick = state.value("nextTick", this.#nextTick);
    this.#hasTicked = state.value("hasTicked", this.#hasTicked);
    this.#isTickEnabled = state.value("isTickEnabled", this.#isTickEnabled);
    state.parts({ matrix: this.#parts.matrix });
  }

  get #printerStatus(): number {
    return this.#parts.canPrint() ? PRINTER_READY : PRINTER_READY | PRINTER_BUSY;
  }

  #isPollReported(): boolean {
    this.#unreportedPolls = (this.#unreportedPolls + 1) % POLLS_PER_REPORT;
    return this.#unreportedPolls === 0 || !this.#parts.display.isMoving;
  }

  #isKeyboard(address: number): boolean {
    const { keyboardStart } = this.#computer.model;
    return address >= keyboardStart && address < keyboardStart + KEYBOARD_SIZE;
  }
}
