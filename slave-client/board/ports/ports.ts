// The slave's I/O ports (MDZ/OS manual, appendix):
//
//   0 data, 1 control   SIO A: the serial printer
//   2 data, 3 control   SIO B: the CRT
//   4 data, 5 control   PIO A: the parallel printer
//   6 data, 7 control   PIO B: used inside the board
//   8-11                CTC; channels 0 and 1 clock SIO A and B
import type { Hardware } from "../../z80/index.ts";
import type { Carrier } from "../carrier.ts";
import { CounterTimer } from "./counter-timer.ts";
import { SerialChannel, type SerialLine } from "./serial-channel.ts";

const Port = {
  printerData: 0,
  printerControl: 1,
  crtData: 2,
  crtControl: 3,
  parallelData: 4,
  firstTimer: 8,
} as const;
const TIMER_COUNT = 4;
const CRT_TIMER = 1;
const FLOATING_BUS = 0xff;

const CTC_CONTROL_WORD = 0x01;
const CTC_VECTOR_MASK = 0xf8;
const SIO_STATUS_MASK = 0x0e;
const SIO_B_RECEIVED = 0x04;

export interface Wiring {
  readonly crt: SerialLine;
  readonly printer: SerialLine;
  writeParallel(byte: number): void;
  /** Board time, in T-states. */
  time(): number;
  /** A timer was read or set, or the INT line may have changed. */
  changed(): void;
}

export class Ports implements Hardware {
  readonly crt: SerialChannel;
  readonly #printer: SerialChannel;
  readonly #timers = Array.from({ length: TIMER_COUNT }, () => new CounterTimer());
  readonly #wiring: Wiring;
  #timerVector = 0;

  constructor(wiring: Wiring) {
    this.#wiring = wiring;
    this.crt = new SerialChannel(wiring.crt);
    this.#printer = new SerialChannel(wiring.printer);
  }

  reset(): void {
    for (const chip of [this.crt, this.#printer, ...this.#timers]) {
      chip.reset();
    }
  }

  get wantsInterrupt(): boolean {
    return this.crt.wantsInterrupt || this.#timers.some((timer) => timer.wantsInterrupt);
  }

  /** The board time of the next timer interrupt; Infinity if none is set. */
  get nextEvent(): number {
    return Math.min(...this.#timers.map((timer) => timer.nextInterrupt));
  }

  /** The CRT's baud rate, once a program has set one. */
  get crtBaudRate(): number | undefined {
    const frequency = this.#timers[CRT_TIMER]?.frequency;
    return frequency && Math.round(frequency / this.crt.clockFactor);
  }

  advanceTo(time: number): void {
    for (const timer of this.#timers) {
      timer.advanceTo(time);
    }
  }

  readPort(address: number): number {
    const port = address & 0xff;
    switch (port) {
      case Port.printerData:
        return this.#printer.readData();
      case Port.printerControl:
        return this.#printer.readControl();
      case Port.crtData:
        return this.crt.readData();
      case Port.crtControl:
        return this.crt.readControl();
      default:
        return this.#readTimer(port - Port.firstTimer);
    }
  }

  writePort(address: number, value: number): void {
    const port = address & 0xff;
    switch (port) {
      case Port.printerData:
        return this.#printer.writeData(value);
      case Port.printerControl:
        return this.#printer.writeControl(value);
      case Port.crtData:
        return this.crt.writeData(value);
      case Port.crtControl:
        return this.crt.writeControl(value);
      case Port.parallelData:
        return this.#wiring.writeParallel(value);
      default:
        return this.#writeTimer(port - Port.firstTimer, value);
    }
  }

  acknowledgeInterrupt(): number {
    const vector = this.#takeTimerInterrupt() ?? this.#takeCrtInterrupt();
    this.#wiring.changed();
    return vector;
  }

  carry(state: Carrier): void {
    this.#timerVector = state.value("timerVector", this.#timerVector);
    state.parts({ crt: this.crt, printer: this.#printer });
    state.parts(Object.fromEntries(this.#timers.entries()));
  }

  #takeTimerInterrupt(): number | undefined {
    const channel = this.#timers.findIndex((timer) => timer.wantsInterrupt);
    const timer = this.#timers[channel];
    if (!timer) {
      return undefined;
    }
    timer.wantsInterrupt = false;
    return this.#timerVector | (channel << 1);
  }

  #takeCrtInterrupt(): number {
    this.crt.acknowledgeInterrupt();
    const { vector, statusAffectsVector } = this.crt;
    return statusAffectsVector ? (vector & ~SIO_STATUS_MASK) | SIO_B_RECEIVED : vector;
  }

  #readTimer(channel: number): number {
    const timer = this.#timers[channel];
    if (!timer) {
      return FLOATING_BUS;
    }
    const count = timer.read(this.#wiring.time());
    this.#wiring.changed();
    return count;
  }

  #writeTimer(channel: number, value: number): void {
    const timer = this.#timers[channel];
    if (!timer) {
      return;
    }
    if (timer.expectsConstant || value & CTC_CONTROL_WORD) {
      timer.write(value, this.#wiring.time());
    } else if (channel === 0) {
      this.#timerVector = value & CTC_VECTOR_MASK;
    }
    this.#wiring.changed();
  }
}
