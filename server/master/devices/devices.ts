// The master's I/O devices, and the I/O lock table that shares them out (MDZ/OS manual §4.9).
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
import { Lasting } from "../lasting/lasting.ts";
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

function stateIndex(device: number): number {
  return device * ENTRY_SIZE;
}

function holderIndex(device: number): number {
  return device * ENTRY_SIZE + 1;
}

/** The bytes that differ from the table at start, so that a new printer keeps its own entry. */
type SavedTable = [index: number, value: number][];

export class Devices extends Lasting<SavedTable> implements Holding {
  /** Buffer 0 of Command 8. */
  readonly lockTable = new Uint8Array(LOCK_BUFFER_SIZE);
  readonly #outputs = new Map<number, OutputDevice>();
  readonly #tableAtStart: Uint8Array;

  constructor(screen: OutputDevice, spooler: Spooler) {
    super();
    this.#add(Device.masterScreen, screen);
    for (const printer of spooler.printers) {
      this.#add(printer.device, printerDevice(spooler, printer));
    }
    this.#tableAtStart = this.lockTable.slice();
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
      case DeviceState.spooled:
        return IoCode.ok;
      default:
        return IoCode.illegalDevice;
    }
  }

  holds(slave: Slave, device: number): boolean {
    return this.#holderOf(device) === slave.number;
  }

  lock(slave: Slave, device: number): void {
    this.lockTable[holderIndex(device)] = slave.number;
    this.markChanged();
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
      this.markChanged();
    }
    return isPermitted;
  }

  release(slave: Slave, device: number): void {
    this.#outputs.get(device)?.release?.(slave);
    if (this.#isShared(device) && this.holds(slave, device)) {
      this.lockTable[holderIndex(device)] = 0;
      this.markChanged();
    }
  }

  /** The devices that the slave keeps others from. */
  lockedBy(slave: Slave): number[] {
    const excluding: readonly number[] = [DeviceState.shared, DeviceState.allocated];
    return Array.from({ length: LOCK_BUFFER_SIZE / ENTRY_SIZE }, (_, device) => device).filter(
      (device) =>
        this.holds(slave, device) && excluding.includes(this.lockTable[stateIndex(device)] ?? 0),
    );
  }

  /** Frees a device for everyone, even one that was allocated to the slave. */
  takeBack(slave: Slave, device: number): void {
    this.lockTable[stateIndex(device)] = DeviceState.shared;
    this.markChanged();
    this.release(slave, device);
  }

  save(): SavedTable {
    const changes: SavedTable = [];
    this.lockTable.forEach((value, index) => {
      if (value !== this.#tableAtStart[index]) {
        changes.push([index, value]);
      }
    });
    return changes;
  }

  restore(saved: SavedTable): void {
    this.lockTable.set(this.#tableAtStart);
    for (const [index, value] of saved) {
      this.lockTable[index] = value;
    }
  }

  releaseAll(slave: Slave): void {
    for (let device = 0; device < LOCK_BUFFER_SIZE / ENTRY_SIZE; device++) {
      this.release(slave, device);
    }
  }

  /** A serial port has an input too, though nobody types at it. */
  #add(device: number, output: OutputDevice): void {
    const input = device - 1;
    this.#outputs.set(device, output);
    this.lockTable[stateIndex(device)] =
      output.sharing === "spooled" ? DeviceState.spooled : DeviceState.shared;
    if (!PARALLEL_INPUTS.includes(input)) {
      this.lockTable[stateIndex(input)] = DeviceState.shared;
    }
  }

  /** A program may take a spooled printer's lock as it always did, to no effect. */
  #isShared(device: number): boolean {
    const state = this.lockTable[stateIndex(device)];
    return state === DeviceState.shared || state === DeviceState.spooled;
  }

  #holderOf(device: number): number {
    return this.lockTable[holderIndex(device)] ?? 0;
  }
}
