// One channel of the Z80 CTC. As a timer it divides the 4 MHz clock by 16 or 256; as a counter it
// counts the baud rate clock. Either way it then counts down from its time constant, over and over.
import { T_STATES_PER_MS } from "../board-clock.ts";
import type { Carrier } from "../carrier.ts";

/** The appendix of the MDZ/OS manual gets 9600 baud from a constant of 8 and a factor of 16. */
const BAUD_CLOCK_HZ = 9600 * 8 * 16;
const T_STATES_PER_SECOND = T_STATES_PER_MS * 1000;

const Control = {
  reset: 0x02,
  constantFollows: 0x04,
  slow: 0x20,
  counter: 0x40,
  interrupts: 0x80,
} as const;

export class CounterTimer {
  wantsInterrupt = false;
  #control = 0;
  #expectsConstant = false;
  /** In T-states; undefined while the channel is stopped. */
  #period: number | undefined;
  #nextZero = 0;

  get expectsConstant(): boolean {
    return this.#expectsConstant;
  }

  /** How often it reaches zero, in hertz; undefined while it is stopped. */
  get frequency(): number | undefined {
    return this.#period && T_STATES_PER_SECOND / this.#period;
  }

  /** The board time of its next interrupt. */
  get nextInterrupt(): number {
    const isArmed = this.#period !== undefined && (this.#control & Control.interrupts) !== 0;
    return isArmed && !this.wantsInterrupt ? this.#nextZero : Infinity;
  }

  reset(): void {
    this.#expectsConstant = false;
    this.write(Control.reset, 0);
  }

  write(byte: number, time: number): void {
    if (this.#expectsConstant) {
      this.#expectsConstant = false;
      this.#period = (byte || 256) * this.#stepTStates();
      this.#nextZero = time + this.#period;
      return;
    }
    this.advanceTo(time);
    this.#control = byte;
    this.#expectsConstant = (byte & Control.constantFollows) !== 0;
    this.wantsInterrupt &&= (byte & Control.interrupts) !== 0;
    if (byte & Control.reset) {
      this.#period = undefined;
    }
  }

  read(time: number): number {
    this.advanceTo(time);
    return this.#period === undefined
      ? 0
      : Math.ceil((this.#nextZero - time) / this.#stepTStates()) & 0xff;
  }

  advanceTo(time: number): void {
    if (this.#period !== undefined && time >= this.#nextZero) {
      this.#nextZero += (Math.floor((time - this.#nextZero) / this.#period) + 1) * this.#period;
      this.wantsInterrupt = (this.#control & Control.interrupts) !== 0;
    }
  }

  carry(state: Carrier): void {
    state.fields(this, "wantsInterrupt");
    this.#control = state.value("control", this.#control);
    this.#expectsConstant = state.value("expectsConstant", this.#expectsConstant);
    this.#period = state.value("period", this.#period);
    this.#nextZero = state.value("nextZero", this.#nextZero);
  }

  #stepTStates(): number {
    if (this.#control & Control.counter) {
      return T_STATES_PER_SECOND / BAUD_CLOCK_HZ;
    }
    return this.#control & Control.slow ? 256 : 16;
  }
}
