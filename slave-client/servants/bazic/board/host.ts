// The board, as baZic's host.
//
//   0100  entries, and the Control-C flag at 0118H      DB00  the stack that CALL uses
//   0200  the workspace                                 DC00  MicroDoZ
import type { DiskTableEntry } from "#protocol";
import type { Task } from "#task";
import { T_STATES_PER_MS } from "../../../board/board-clock.ts";
import type { Machine } from "../../../board/machine.ts";
import { attempt, MICRODOZ_START, runCommands, type MicroDoz } from "../../microdoz/index.ts";
import type { Host, HostConsole, HostDisk, HostMemory, HostPolls } from "../host.ts";
import { BoardConsole } from "./console.ts";
import { BoardDisk } from "./disk.ts";

const WARM_BOOT = 0x0000;
/** `FILL 280,1` (MDZ/OS manual §3.6). */
const CONTROL_C_FLAG = 0x0118;
const WORKSPACE_START = 0x0200;
const STACK_SIZE = 0x100;

/** A statement took about a millisecond at 4 MHz. */
const T_STATES_PER_STEP = T_STATES_PER_MS;
/** Either way a turn is over well before anyone could notice that Control-C has had to wait. */
const STEPS_PER_TURN = { full: 250, period: 10 };

export class BoardHost implements Host {
  readonly console: HostConsole;
  readonly memory: HostMemory;
  readonly workspace = { start: WORKSPACE_START, end: MICRODOZ_START - STACK_SIZE };
  readonly #doz: MicroDoz;
  readonly #machine: Machine;

  constructor(doz: MicroDoz) {
    this.#doz = doz;
    this.#machine = doz.machine;
    this.console = new BoardConsole(doz.machine, doz.console);
    this.memory = doz.machine.memory;
  }

  get isControlCEnabled(): boolean {
    return this.memory.readByte(CONTROL_C_FLAG) === 0;
  }

  get stepsPerTurn(): number {
    return STEPS_PER_TURN[this.#machine.clock.speed];
  }

  get fileAttribute(): number {
    return this.#doz.files.attribute;
  }

  rest(steps: number): Task<void> {
    this.#machine.noteProgress();
    return this.#machine.spend(Math.max(steps, 1) * T_STATES_PER_STEP);
  }

  offerRest(place: string): Task<void> {
    return this.#machine.scheduler.offerRest(place);
  }

  now(): number {
    return this.#machine.clock.time / T_STATES_PER_MS;
  }

  random(): number {
    return this.#machine.door.random();
  }

  watchPolls(numbers: Float64Array, loopPositions: () => number[]): HostPolls {
    return this.#machine.judge.watchBasic({ numbers, loopPositions });
  }

  disk(logicalDrive: number = this.#doz.files.defaultDrive): HostDisk | undefined {
    const { executive } = this.#doz;
    const entry = executive.drives.entry(logicalDrive);
    const kind = executive.drives.status(logicalDrive)?.kind ?? "microdoz";
    return entry && kind === "microdoz" ? this.diskAt(entry) : undefined;
  }

  diskAt(place: DiskTableEntry): HostDisk {
    return new BoardDisk(this.#doz.executive, place);
  }

  readPort(port: number): number {
    return this.#machine.ports.readPort(port);
  }

  writePort(port: number, value: number): void {
    this.#machine.ports.writePort(port, value);
  }

  *call(address: number, argument: number): Task<number> {
    const { registers } = this.#machine;
    registers.sp = MICRODOZ_START;
    registers.hl = address;
    registers.de = argument;
    yield* this.#machine.call(address);
    return registers.hl;
  }

  *runCommand(command: string): Task<string | undefined> {
    return (yield* attempt(runCommands(this.#doz, command)))?.message;
  }

  reboot(): Task<void> {
    return this.#doz.executive.reboot();
  }

  leave(): never {
    return this.#machine.jump(WARM_BOOT);
  }
}
