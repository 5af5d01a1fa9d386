// The state of a program, which its compiled steps work on.
import { programSize, type ProgramLine } from "#disk-store/formats/bazic/program-file";
import type { Task } from "#task";
import type { Carrier } from "../../../board/carrier.ts";
import { fail, whole } from "../errors.ts";
import { Channels } from "../files/channels.ts";
import { loadProgram } from "../files/program-files.ts";
import type { Host, HostPolls } from "../host.ts";
import { Arithmetic } from "../numbers/arithmetic.ts";
import { FREE_FORMAT } from "../numbers/format.ts";
import { RandomNumbers } from "../numbers/random.ts";
import { Addresses } from "./addresses.ts";
import type { Code, Step } from "./code.ts";
import { ControlStack } from "./control-stack.ts";
import { Device, MAX_DEVICE } from "./devices.ts";
import { Variables } from "./variables.ts";

/** How often a sleeping program looks for Control-C. */
const SLEEP_SLICE_MS = 100;

export interface Trap {
  readonly step: number;
  readonly lineVariable: number;
  readonly codeVariable: number;
}

export interface Continuation {
  readonly step: number;
  readonly temporaries: unknown[];
}

export class Runtime {
  readonly host: Host;
  readonly arithmetic: Arithmetic;
  readonly random: RandomNumbers;
  readonly variables: Variables;
  readonly addresses: Addresses;
  readonly stack: ControlStack;
  readonly channels: Channels;
  readonly keyPolling: HostPolls;

  nextStep = 0;
  currentStep = 0;
  stepsRun = 0;
  isRunning = false;
  /** Values that the present statement holds across its steps: plain data. Each call has its own. */
  temporaries: unknown[] = [];
  /** What the last step asked to wait for. */
  pendingTask: Task<void> | undefined;
  trap: Trap | undefined;
  /** Where CONT goes on. */
  continuation: Continuation | undefined;
  defaultFormat = FREE_FORMAT;
  nextDatum = 0;
  /** MEMSET lowers it. */
  workspaceEnd: number;

  readonly #devices: Device[] = [];
  readonly #compile: (runtime: Runtime) => Code;
  #lines: readonly ProgramLine[] = [];
  #programBytes = programSize([]);
  #code: Code | undefined;
  #turnEnd = 0;

  constructor(host: Host, digits: number, compile: (runtime: Runtime) => Code) {
    const requireRoom = (bytes: number): void => this.#requireRoom(bytes);
    this.host = host;
    this.arithmetic = new Arithmetic(digits);
    this.random = new RandomNumbers(this.arithmetic, () => host.random());
    this.variables = new Variables(digits, requireRoom);
    this.addresses = new Addresses(host, digits);
    this.stack = new ControlStack(requireRoom);
    this.channels = new Channels(host);
    this.keyPolling = host.watchPolls(this.variables.numbers, () =>
      this.stack.loopPositions(this.variables.numbers),
    );
    this.workspaceEnd = host.workspace.end;
    this.#compile = compile;
  }

  get lines(): readonly ProgramLine[] {
    return this.#lines;
  }

  get code(): Code {
    return (this.#code ??= this.#compile(this));
  }

  /** Undefined in a direct statement. */
  get currentLine(): number | undefined {
    return this.code.origins[this.currentStep]?.line;
  }

  get freeBytes(): number {
    const used = this.#programBytes + this.variables.bytes + this.stack.bytes;
    return this.workspaceEnd - this.host.workspace.start - used;
  }

  device(number = 0): Device {
    const index = whole(number, MAX_DEVICE);
    return (this.#devices[index] ??= new Device(this.host.console, index, () =>
      this.keyPolling.noteOutput(),
    ));
  }

  /** Any change to the program clears its variables. One that does not fit changes nothing. */
  replaceProgram(lines: readonly ProgramLine[]): void {
    if (programSize(lines) > this.workspaceEnd - this.host.workspace.start) {
      fail("MEMORY FULL");
    }
    this.clearState();
    this.#setLines(lines);
  }

  clearState(): void {
    this.variables.clear();
    this.addresses.clear();
    this.stack.cutTo(0);
    this.random.restart();
    this.trap = undefined;
    this.continuation = undefined;
    this.defaultFormat = FREE_FORMAT;
    this.nextDatum = 0;
  }

  /** Makes ready to run from the start, or from a line. */
  *restart(line?: number): Task<void> {
    yield* this.channels.closeAll();
    this.clearState();
    if (this.#lines.length === 0) {
      fail("NO PROGRAM");
    }
    this.#checkDefinitions();
    this.nextStep = line === undefined ? 0 : this.stepOfLine(line);
  }

  *chain(fileName: string): Task<void> {
    yield* this.host.console.releasePrinters();
    yield* this.channels.settle();
    const lines = yield* loadProgram(this.host, fileName);
    this.replaceProgram(lines.length > 0 ? lines : fail("NO PROGRAM"));
    yield* this.restart();
  }

  /**
   * The steps that stay keep their places, so a running program can carry on. With `firstDropped`,
   * the file takes the place of that line and all after it, and the variables are cleared.
   */
  *append(fileName: string, firstDropped?: number): Task<void> {
    yield* this.host.console.releasePrinters();
    yield* this.channels.settle();
    const added = yield* loadProgram(this.host, fileName);
    const present = new Map(this.#lines.map((line) => [line.number, line.text]));
    // A program that appends can then be run a second time.
    const isThere = added.every((line) => present.get(line.number) === line.text);
    if (isThere && firstDropped === undefined) {
      return;
    }
    const kept = this.#lines.filter(({ number }) => number < (firstDropped ?? Infinity));
    const isDroppable = firstDropped === undefined || present.has(firstDropped);
    if (!isDroppable || (added[0]?.number ?? 0) <= (kept.at(-1)?.number ?? -1)) {
      fail("LINE NUMBER");
    }
    const lines = [...kept, ...added];
    this.#requireRoom(programSize(lines) - this.#programBytes);
    if (firstDropped !== undefined) {
      this.clearState();
    }
    this.#setLines(lines);
    this.#checkDefinitions();
  }

  stepOfLine(line: number): number {
    return this.code.lineStarts.get(line) ?? fail("LINE NUMBER");
  }

  /** Runs until a step has to wait, the program halts, or `count` steps are done. */
  runSteps(count: number): void {
    const { steps } = this.code;
    this.#turnEnd = this.stepsRun + count;
    while (this.stepsRun < this.#turnEnd) {
      this.stepsRun++;
      this.currentStep = this.nextStep++;
      (steps[this.currentStep] as Step)();
    }
  }

  /** For a step: the task is done before the next step. */
  waitFor(task: Task<void>): void {
    this.pendingTask = task;
    this.#turnEnd = 0;
  }

  halt(): void {
    this.isRunning = false;
    this.#turnEnd = 0;
  }

  repeatStatement(): void {
    this.nextStep = this.code.origins[this.currentStep]?.firstStep ?? 0;
  }

  /** Control-C has come while a statement was waiting. CONT does that statement again. */
  interruptStatement(): never {
    this.repeatStatement();
    return fail("STOP");
  }

  /** Others see what the program has written, and it will see what they write meanwhile. */
  *sleep(milliseconds: number): Task<void> {
    const { host } = this;
    yield* this.channels.settle();
    for (let left = milliseconds; left > 0; left -= SLEEP_SLICE_MS) {
      yield* this.keyPolling.sleep(Math.min(left, SLEEP_SLICE_MS));
      if (host.isControlCEnabled && (yield* host.console.takeControlC(0))) {
        this.interruptStatement();
      }
    }
  }

  carry(state: Carrier): void {
    state.fields(
      this,
      "nextStep",
      "currentStep",
      "stepsRun",
      "isRunning",
      "temporaries",
      "trap",
      "continuation",
      "defaultFormat",
      "nextDatum",
      "workspaceEnd",
    );
    state.parts({
      random: this.random,
      variables: this.variables,
      stack: this.stack,
      channels: this.channels,
      keyPolling: this.keyPolling,
    });
    this.addresses.carry(state, this.variables.numbers);
    const lines = state.value("lines", this.#lines);
    if (state.isRestoring) {
      this.#setLines(lines);
    }
    const inUse = this.#devices.flatMap(({ number }) => number);
    for (const number of state.value("devices", inUse)) {
      state.parts({ [number]: this.device(number) });
    }
  }

  #setLines(lines: readonly ProgramLine[]): void {
    this.#lines = lines;
    this.#programBytes = programSize(lines);
    this.#code = undefined;
  }

  #checkDefinitions(): void {
    if (this.code.definitionFault) {
      throw this.code.definitionFault;
    }
  }

  #requireRoom(bytes: number): void {
    if (bytes > this.freeBytes) {
      fail("MEMORY FULL");
    }
  }
}
