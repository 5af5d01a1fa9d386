// The running MULTIDOS, as SUPERBASIC's host.
import type { Edition } from "#disk-store/formats/superbasic/tokens";
import { bytesOf } from "#protocol";
import type { Task } from "#task";
import { setFlag, type Session } from "../../multidos/index.ts";
import type { CallRegisters, Host, HostMemory, HostScreen } from "../host.ts";
import { BoardFiles } from "./files.ts";
import { BoardKeyboard } from "./keyboard.ts";
import { callMachineCode } from "./machine-code.ts";
import { BoardScreen } from "./screen.ts";

/** A DOS command starts on BASIC's stack. */
const COMMAND_STACK_SIZE = 0x100;

export class BoardHost implements Host {
  readonly edition: Edition;
  readonly memory: HostMemory;
  readonly screen: HostScreen;
  readonly keyboard: BoardKeyboard;
  readonly files: BoardFiles;
  readonly #session: Session;

  constructor(session: Session) {
    this.#session = session;
    this.edition = session.model.hasRom ? "level2" : "model4";
    this.memory = session.memory;
    this.keyboard = new BoardKeyboard(session);
    this.screen = new BoardScreen(session, () => this.keyboard.noteActivity());
    this.files = new BoardFiles(session);
  }

  get topOfMemory(): number {
    return this.memory.readWord(this.#session.at.TOPMM);
  }

  *print(text: string): Task<void> {
    this.keyboard.noteActivity();
    for (const code of bytesOf(text)) {
      yield* this.#session.devices.put("PR", code);
    }
  }

  endPrinting(): void {
    this.#session.devices.endPrinting();
  }

  offerRest(place: string): Task<void> {
    return this.#session.machine.scheduler.offerRest(place);
  }

  spend(tStates: number): Task<void> {
    return this.#session.machine.spend(tStates);
  }

  peek(address: number): number {
    return this.#session.hardware.peek(address);
  }

  poke(address: number, value: number): void {
    this.#session.hardware.poke(address, value);
  }

  readPort(port: number): number {
    return this.#session.hardware.readPort(port);
  }

  writePort(port: number, value: number): void {
    this.#session.hardware.writePort(port, value);
  }

  setStack(address: number): void {
    this.#session.machine.registers.sp = address;
  }

  call(address: number, registers: CallRegisters): Task<boolean> {
    return callMachineCode(this.#session, address, registers);
  }

  setInterrupts(areEnabled: boolean): void {
    const flag = Number(areEnabled);
    Object.assign(this.#session.machine.registers, { iff1: flag, iff2: flag });
  }

  dateAndTime(): string {
    const { clock, machine } = this.#session;
    // A loop that watches the time will end, though its memory looks the same each time round.
    machine.noteProgress();
    return `${clock.date} ${clock.time}`;
  }

  randomByte(): number {
    return Math.floor(this.#session.machine.door.random() * 0x100);
  }

  *runCommand(command: string, topOfMemory: number): Task<void> {
    const { at, execute } = this.#session;
    const dosTop = this.topOfMemory;
    this.memory.writeWord(at.TOPMM, topOfMemory - COMMAND_STACK_SIZE);
    setFlag(this.#session, "inBasic", false);
    yield* execute(command);
    setFlag(this.#session, "inBasic", true);
    this.memory.writeWord(at.TOPMM, dosTop);
  }

  *debug(): Task<void> {
    yield* this.call(this.#session.at.DEBUG, { a: 0, de: 0, hl: 0 });
  }
}
