// What statements and tools work with. Nearly all of its state is in the Z80's memory.
import type { ProgramLine } from "#disk-store/formats/superbasic/line-text";
import type { Keyword } from "#disk-store/formats/superbasic/tokens";
import type { Task } from "#task";
import type { Carrier } from "../../board/carrier.ts";
import { Cost, Meter } from "./costs.ts";
import { fail, Interruption } from "./errors.ts";
import { Buffers } from "./files/buffers.ts";
import type { CallRegisters, Host, HostMemory } from "./host.ts";
import { ControlStack, type Position } from "./memory/control-stack.ts";
import { Address, DIRECT_LINE, pointersIn, type Pointers } from "./memory/pointers.ts";
import { Program } from "./memory/program.ts";
import { Strings } from "./memory/strings.ts";
import { Variables, type Name, type Place } from "./memory/variables.ts";
import { printerOutput, screenOutput, type Output } from "./terminal/outputs.ts";
import { TextCursor } from "./text-cursor.ts";
import { convert, decodeNumber, encodeNumber, Type, type Value } from "./values.ts";

/** Runs with the cursor just after its keyword, and leaves it at a colon or the end of a line. */
export type Statement = (runtime: Runtime) => Task<void> | void;

export type Statements = Partial<Record<Keyword, Statement>>;

const LETTER_COUNT = 26;

export class Runtime {
  readonly host: Host;
  readonly memory: HostMemory;
  readonly pointers: Pointers;
  readonly meter = new Meter();
  readonly text: TextCursor;
  readonly program: Program;
  readonly variables: Variables;
  readonly strings: Strings;
  readonly stack: ControlStack;
  readonly buffers: Buffers;
  readonly screen: Output;
  readonly printer: Output;

  /** The arguments of the functions under way, innermost last. */
  readonly parameters: (Name & { readonly value: Value })[] = [];
  /** How deeply the expression under way is nested. */
  depth = 0;
  isRunning = false;
  /** IF has left the cursor at a statement, with no colon before it. */
  hasConsequent = false;
  /** The program may only be run, so it does not outlast its run. */
  isExecuteOnly = false;
  /** After CMD"W". */
  isLevel2 = false;
  /** BASIC is to return to the DOS. */
  isLeaving = false;

  constructor(host: Host) {
    this.host = host;
    this.memory = host.memory;
    this.pointers = pointersIn(host.memory);
    this.text = new TextCursor(host.memory.bytes);
    this.program = new Program(host.memory, this.pointers, this.meter);
    this.variables = new Variables(host.memory, this.pointers, this.meter);
    this.strings = new Strings(host.memory, this.pointers, this.variables);
    this.stack = new ControlStack(host, this.pointers);
    this.buffers = new Buffers(host, this.pointers);
    this.screen = screenOutput(host);
    this.printer = printerOutput(host);
  }

  get isDirect(): boolean {
    return this.pointers.currentLine === DIRECT_LINE;
  }

  get hasAddedKeywords(): boolean {
    return this.host.edition === "model4";
  }

  get isBreakEnabled(): boolean {
    return this.memory.readByte(Address.isBreakDisabled) === 0;
  }

  get position(): Position {
    return { line: this.pointers.currentLine, address: this.text.address };
  }

  set position({ line, address }: Position) {
    this.pointers.currentLine = line;
    this.text.address = address;
  }

  /** Goes on from the line at this address. */
  jumpTo(lineAddress: number): void {
    this.text.address = lineAddress - 1;
  }

  /** Stops, so that CONT goes on from the cursor. */
  suspend(): void {
    this.isRunning = false;
    if (!this.isDirect) {
      this.pointers.continuation = this.text.address;
      this.pointers.breakLine = this.pointers.currentLine;
    }
  }

  /** After an error. */
  abandonExpression(): void {
    this.depth = 0;
    this.parameters.length = 0;
  }

  forbidDirect(): void {
    if (this.isDirect) {
      fail("illegalDirect");
    }
  }

  load(type: Type, address: number): Value {
    return type === Type.string
      ? this.strings.read(address)
      : decodeNumber(type, this.memory.bytes, address);
  }

  /** A string that is written in the program stays there, where VARPTR can find it. */
  assign({ type, address }: Place, given: Value): void {
    const value = convert(given, type);
    this.meter.charge(Cost.assignment);
    if (value.type !== Type.string) {
      this.memory.write(address, encodeNumber(value));
    } else if (value.address !== undefined && this.program.contains(value.address)) {
      this.strings.point(address, value.value.length, value.address);
    } else {
      this.meter.charge(value.value.length * Cost.stringCharacter);
      this.strings.store(address, value.value);
    }
  }

  /** Forgets every place in the program: loops, handlers, DATA and CONT. */
  forgetPlaces(): void {
    const { pointers, memory } = this;
    this.stack.clear();
    pointers.data = pointers.programStart - 1;
    pointers.continuation = 0;
    pointers.errorHandler = 0;
    pointers.stopHandler = 0;
    memory.writeByte(Address.isInErrorHandler, 0);
    memory.writeByte(Address.isBreakDisabled, 0);
  }

  clearVariables(): void {
    this.variables.clear();
    this.pointers.nextString = this.pointers.top;
    this.memory.fill(Address.letterTypes, LETTER_COUNT, Type.single);
    this.forgetPlaces();
  }

  /** Every change to the program comes through here. One that does not fit changes nothing. */
  *setProgram(lines: readonly ProgramLine[], keepsFilesOpen: boolean = false): Task<void> {
    this.program.checkRoomFor(lines);
    if (!keepsFilesOpen) {
      yield* this.buffers.closeAll();
    }
    this.program.store(lines);
    this.clearVariables();
  }

  /** Waits out a pause. True if BREAK has been pressed. */
  *isBreakPressed(): Task<boolean> {
    return (yield* this.host.keyboard.isInterrupted()) && this.isBreakEnabled;
  }

  /** Machine code that jumps to READY ends the program. */
  *call(address: number, registers: CallRegisters): Task<void> {
    yield* this.host.spend(this.meter.take());
    if (!(yield* this.host.call(address, registers))) {
      this.isRunning = false;
    }
  }

  /** For a long listing: lets its time pass, and heeds the pause and BREAK keys. */
  *breathe(): Task<void> {
    yield* this.host.spend(this.meter.take() + Cost.statement);
    if (yield* this.isBreakPressed()) {
      throw new Interruption();
    }
  }

  carry(state: Carrier): void {
    state.fields(
      this,
      "depth",
      "isRunning",
      "hasConsequent",
      "isExecuteOnly",
      "isLevel2",
      "isLeaving",
    );
    state.contents("parameters", this.parameters);
    state.fields(this.meter, "owed");
    state.fields(this.text, "address");
  }
}
