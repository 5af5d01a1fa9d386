// Character I/O by device number, 0-7, through the Z80 code of the I/O section (MicroDoZ manual §5).
// It keeps BC, DE and HL. Without a device number, the I/O byte's default is used.
import { bytesOf } from "#protocol";
import type { Task } from "#task";
import type { Carrier } from "../../board/carrier.ts";
import type { Machine } from "../../board/machine.ts";
import type { LineConsole } from "./line-editor.ts";
import { Configure, IO_SECTION, IoRoutine, LOCAL_STACK, PageZero } from "./memory-map.ts";
import { CONTROL_C, messageAt, NEW_LINE } from "./text.ts";

export const MAX_DEVICE = 7;

const INPUT_SHIFT = 4;
const SEVEN_BITS = 0x7f;
const LINE_FEED = 0x0a;
const MACHINE_CODE_FOLLOWS = 0xff;
const MAX_SEQUENCE_LENGTH = 15;
const MAX_BACKSPACE_ECHO = 8;

/** The bytes of a clear-screen or cursor sequence; undefined if it is machine code (§5.1). */
export function sequenceAt({ memory }: Machine, address: number): Uint8Array | undefined {
  const length = memory.readByte(address);
  if (length === MACHINE_CODE_FOLLOWS) {
    return undefined;
  }
  // MDZ/OS manual §2.8 ends a sequence with a zero instead of counting it.
  return length === 0
    ? bytesOf(messageAt(memory, address + 1, MAX_SEQUENCE_LENGTH))
    : memory.read(address + 1, Math.min(length, MAX_SEQUENCE_LENGTH));
}

/** Runs a task on MicroDoZ's own stack, so that a program's stack can be small (§3). */
export function* onLocalStack<Result>({ registers }: Machine, task: Task<Result>): Task<Result> {
  const { sp } = registers;
  const isLocal = sp > IO_SECTION && sp <= LOCAL_STACK;
  registers.sp = isLocal ? sp : LOCAL_STACK;
  const result = yield* task;
  registers.sp = sp;
  return result;
}

export class Console implements LineConsole {
  readonly #machine: Machine;
  #isAtLineStart = false;

  constructor(machine: Machine) {
    this.#machine = machine;
  }

  get inputDevice(): number {
    return (this.#machine.memory.readByte(PageZero.ioByte) >> INPUT_SHIFT) & MAX_DEVICE;
  }

  set inputDevice(device: number) {
    this.#machine.memory.writeByte(PageZero.ioByte, (device << INPUT_SHIFT) | this.outputDevice);
  }

  get outputDevice(): number {
    return this.#machine.memory.readByte(PageZero.ioByte) & MAX_DEVICE;
  }

  set outputDevice(device: number) {
    this.#machine.memory.writeByte(PageZero.ioByte, (this.inputDevice << INPUT_SHIFT) | device);
  }

  /** Waits for a key. A device that fails gives Control-C, and stops being the default. */
  *readKey(device: number = this.inputDevice): Task<number> {
    const key = (yield* this.#call(IoRoutine.input, device)) & SEVEN_BITS;
    if (key === CONTROL_C && this.#machine.hasFlag("carry") && device === this.inputDevice) {
      this.inputDevice = 0;
    }
    return key;
  }

  /** Takes a key if one is there, and does not wait. */
  *panic(device: number = this.inputDevice): Task<number | undefined> {
    const key = yield* this.#call(IoRoutine.panic, device);
    if (!this.#machine.hasFlag("carry")) {
      return undefined;
    }
    return this.#machine.hasFlag("zero") ? CONTROL_C : key & SEVEN_BITS;
  }

  /** Whether Control-C has been typed. Unlike `panic`, it leaves other keys for their reader. */
  *isInterrupted(): Task<boolean> {
    const { keyboard, scheduler } = this.#machine;
    keyboard.heedTrapKey();
    return !scheduler.isHeld && keyboard.takeThrough(CONTROL_C);
  }

  /** 0 for ready, or a code of the status handles (MDZ/OS manual §6.3). */
  *inputStatus(device: number = this.inputDevice): Task<number> {
    return this.#statusOf(yield* this.#call(IoRoutine.inputStatus, device));
  }

  *outputStatus(device: number = this.outputDevice): Task<number> {
    return this.#statusOf(yield* this.#call(IoRoutine.outputStatus, device));
  }

  *write(byte: number, device: number = this.outputDevice): Task<void> {
    if (device === this.outputDevice) {
      this.#isAtLineStart = byte === LINE_FEED;
    }
    yield* this.#call(IoRoutine.output, device, byte);
  }

  *print(text: string, device: number = this.outputDevice): Task<void> {
    for (const byte of bytesOf(text)) {
      yield* this.write(byte, device);
    }
  }

  *printLine(text = "", device: number = this.outputDevice): Task<void> {
    yield* this.print(text + NEW_LINE, device);
  }

  /** Ends a line that was left unfinished. */
  *startLine(): Task<void> {
    if (!this.#isAtLineStart) {
      yield* this.printLine();
    }
  }

  *clearScreen(device: number = this.outputDevice): Task<void> {
    yield* this.#send(Configure.clearScreen, [], device);
    this.#isAtLineStart ||= device === this.outputDevice;
  }

  /** The top left is row 1, column 1. */
  *moveCursor(row: number, column: number, device: number = this.outputDevice): Task<void> {
    const { memory, registers } = this.#machine;
    const { hl } = registers;
    registers.h = row;
    registers.l = column;
    const position = [
      row + memory.readByte(Configure.rowOffset),
      column + memory.readByte(Configure.columnOffset),
    ];
    yield* this.#send(Configure.cursorPrefix, position, device);
    registers.hl = hl;
  }

  *isBackspace(key: number): Task<boolean> {
    yield* this.#call(Configure.recogniseBackspace, key);
    return this.#machine.hasFlag("zero");
  }

  *rubOut(): Task<void> {
    yield* this.print(messageAt(this.#machine.memory, Configure.backspaceEcho, MAX_BACKSPACE_ECHO));
  }

  *releasePrinters(): Task<void> {
    yield* this.#call(IoRoutine.releasePrinters, 0);
  }

  carry(state: Carrier): void {
    this.#isAtLineStart = state.value("isAtLineStart", this.#isAtLineStart);
  }

  #statusOf(code: number): number {
    return this.#machine.hasFlag("zero") ? 0 : code || 1;
  }

  *#send(address: number, ending: readonly number[], device: number): Task<void> {
    const sequence = sequenceAt(this.#machine, address);
    if (!sequence) {
      yield* this.#call(address + 1, device);
      return;
    }
    for (const byte of [...sequence, ...ending]) {
      yield* this.write(byte, device);
    }
  }

  /** Returns A. */
  *#call(address: number, accumulator: number, byte = 0): Task<number> {
    const { registers } = this.#machine;
    const { bc, de, hl } = registers;
    registers.a = accumulator;
    registers.b = byte;
    yield* onLocalStack(this.#machine, this.#machine.call(address));
    registers.bc = bc;
    registers.de = de;
    registers.hl = hl;
    return registers.a;
  }
}
