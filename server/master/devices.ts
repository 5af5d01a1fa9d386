// The master's I/O devices, and the I/O lock table that shares them out (MDZ/OS manual §4.9).
import { DeviceState, IoCode, LOCK_BUFFER_SIZE } from "../../protocol/index.ts";
import { isOperator, type Holding, type Slave } from "./slave.ts";

export interface OutputDevice {
  /** Whether the first slave to write has it to itself until it releases it. */
  readonly locksOnUse: boolean;
  /** Returns how many of the bytes it took. */
  write(slave: Slave, bytes: Uint8Array): number;
  /** The slave has finished for now; nothing may stay in a buffer. */
  release(slave: Slave): void;
}

const ENTRY_SIZE = 2;

function stateIndex(device: number): number {
  return device * ENTRY_SIZE;
}

function holderIndex(device: number): number {
  return device * ENTRY_SIZE + 1;
}

export class Devices implements Holding {
  /** Buffer 0 of Command 8. */
  readonly lockTable = new Uint8Array(LOCK_BUFFER_SIZE);
  readonly #outputs: ReadonlyMap<number, OutputDevice>;

  /** `inputs` are the devices that exist but have nobody typing at them. */
  constructor(outputs: ReadonlyMap<number, OutputDevice>, inputs: readonly number[]) {
    this.#outputs = outputs;
    for (const device of [...outputs.keys(), ...inputs]) {
      this.lockTable[stateIndex(device)] = DeviceState.shared;
    }
  }

  output(device: number): OutputDevice | undefined {
    return this.#outputs.get(device);
  }

  /** The code with which the lock table lets the slave at the device, or turns it away. */
  admit(slave: Slave, device: number): number {
    const holder = this.#holderOf(device);
    switch (this.lockTable[stateIndex(device)]) {
      case DeviceState.allocated:
        return holder === slave.number ? IoCode.ok : IoCode.notShared;
      case DeviceState.shared:
        return holder === 0 || holder === slave.number ? IoCode.ok : IoCode.locked;
      default:
        return IoCode.illegalDevice;
    }
  }

  lock(slave: Slave, device: number): void {
    this.lockTable[holderIndex(device)] = slave.number;
  }

  /** Any slave may take a free shared device or let go of its own; the rest is for operators. */
  storeLockTable(slave: Slave, table: Uint8Array): boolean {
    const isOwnChange = (value: number, index: number): boolean => {
      const device = Math.floor(index / ENTRY_SIZE);
      const isFreeOrOwn = this.#isShared(device) && this.admit(slave, device) === IoCode.ok;
      return (
        index === holderIndex(device) && isFreeOrOwn && (value === 0 || value === slave.number)
      );
    };
    const isPermitted =
      isOperator(slave) ||
      table.every((value, index) => value === this.lockTable[index] || isOwnChange(value, index));
    if (isPermitted) {
      this.lockTable.set(table);
    }
    return isPermitted;
  }

  release(slave: Slave, device: number): void {
    this.#outputs.get(device)?.release(slave);
    if (this.#isShared(device) && this.#holderOf(device) === slave.number) {
      this.lockTable[holderIndex(device)] = 0;
    }
  }

  releaseAll(slave: Slave): void {
    for (let device = 0; device < LOCK_BUFFER_SIZE / ENTRY_SIZE; device++) {
      this.release(slave, device);
    }
  }

  #isShared(device: number): boolean {
    return this.lockTable[stateIndex(device)] === DeviceState.shared;
  }

  #holderOf(device: number): number {
    return this.lockTable[holderIndex(device)] ?? 0;
  }
}
