// The master's 256 ports. One that nothing is plugged into holds the last byte put there, from
// either side, which is all that a device's register has to do.
import { JoemastFault } from "./fault.ts";

/** Gives its result, or nothing for 0. */
export type Order = () => number | void;

/** Far more than any command needs, and few enough that a loop of them ends at once. */
const MAX_ORDERS = 256;
const PORT_COUNT = 256;

export class Ports {
  readonly registers = new Uint8Array(PORT_COUNT);
  readonly #inputs = new Array<(() => number) | undefined>(PORT_COUNT).fill(undefined);
  readonly #outputs = new Array<((value: number) => void) | undefined>(PORT_COUNT).fill(undefined);
  #ordersLeft = MAX_ORDERS;

  byte(port: number): number {
    return this.registers[port] ?? 0;
  }

  word(port: number): number {
    return this.byte(port) | (this.byte(port + 1) << 8);
  }

  setWord(port: number, value: number): void {
    this.registers[port] = value;
    this.registers[port + 1] = value >> 8;
  }

  onInput(port: number, read: () => number): void {
    this.#inputs[port] = read;
  }

  onOutput(port: number, write: (value: number) => void): void {
    this.#outputs[port] = write;
  }

  /** Writing N to the port carries out `orders[N]`, and reading it then gives the result. */
  onOrder(port: number, orders: readonly Order[]): void {
    this.onOutput(port, (number) => {
      const order = orders[number];
      if (!order) {
        throw new JoemastFault(`gave port ${port.toString(16)}H the unknown order ${number}`);
      }
      if (this.#ordersLeft-- === 0) {
        throw new JoemastFault(`gave the hardware more than ${MAX_ORDERS} orders`);
      }
      this.registers[port] = order() ?? 0;
    });
  }

  renewAllowance(): void {
    this.#ordersLeft = MAX_ORDERS;
  }

  read(port: number): number {
    return this.#inputs[port]?.() ?? this.byte(port);
  }

  write(port: number, value: number): void {
    this.registers[port] = value;
    this.#outputs[port]?.(value);
  }
}
