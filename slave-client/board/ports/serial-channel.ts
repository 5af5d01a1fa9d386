// One channel of the Z80 SIO. A control byte names a register, and the next one is written to it.
import type { Carrier } from "../carrier.ts";

const REGISTER_MASK = 0x07;
const COMMAND_MASK = 0x38;
const CHANNEL_RESET = 0x18;

const Register = { interrupts: 1, vector: 2, mode: 4 } as const;
const RECEIVE_INTERRUPTS = 0x18;
const STATUS_AFFECTS_VECTOR = 0x04;
const CLOCK_FACTORS = [1, 16, 32, 64];
const FACTOR_16_MODE = 0x4c;

const Status = { received: 0x01, readyToSend: 0x04, carrier: 0x08, clearToSend: 0x20 } as const;
const ALL_SENT = 0x01;

/** What is plugged into the channel. */
export interface SerialLine {
  hasInput(): boolean;
  /** The program has asked for the status, and no byte was there. */
  foundNoInput(): void;
  read(): number | undefined;
  canWrite(): boolean;
  write(byte: number): void;
}

export class SerialChannel {
  readonly #line: SerialLine;
  readonly #registers = new Uint8Array(REGISTER_MASK + 1);
  #selected = 0;
  #lastByte = 0;
  #isByteAnnounced = false;

  constructor(line: SerialLine) {
    this.#line = line;
    this.reset();
  }

  reset(): void {
    this.#registers.fill(0);
    this.#registers[Register.mode] = FACTOR_16_MODE;
    this.#selected = 0;
  }

  get vector(): number {
    return this.#register(Register.vector);
  }

  get statusAffectsVector(): boolean {
    return (this.#register(Register.interrupts) & STATUS_AFFECTS_VECTOR) !== 0;
  }

  /** What the channel divides its clock by. */
  get clockFactor(): number {
    return CLOCK_FACTORS[this.#register(Register.mode) >> 6] ?? 1;
  }

  get interruptsOnInput(): boolean {
    return (this.#register(Register.interrupts) & RECEIVE_INTERRUPTS) !== 0;
  }

  /** Each received byte interrupts once. */
  get wantsInterrupt(): boolean {
    return this.interruptsOnInput && !this.#isByteAnnounced && this.#line.hasInput();
  }

  acknowledgeInterrupt(): void {
    this.#isByteAnnounced = true;
  }

  /** The received byte has gone, by the data port or through firmware. */
  noteByteTaken(): void {
    this.#isByteAnnounced = false;
  }

  readData(): number {
    this.#lastByte = this.#line.read() ?? this.#lastByte;
    return this.#lastByte;
  }

  writeData(byte: number): void {
    this.#line.write(byte);
  }

  readControl(): number {
    const selected = this.#selected;
    this.#selected = 0;
    if (selected !== 0) {
      return selected === Register.vector ? this.vector : ALL_SENT;
    }
    if (!this.#line.hasInput()) {
      this.#line.foundNoInput();
    }
    const input = this.#line.hasInput() ? Status.received : 0;
    const output = this.#line.canWrite() ? Status.readyToSend : 0;
    return input | output | Status.carrier | Status.clearToSend;
  }

  writeControl(byte: number): void {
    if (this.#selected !== 0) {
      this.#registers[this.#selected] = byte;
      this.#selected = 0;
    } else if ((byte & COMMAND_MASK) === CHANNEL_RESET) {
      this.#registers[Register.interrupts] = 0;
    } else {
      this.#selected = byte & REGISTER_MASK;
    }
  }

  carry(state: Carrier): void {
    state.contents("registers", this.#registers);
    this.#selected = state.value("selected", this.#selected);
    this.#lastByte = state.value("lastByte", this.#lastByte);
    this.#isByteAnnounced = state.value("isByteAnnounced", this.#isByteAnnounced);
  }

  #register(number: number): number {
    return this.#registers[number] ?? 0;
  }
}
