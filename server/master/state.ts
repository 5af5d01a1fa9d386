// Everything that the command handlers work on.
import type { DiskStore } from "../../disk-store/sqlite/disk-store.ts";
import { LOCK_BUFFER_SIZE, type SegmentKind } from "../../protocol/index.ts";
import type { SpoolOptions } from "../spooler/configuration.ts";
import { Spooler } from "../spooler/spooler.ts";
import { Activity } from "./activity.ts";
import { Catalogue } from "./catalogue.ts";
import { Clock } from "./clock.ts";
import { CmosRams } from "./cmos-rams.ts";
import { ConsoleLog } from "./console-log.ts";
import { Devices } from "./devices.ts";
import { DiskTables } from "./disk-tables.ts";
import { Disks } from "./disks.ts";
import { DriveLocks } from "./drive-locks.ts";
import { FileLocks } from "./file-locks.ts";
import { FloppyFormatter } from "./floppy-formatter.ts";
import { Grants } from "./grants.ts";
import { Ledger } from "./ledger.ts";
import type { Log } from "./log.ts";
import { Messages } from "./messages.ts";
import { OptionPasswords } from "./option-passwords.ts";
import type { Holding, Lasting, Slave } from "./slave.ts";
import { Snapshots } from "./snapshots.ts";
import { isQuiet } from "./system-files.ts";
import { TableLock } from "./table-lock.ts";

/** The size of each account's home of that kind; 0 or nothing for none. */
type HomeSectors = Readonly<Partial<Record<SegmentKind, number>>>;

export interface MasterOptions {
  readonly store: DiskStore;
  readonly log: Log;
  readonly spool?: SpoolOptions;
  readonly homeSectors?: HomeSectors;
  /** Milliseconds since 1970. */
  readonly now: () => number;
}

export class MasterState {
  readonly log: Log;
  readonly homeSectors: HomeSectors;
  /** By slave number. */
  readonly slaves = new Map<number, Slave>();
  readonly activity = new Activity();
  readonly ledger: Ledger;
  readonly disks: Disks;
  readonly catalogue: Catalogue;
  readonly snapshots: Snapshots;
  readonly diskTables: DiskTables;
  readonly grants = new Grants();
  readonly optionPasswords: OptionPasswords;
  readonly fileLocks = new FileLocks();
  readonly driveLocks: DriveLocks;
  readonly formatter: FloppyFormatter;
  readonly consoleLog: ConsoleLog;
  readonly messages: Messages;
  readonly spooler: Spooler;
  readonly devices: Devices;
  /** Buffer 1 of Command 8, whose meaning is left to programs. */
  readonly userBuffer = new Uint8Array(LOCK_BUFFER_SIZE);
  readonly clock: Clock;
  readonly cmosRams: CmosRams;
  readonly tableLocks: Readonly<
    Record<"diskTable" | "devices" | "userBuffer" | "drives", TableLock>
  >;

  constructor({ store, log, spool, homeSectors = {}, now }: MasterOptions) {
    this.log = log;
    this.homeSectors = homeSectors;
    this.ledger = new Ledger(store, log, (number) => this.#findSlave(number));
    this.disks = new Disks(store);
    this.catalogue = new Catalogue(this.disks);
    this.snapshots = new Snapshots(this.disks, this.catalogue, now);
    this.diskTables = new DiskTables(this.disks, this.catalogue, this.grants);
    this.optionPasswords = new OptionPasswords(store, now);
    this.driveLocks = new DriveLocks(store.drives);
    this.formatter = new FloppyFormatter(
      this.disks,
      this.diskTables,
      this.driveLocks,
      this.snapshots,
      now,
    );
    this.consoleLog = new ConsoleLog(log, now, () => isQuiet(this));
    this.messages = new Messages({
      store,
      slaves: this.slaves,
      consoleLog: this.consoleLog,
      ledger: this.ledger,
      now,
    });
    this.spooler = new Spooler({ store, log, now, report: this.#reportOnSpool.bind(this) }, spool);
    this.devices = new Devices(this.consoleLog, this.spooler);
    this.clock = new Clock(store, now);
    this.cmosRams = new CmosRams(store);
    this.tableLocks = {
      diskTable: new TableLock(now),
      devices: new TableLock(now),
      userBuffer: new TableLock(now),
      drives: new TableLock(now),
    };
  }

  /** All that is in memory alone and must outlast a restart. The names are stored: keep them. */
  lastingParts(): Record<string, Lasting> {
    const userBuffer: Lasting<string> = {
      save: () => Buffer.from(this.userBuffer).toString("base64"),
      restore: (saved) => this.userBuffer.set(Buffer.from(saved, "base64")),
    };
    return {
      "disk-tables": this.diskTables,
      grants: this.grants,
      "file-locks": this.fileLocks,
      "drive-locks": this.driveLocks,
      formatter: this.formatter,
      devices: this.devices,
      messages: this.messages,
      "user-buffer": userBuffer,
      "disk-table-lock": this.tableLocks.diskTable,
      "device-table-lock": this.tableLocks.devices,
      "user-buffer-lock": this.tableLocks.userBuffer,
      "drive-table-lock": this.tableLocks.drives,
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

  #reportOnSpool(accountId: number, text: string): void {
    this.consoleLog.add({ source: "spooler", text });
    this.messages.inform(accountId, "spooler", text);
  }

  #findSlave(number: number): Slave {
    const slave = this.slaves.get(number);
    if (!slave) {
      throw new Error(`Slave ${number} holds something, and has no slot.`);
    }
    return slave;
  }

  #releaseAll(slave: Slave): void {
    this.ledger.noteChange();
    const holdings: Holding[] = [
      this.diskTables,
      this.grants,
      this.optionPasswords,
      this.fileLocks,
      this.formatter,
      this.driveLocks,
      this.devices,
      this.spooler.intake,
      this.messages,
      this.activity,
      ...Object.values(this.tableLocks),
    ];
    for (const holding of holdings) {
      holding.releaseAll(slave);
    }
  }
}
