// The master's I/O devices, and the I/O lock table that shares them out (MDZ/OS manual §4.9).
// config/joemast/devices.asm heeds and changes that table.
import {
  Device,
  DeviceState,
  IoCode,
  JOB_STOPPED,
  LOCK_BUFFER_SIZE,
  PARALLEL_INPUTS,
} from "#protocol";
import type { Account } from "../../accounts/accounts.ts";
import { isOperator } from "../../accounts/roles.ts";
import type { Printer } from "../../spooler/configuration.ts";
import type { Spooler } from "../../spooler/spooler.ts";
import type { Processor } from "../processor/processor.ts";
import { TableView } from "../processor/table-view.ts";
import type { Holding, Slave } from "../slave.ts";

export interface Written {
  readonly taken: number;
  /** Why the rest was not taken. */
  readonly code: number;
}

export interface OutputDevice {
  /**
   * - `locks-on-use`: the first slave to write has it to itself until it releases it.
   * - `by-request`: it is locked only through Command 8.
   * - `spooled`: no lock keeps anyone out.
   */
  readonly sharing: "locks-on-use" | "by-request" | "spooled";
  write(slave: Slave, bytes: Uint8Array): Written;
  /** The slave has finished for now; nothing may stay in a buffer. */
  release?(slave: Slave): void;
}

/** Adds to the slave's job on that device, for `owner`'s tray. */
export function printInto(
  spooler: Spooler,
  slave: Slave,
  device: number,
  owner: Account,
  bytes: Uint8Array,
): Written {
  return spooler.intake.write(slave, device, owner, bytes)
    ? { taken: bytes.length, code: IoCode.ok }
    : { taken: 0, code: JOB_STOPPED };
}

function printerDevice(spooler: Spooler, { device, mode }: Printer): OutputDevice {
  return {
    sharing: mode === "direct" ? "locks-on-use" : "spooled",
    write: (slave, bytes) => printInto(spooler, slave, device, slave.account, bytes),
  };
}

const ENTRY_SIZE = 2;
const DEVICES = Array.from({ length: LOCK_BUFFER_SIZE / ENTRY_SIZE }, (_, device) => device);

function stateIndex(device: number): number {
  return device * ENTRY_SIZE;
}

function holderIndex(device: number): number {
  return device * ENTRY_SIZE + 1;
}

/** The bytes that differ from the table at start, so that a new printer keeps its own entry. */
type SavedTable = [index: number, value: number][];

export class Devices extends TableView<SavedTable> implements Holding {
  readonly #outputs = new Map<number, OutputDevice>();
  readonly #tableAtStart: Uint8Array;

  constructor(processor: Processor, screen: OutputDevice, spooler: Spooler) {
    super(processor, "io_lock_table", LOCK_BUFFER_SIZE);
    this.#add(Device.masterScreen, screen);
    for (const printer of spooler.printers) {
      this.#add(printer.device, printerDevice(spooler, printer));
    }
    this.#tableAtStart = this.lockTable;
  }

  /** A copy of Command 8's buffer 0. */
  get lockTable(): Uint8Array {
    return this.bytes.slice();
  }

  output(device: number): OutputDevice | undefined {
    return this.#outputs.get(device);
  }

  holds(slave: Slave, device: number): boolean {
    return this.byte(holderIndex(device)) === slave.number;
  }

  lock(slave: Slave, device: number): void {
    this.put(holderIndex(device), [slave.number]);
  }

  /** Nothing of the slave's stays in that device's buffer, or without `device` in any. */
  flush(slave: Slave, device?: number): void {
    for (const [number, output] of this.#outputs) {
      if (number === (device ?? number)) {
        output.release?.(slave);
      }
    }
  }

  /** The devices that the slave keeps others from. */
  lockedBy(slave: Slave): number[] {
    return this.#heldIn([DeviceState.shared, DeviceState.allocated], slave);
  }

  /** Frees a device for everyone, even one that was allocated to the slave. */
  takeBack(slave: Slave, device: number): void {
    this.flush(slave, device);
    this.put(stateIndex(device), [DeviceState.shared, 0]);
  }

  save(): SavedTable {
    const changes: SavedTable = [];
    this.bytes.forEach((value, index) => {
      if (value !== this.#tableAtStart[index]) {
        changes.push([index, value]);
      }
    });
    return changes;
  }

  restore(saved: SavedTable): void {
    this.put(0, this.#tableAtStart);
    for (const [index, value] of saved) {
      this.put(index, [value]);
    }
  }

  releaseAll(slave: Slave): void {
    this.flush(slave);
    for (const device of this.#heldIn([DeviceState.shared, DeviceState.spooled], slave)) {
      this.put(holderIndex(device), [0]);
    }
  }

  /** Only an operator changes a device's state, or a lock that keeps it for another slave. */
  protected allows(slave: Slave, offset: number): boolean {
    const device = Math.floor(offset / ENTRY_SIZE);
    const isFreeOrOwn = (holder?: number): boolean => holder === 0 || holder === slave.number;
    const wasOpen =
      isFreeOrOwn(this.byte(offset)) || this.byte(stateIndex(device)) === DeviceState.spooled;
    return (
      isOperator(slave) ||
      (offset === holderIndex(device) && wasOpen && isFreeOrOwn(this.live[offset]))
    );
  }

  /** A serial port has an input too. */
  #add(device: number, output: OutputDevice): void {
    const input = device - 1;
    this.#outputs.set(device, output);
    this.put(stateIndex(device), [
      output.sharing === "spooled" ? DeviceState.spooled : DeviceState.shared,
    ]);
    if (!PARALLEL_INPUTS.includes(input)) {
      this.put(stateIndex(input), [DeviceState.shared]);
    }
  }

  #heldIn(states: readonly number[], slave: Slave): number[] {
    return DEVICES.filter(
      (device) => this.holds(slave, device) && states.includes(this.byte(stateIndex(device))),
    );
  }
}
