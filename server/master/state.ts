// Everything that the command handlers work on.
import type { Logger } from "pino";
import type { DiskStore } from "../../disk-store/sqlite/disk-store.ts";
import { Device, LOCK_BUFFER_SIZE } from "../../protocol/index.ts";
import { Catalogue } from "./catalogue.ts";
import { Clock } from "./clock.ts";
import { ConsoleLog } from "./console-log.ts";
import { Devices, type OutputDevice } from "./devices.ts";
import { DiskTables } from "./disk-tables.ts";
import { Disks } from "./disks.ts";
import { DriveLocks } from "./drive-locks.ts";
import { FileLocks } from "./file-locks.ts";
import { FloppyFormatter } from "./floppy-formatter.ts";
import type { Holding, Slave } from "./slave.ts";
import { TableLock } from "./table-lock.ts";

export interface MasterOptions {
  readonly store: DiskStore;
  readonly log: Logger;
  /** By device number. */
  readonly printers: ReadonlyMap<number, OutputDevice>;
  /** Milliseconds since 1970. */
  readonly now: () => number;
}

export class MasterState {
  readonly log: Logger;
  /** By slave number. */
  readonly slaves = new Map<number, Slave>();
  readonly disks: Disks;
  readonly catalogue: Catalogue;
  readonly diskTables: DiskTables;
  readonly fileLocks = new FileLocks();
  readonly driveLocks: DriveLocks;
  readonly formatter: FloppyFormatter;
  readonly devices: Devices;
  /** Buffer 1 of Command 8, whose meaning is left to programs. */
  readonly userBuffer = new Uint8Array(LOCK_BUFFER_SIZE);
  readonly clock: Clock;
  readonly tableLocks: Readonly<
    Record<"diskTable" | "devices" | "userBuffer" | "drives", TableLock>
  >;

  constructor({ store, log, printers, now }: MasterOptions) {
    this.log = log;
    this.disks = new Disks(store);
    this.catalogue = new Catalogue(this.disks);
    this.diskTables = new DiskTables(this.disks, this.catalogue);
    this.driveLocks = new DriveLocks(store.drives);
    this.formatter = new FloppyFormatter(this.disks, this.diskTables, this.driveLocks, now);
    this.devices = new Devices(new Map([[Device.masterScreen, new ConsoleLog(log)], ...printers]), [
      Device.masterKeyboard,
      Device.masterPrinterInput,
    ]);
    this.clock = new Clock(store, now);
    this.tableLocks = {
      diskTable: new TableLock(now),
      devices: new TableLock(now),
      userBuffer: new TableLock(now),
      drives: new TableLock(now),
    };
  }

  /** The slave is left holding nothing, with SYSTEM as its only drive. */
  restart(slave: Slave): void {
    this.#releaseAll(slave);
    this.slaves.set(slave.number, slave);
    this.diskTables.startAfresh(slave);
  }

  remove(slave: Slave): void {
    this.#releaseAll(slave);
    this.slaves.delete(slave.number);
  }

  #releaseAll(slave: Slave): void {
    const holdings: Holding[] = [
      this.diskTables,
      this.fileLocks,
      this.formatter,
      this.driveLocks,
      this.devices,
      ...Object.values(this.tableLocks),
    ];
    for (const holding of holdings) {
      holding.releaseAll(slave);
    }
  }
}
